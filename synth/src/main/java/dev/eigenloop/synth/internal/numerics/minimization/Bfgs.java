package dev.eigenloop.synth.internal.numerics.minimization;

import dev.eigenloop.synth.internal.numerics.linalg.Vectors;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * BFGS with a weak Wolfe line search by bisection, which also makes headway where the objective has kinks (Lewis and
 * Overton). Up to 200 unknowns it keeps the whole inverse Hessian; beyond, the last 20 steps.
 *
 * @param tolerance it stops when ten steps gain no more than this, relative to the value
 * @param isDone it also stops when this holds of the value
 * @param selfScaling whether the whole inverse Hessian grows when a step finds less curvature than it expected (Al-Baali).
 *     Plain BFGS is slow to unlearn a steep start, such as one at the edge of stability
 */
public record Bfgs(int iterations, double tolerance, DoublePredicate isDone, boolean selfScaling) {
    private static final int WINDOW = 10;
    private static final int MAX_TRIALS = 40;

    /** With an estimate of the Hessian, more steps than these gain nothing. */
    private static final int GUIDED_MEMORY = 6;

    private static final double DECREASE = 1e-4;
    private static final double CURVATURE = 0.9;

    /** A place, and the objective's value and gradient there. */
    public static final class Point {
        public final double[] x;
        public final double value;
        final double[] gradient;

        /** Shared by all the points of one search. */
        private final InverseHessian inverse;

        Point(Objective objective, double[] x, double ceiling, InverseHessian inverse) {
            this.inverse = inverse;
            this.x = x;
            gradient = new double[x.length];
            double found = objective.below(ceiling, x, gradient);
            value = Double.isNaN(found) ? Double.POSITIVE_INFINITY : found;
        }
    }

    public Bfgs(int iterations, double tolerance, DoublePredicate isDone) {
        this(iterations, tolerance, isDone, false);
    }

    public Bfgs(int iterations, double tolerance) {
        this(iterations, tolerance, value -> false);
    }

    public Point minimise(Objective objective, double[] start) {
        return resume(
                objective,
                new Point(objective, start, Double.POSITIVE_INFINITY, InverseHessian.of(start.length, selfScaling)));
    }

    /** The same with limited memory, where {@code estimates} gives a rough inverse Hessian at a place, up to a factor. */
    public Point minimise(Objective objective, double[] start, Function<double[], UnaryOperator<double[]>> estimates) {
        return resume(
                objective,
                new Point(
                        objective,
                        start,
                        Double.POSITIVE_INFINITY,
                        new InverseHessian.Limited(GUIDED_MEMORY, estimates)));
    }

    /** Goes on from where a search of the same objective ended, with the curvature that it had learnt. */
    public Point resume(Objective objective, Point from) {
        Point point = from;
        InverseHessian inverse = from.inverse;
        double earlier = point.value;
        for (int step = 1; step <= iterations && Double.isFinite(point.value) && !isDone.test(point.value); step++) {
            inverse.reach(point.x);
            double[] direction = Vectors.scaled(inverse.times(point.gradient), -1);
            Optional<Point> next = searchLine(objective, point, direction);
            if (next.isEmpty()) {
                break;
            }
            double[] moved = Vectors.sum(next.get().x, -1, point.x);
            double[] bent = Vectors.sum(next.get().gradient, -1, point.gradient);
            if (Vectors.dot(moved, bent) > 0) {
                inverse.learn(moved, bent);
            }
            point = next.get();
            if (step % WINDOW == 0) {
                if (earlier - point.value <= tolerance * Math.abs(point.value)) {
                    break;
                }
                earlier = point.value;
            }
        }
        return point;
    }

    private Optional<Point> searchLine(Objective objective, Point from, double[] direction) {
        double slope = Vectors.dot(from.gradient, direction);
        Optional<Point> best = Optional.empty();
        double tooShort = 0;
        double tooLong = Double.POSITIVE_INFINITY;
        double length = 1;
        for (int trial = 0; trial < MAX_TRIALS && slope < 0; trial++) {
            double ceiling = from.value + DECREASE * length * slope;
            Point point = new Point(objective, Vectors.sum(from.x, length, direction), ceiling, from.inverse);
            if (point.value < ceiling) {
                best = Optional.of(point);
                if (Vectors.dot(point.gradient, direction) >= CURVATURE * slope || isDone.test(point.value)) {
                    break;
                }
                tooShort = length;
            } else {
                tooLong = length;
            }
            length = Double.isFinite(tooLong) ? (tooShort + tooLong) / 2 : 2 * length;
        }
        return best;
    }
}
