package dev.eigenloop.synth.internal.design.placement;

import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.exact.PencilFunction;
import dev.eigenloop.synth.internal.numerics.exact.Polynomial;
import dev.eigenloop.synth.internal.numerics.exact.RationalFunction;
import dev.eigenloop.synth.internal.numerics.exact.WideFloat;
import dev.eigenloop.synth.internal.numerics.exact.WideMatrix;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.system.StateSpace;
import dev.eigenloop.synth.model.Complex;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Corrects a gain u = -K y that nearly places some poles, and rounds it well.
 *
 * <p>Newton's method with least-norm steps drives the characteristic polynomial, modulo the wanted one, to zero. The
 * steps are far too ill-conditioned for doubles, and are taken in 640 bits, at about m n^3 operations each.
 * {@link GainRounding} then chooses the doubles.
 */
public final class GainRefinement {
    private static final int MOST_STATES = 60;
    private static final int MAX_STEPS = 6;
    private static final double CONVERGED = 1e-24;

    private final StateSpace system;
    private final List<Complex> poles;
    private final Polynomial wanted;

    /** The entries that may change, each as row * columns + column. */
    private final List<Integer> free;

    /** The E of a descriptor system. */
    private final Optional<Matrix> descriptor;

    GainRefinement(StateSpace system, List<Integer> free, List<Complex> poles) {
        this(system, Optional.empty(), free, poles);
    }

    private GainRefinement(StateSpace system, Optional<Matrix> descriptor, List<Integer> free, List<Complex> poles) {
        this.descriptor = descriptor;
        this.system = system;
        this.free = free;
        this.poles = poles;
        wanted = Polynomial.withRoots(poles);
    }

    /** Empty if the system is too large, or the steps do not converge. The entries should be of like effect. */
    public static Optional<Matrix> of(StateSpace system, Matrix k, List<Integer> free, List<Complex> poles) {
        return system.states() > MOST_STATES || poles.isEmpty()
                ? Optional.empty()
                : new GainRefinement(system, free, poles).refine(k);
    }

    /** As {@link #of}, for the finite poles of E x' = A x + B u. */
    public static Optional<Matrix> onPencil(
            Matrix e, StateSpace system, Matrix k, List<Integer> free, List<Complex> poles) {
        return system.states() > MOST_STATES || poles.isEmpty()
                ? Optional.empty()
                : new GainRefinement(system, Optional.of(e), free, poles).refine(k);
    }

    private Optional<Matrix> refine(Matrix start) {
        WideMatrix k = WideMatrix.of(start);
        for (int step = 0; step < MAX_STEPS; step++) {
            Optional<List<Polynomial>> terms = linearised(k);
            Optional<WideMatrix> move = terms.flatMap(
                    each -> Polynomial.leastNormCancelling(each.subList(1, each.size()), each.get(0), wanted));
            if (move.isEmpty() || !move.get().rounded().isFinite()) {
                break;
            }
            WideFloat[][] next = k.toRows();
            for (int i = 0; i < free.size(); i++) {
                WideFloat[] row = next[free.get(i) / start.columns()];
                row[free.get(i) % start.columns()] =
                        row[free.get(i) % start.columns()].plus(move.get().get(i, 0));
            }
            k = WideMatrix.build(start.rows(), start.columns(), (i, j) -> next[i][j]);
            // With one input and no D the polynomial is affine in K, and one step is exact.
            if (move.get().rounded().norm() <= CONVERGED * start.norm()
                    || (start.rows() == 1 && system.d().norm() == 0)) {
                return Optional.of(new GainRounding(k, free, poles, terms.orElseThrow()).best(this::characteristic))
                        .filter(Matrix::isFinite);
            }
        }
        return Optional.empty();
    }

    /** Returns det(sI - A + B E C) for E = (I + K D)^-1 K, and then its slope in each free entry. */
    Optional<List<Polynomial>> linearised(WideMatrix k) {
        WideMatrix c = WideMatrix.of(system.c());
        WideMatrix d = WideMatrix.of(system.d());
        return k.times(d)
                .shifted(1)
                .solve(WideMatrix.of(Matrix.identity(k.rows())))
                .map(inverse -> {
                    WideMatrix b = WideMatrix.of(system.b()).times(inverse);
                    WideMatrix a = WideMatrix.of(system.a()).minus(b.times(k).times(c));
                    WideMatrix through = d.times(inverse);
                    WideMatrix seen = c.minus(through.times(k).times(c));
                    List<RationalFunction> byInput = Dense.range(0, k.rows()).stream()
                            .map(i -> response(a, b.block(0, i, b.rows(), 1), seen))
                            .toList();
                    return Stream.concat(
                                    Stream.of(byInput.get(0).denominator()),
                                    free.stream()
                                            .map(at -> byInput.get(at / k.columns())
                                                    .numerators()
                                                    .get(at % k.columns())))
                            .toList();
                });
    }

    private Optional<Polynomial> characteristic(Matrix k) {
        WideMatrix gain = WideMatrix.of(k);
        WideMatrix b = WideMatrix.of(system.b());
        return gain.times(WideMatrix.of(system.d()))
                .shifted(1)
                .solve(gain.times(WideMatrix.of(system.c())))
                .map(effective -> response(
                                WideMatrix.of(system.a()).minus(b.times(effective)),
                                b.block(0, 0, b.rows(), 1),
                                WideMatrix.of(Matrix.zeros(0, b.rows())))
                        .denominator());
    }

    private RationalFunction response(WideMatrix a, WideMatrix b, WideMatrix c) {
        return descriptor.isEmpty()
                ? RationalFunction.of(a, b, c)
                : PencilFunction.of(a, descriptor.get(), b, c)
                        .orElseThrow(() -> new RefusedException("the closed loop has a singular pencil"));
    }
}
