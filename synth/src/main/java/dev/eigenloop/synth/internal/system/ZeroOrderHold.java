package dev.eigenloop.synth.internal.system;

import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.linalg.Dense;
import java.util.Arrays;

/**
 * Samples a continuous system whose input is held over each period.
 *
 * <p>With phi(X) = (exp(X) - I) / X, the delta form is A phi(AT) and phi(AT) B. A Taylor series gives phi at AT / 2^k,
 * where the norm is at most 1/2. Doubling then carries W = exp(X) - I, and never exp(X) itself, so nothing cancels.
 * Costs 15 + 2k products; the error is a few roundings relative to the norm of the balanced A.
 */
public final class ZeroOrderHold {
    /** 0.5^15 / 16! is below the rounding of a double. */
    private static final int TERMS = 15;

    private ZeroOrderHold() {}

    public static StateSpace sample(StateSpace continuous, TimeBase time) {
        double[] scale = Balancing.of(continuous.a(), continuous.b(), continuous.c());
        StateSpace balanced = continuous.scaledBy(scale);
        int doublings = Math.max(0, Math.getExponent(balanced.a().norm() * time.period()) + 2);
        double step = Math.scalb(time.period(), -doublings);
        Matrix x = balanced.a().times(step);
        Matrix phi = Matrix.identity(x.rows());
        for (int k = TERMS; k >= 2; k--) {
            phi = Dense.shifted(x.times(phi).times(1.0 / k), 1);
        }
        Matrix a = balanced.a().times(phi);
        Matrix b = phi.times(balanced.b());
        for (int k = 0; k < doublings && a.isFinite(); k++, step *= 2) {
            // phi(2X) = (I + W/2) phi(X)
            Matrix halfW = a.times(step / 2);
            b = b.plus(halfW.times(b));
            a = a.plus(halfW.times(a));
        }
        if (!a.isFinite() || !b.isFinite()) {
            throw new RefusedException("the plant grows beyond all bounds within one period; raise --rate");
        }
        return new StateSpace(a, b, balanced.c(), balanced.d(), time)
                .scaledBy(Arrays.stream(scale).map(s -> 1 / s).toArray());
    }
}
