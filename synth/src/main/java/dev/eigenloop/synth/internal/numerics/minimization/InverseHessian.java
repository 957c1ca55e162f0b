package dev.eigenloop.synth.internal.numerics.minimization;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** The BFGS estimate of an inverse Hessian. Until it has learnt anything, it turns a gradient into a short step. */
interface InverseHessian {
    int MOST_DENSE = 200;
    int MEMORY = 20;
    double FIRST_STEP = 0.3;

    static InverseHessian of(int size, boolean selfScaling) {
        return size <= MOST_DENSE ? new Whole(selfScaling) : new Limited(MEMORY, x -> UnaryOperator.identity());
    }

    double[] times(double[] gradient);

    /** Tells it the place from which the next step starts. */
    default void reach(double[] x) {}

    /** Takes in a step s and the change y of the gradient along it, with s.y > 0. */
    void learn(double[] s, double[] y);

    private static double[] shortStep(double[] gradient) {
        return Vectors.scaled(gradient, FIRST_STEP / Vectors.norm(gradient));
    }

    /** The matrix itself. */
    final class Whole implements InverseHessian {
        private final boolean selfScaling;
        private double[][] h = new double[0][];

        Whole(boolean selfScaling) {
            this.selfScaling = selfScaling;
        }

        @Override
        public double[] times(double[] gradient) {
            return h.length == 0 ? shortStep(gradient) : Vectors.product(h, gradient);
        }

        @Override
        public void learn(double[] s, double[] y) {
            double sy = Vectors.dot(s, y);
            if (h.length == 0) {
                h = Matrix.identity(s.length).times(sy / Vectors.dot(y, y)).toRows();
            }
            double[] hy = times(y);
            double growth = sy / Vectors.dot(y, hy);
            if (selfScaling && growth > 1) {
                for (int i = 0; i < h.length; i++) {
                    h[i] = Vectors.scaled(h[i], growth);
                }
                hy = Vectors.scaled(hy, growth);
            }
            double weight = (1 + Vectors.dot(y, hy) / sy) / sy;
            for (int i = 0; i < h.length; i++) {
                Vectors.add(h[i], weight * s[i] - hy[i] / sy, s);
                Vectors.add(h[i], -s[i] / sy, hy);
            }
        }
    }

    /** The last steps, applied by the two-loop recursion around a first estimate that is renewed now and then. */
    final class Limited implements InverseHessian {
        /** An estimate is worth about this many steps. One made at a random start is worth none, so the first comes after half. */
        private static final int RENEWAL = 20;

        private final int memory;
        private final Function<double[], UnaryOperator<double[]>> estimates;
        private UnaryOperator<double[]> estimate = UnaryOperator.identity();
        private int age = RENEWAL / 2;
        private final List<Double> curvatures = new ArrayList<>();
        private final List<double[]> steps = new ArrayList<>();
        private final List<double[]> changes = new ArrayList<>();

        Limited(int memory, Function<double[], UnaryOperator<double[]>> estimates) {
            this.memory = memory;
            this.estimates = estimates;
        }

        @Override
        public void reach(double[] x) {
            if (age++ % RENEWAL == 0) {
                estimate = estimates.apply(x);
            }
        }

        @Override
        public double[] times(double[] gradient) {
            int count = steps.size();
            if (count == 0) {
                return shortStep(gradient);
            }
            double[] result = gradient.clone();
            double[] shares = new double[count];
            for (int i = count - 1; i >= 0; i--) {
                shares[i] = Vectors.dot(steps.get(i), result) / curvatures.get(i);
                Vectors.add(result, -shares[i], changes.get(i));
            }
            double[] last = changes.get(count - 1);
            result = Vectors.scaled(
                    estimate.apply(result), curvatures.get(count - 1) / Vectors.dot(last, estimate.apply(last)));
            for (int i = 0; i < count; i++) {
                Vectors.add(result, shares[i] - Vectors.dot(changes.get(i), result) / curvatures.get(i), steps.get(i));
            }
            return result;
        }

        @Override
        public void learn(double[] s, double[] y) {
            if (steps.size() == memory) {
                steps.remove(0);
                changes.remove(0);
                curvatures.remove(0);
            }
            steps.add(s);
            changes.add(y);
            curvatures.add(Vectors.dot(s, y));
        }
    }
}
