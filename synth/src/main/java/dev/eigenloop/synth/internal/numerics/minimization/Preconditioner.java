package dev.eigenloop.synth.internal.numerics.minimization;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.linalg.Ejml;
import dev.eigenloop.synth.internal.numerics.linalg.Vectors;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;

/** Coordinates t for the points x = origin + T t, in which a step of length 1 has an effect of size 1 in any direction. */
public final class Preconditioner {
    /** A direction with less effect than this, relative to that of its entries one by one, counts as having this much. */
    private static final double LEAST_EFFECT = 1e-10;

    private final double[] origin;
    private final Matrix basis;

    private Preconditioner(double[] origin, Matrix basis) {
        this.origin = origin;
        this.basis = basis;
    }

    /** {@code effects} takes a step in x to its effects. Empty if they are not finite. */
    public static Optional<Preconditioner> of(double[] origin, Matrix effects) {
        if (!effects.isFinite()) {
            return Optional.empty();
        }
        double[] sizes = Dense.columnNorms(effects);
        IntToDoubleFunction unit = j -> Dense.normaliser(sizes[j]);
        Matrix identity = Matrix.identity(origin.length);
        return Ejml.solve(
                        Ejml.triangle(Dense.scaled(i -> 1, effects, unit).above(identity.times(LEAST_EFFECT))),
                        identity)
                .map(inverse -> new Preconditioner(origin, Dense.scaled(unit, inverse, j -> 1)));
    }

    /** Returns the x of some t. */
    public double[] point(double[] t) {
        return Vectors.sum(origin, 1, basis.times(Matrix.column(t)).toArray());
    }

    /** Returns an objective of x as one of t. */
    public Objective objective(Objective ofPoint) {
        return (t, gradient) -> {
            double[] slope = new double[t.length];
            double value = ofPoint.at(point(t), slope);
            System.arraycopy(Matrix.of(slope).times(basis).toArray(), 0, gradient, 0, t.length);
            return value;
        };
    }

    /** Returns equations in x as equations in t. */
    public Residuals equations(Residuals ofPoint) {
        return new Residuals() {
            @Override
            public int unknowns() {
                return origin.length;
            }

            @Override
            public Matrix residual(double[] t) {
                return ofPoint.residual(point(t));
            }

            @Override
            public Matrix jacobian(double[] t) {
                return ofPoint.jacobian(point(t)).times(basis);
            }
        };
    }
}
