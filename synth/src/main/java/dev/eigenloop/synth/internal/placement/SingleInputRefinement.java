package dev.eigenloop.synth.internal.placement;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.exact.Fraction;
import dev.eigenloop.synth.internal.exact.Polynomial;
import dev.eigenloop.synth.internal.exact.Wide;
import dev.eigenloop.synth.internal.exact.WideMatrix;
import dev.eigenloop.synth.model.Complex;
import java.util.List;
import java.util.Optional;

/**
 * Corrects the gain of one input to the nearest doubles of the exact one.
 *
 * <p>The characteristic polynomial of A - bk is affine in k, so one Newton step on its coefficients is exact. The step
 * is far too ill-conditioned for doubles and is taken in 640 bits: about 2 n^3 operations.
 */
public final class SingleInputRefinement {
    public static final int MOST_STATES = 60;

    private SingleInputRefinement() {}

    public static Optional<Matrix> of(Matrix a, Matrix b, Matrix k, List<Complex> poles) {
        int n = a.rows();
        WideMatrix input = WideMatrix.of(b);
        WideMatrix gain = WideMatrix.of(k);
        Fraction loop =
                Fraction.of(WideMatrix.of(a).minus(input.times(gain)), input, WideMatrix.of(Matrix.identity(n)));
        Polynomial miss = Polynomial.withRoots(poles).plus(Wide.ONE.negated(), loop.denominator());
        return WideMatrix.build(n, n, (power, j) -> loop.numerators().get(j).coefficient(power))
                .solve(WideMatrix.build(n, 1, (power, j) -> miss.coefficient(power)))
                .map(step -> gain.plus(step.transposed()).rounded())
                .filter(Matrix::isFinite);
    }
}
