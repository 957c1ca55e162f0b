package dev.eigenloop.synth.internal.design.outputfeedback.search;

import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.Vectors;
import dev.eigenloop.synth.internal.numerics.minimization.Bfgs;
import dev.eigenloop.synth.internal.numerics.minimization.ConstrainedMinimizer;
import dev.eigenloop.synth.internal.numerics.minimization.LevenbergMarquardt;
import dev.eigenloop.synth.internal.numerics.minimization.Objective;
import dev.eigenloop.synth.internal.numerics.minimization.Preconditioner;
import dev.eigenloop.synth.internal.numerics.minimization.Residuals;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Spends the freedom of a compensator that places every pole of its loop on margin and noise, as a {@link MatrixFraction}.
 *
 * <p>Each seeded start first places the poles, and then descends among the compensators that keep them. Steps are measured by
 * what they do to the loop's responses, since the coefficients of a useful step differ by many decades.
 */
final class FractionSearch {
    private static final int STARTS = 8;
    private static final int ROUNDS = 8;
    private static final int ITERATIONS = 15;
    private static final int PLACING_ITERATIONS = 200;
    private static final double PLACED = 1e-9;

    /** The share of the whole budget that one start may take. */
    private static final double SHARE = 0.005;

    /** Where a start ended. */
    private record End(Matrix x, double cost) {}

    private final StaticProblem problem;
    private final SearchGoal goal;
    private final MatrixFraction fraction;
    private final FractionEquations equations;
    private final FractionCost cost;

    FractionSearch(StaticProblem problem, SearchGoal goal, NoisePaths paths) {
        this.problem = problem;
        this.goal = goal;
        fraction = new MatrixFraction(problem);
        equations = new FractionEquations(fraction, goal.held());
        cost = FractionCost.of(problem, fraction, paths, goal.held());
    }

    /** Tells whether there is a compensator, and the goal fixes all the poles of a stable loop but not their Jordan blocks. */
    static boolean applies(StaticProblem problem, SearchGoal goal) {
        return problem.system.states() > problem.plantStates
                && goal.held().size() == problem.system.states()
                && goal.jordan().isEmpty()
                && goal.held().stream().allMatch(pole -> problem.system.time().growth(pole) < 0);
    }

    /** Returns the free entries of the gains that it finds, best first. */
    List<double[]> gains(WorkBudget budget) {
        List<End> ends = IntStream.range(0, STARTS)
                .parallel()
                .mapToObj(index -> start(index, budget.meter(problem, 0, SHARE)))
                .flatMap(Optional::stream)
                .toList();
        return ends.stream()
                .sorted(Comparator.comparingDouble(End::cost))
                .flatMap(end -> fraction.realised(end.x.toArray()).stream())
                .map(problem::entries)
                .toList();
    }

    private Optional<End> start(int index, WorkMeter meter) {
        Random random = goal.random(index);
        int size = equations.unknowns();
        Residuals counted = meter.counting(equations);
        try {
            // The starts differ in how large a sensitivity they expect: 10, 100 or 1000.
            return Preconditioner.of(new double[size], cost.typicalEffects(equations, Math.pow(10, -1 - index % 3)))
                    .map(chart -> chart.point(LevenbergMarquardt.solve(
                            chart.equations(counted),
                            Vectors.scaled(Vectors.gaussian(random, size), 1 / Math.sqrt(size)),
                            PLACING_ITERATIONS,
                            meter::isSpent)))
                    .filter(x -> equations.residual(x).norm() <= PLACED)
                    .map(x -> descend(x, counted, meter))
                    .filter(end -> Double.isFinite(end.cost));
        } catch (RefusedException overflowed) {
            return Optional.empty();
        }
    }

    private End descend(double[] start, Residuals counted, WorkMeter meter) {
        double[] x = start;
        double value = Double.POSITIVE_INFINITY;
        Bfgs search = new Bfgs(ITERATIONS, 1e-3, reached -> meter.isSpent());
        for (int round = 0; round < ROUNDS && !meter.isSpent(); round++) {
            FractionCost balanced = cost.balancedAt(x);
            Objective objective = (at, gradient) -> {
                meter.count(balanced.work());
                return balanced.at(at, gradient);
            };
            Matrix effects = balanced.effects(x);
            meter.count(2.0 * effects.rows() * x.length * x.length);
            x = Preconditioner.of(x, effects)
                    .map(chart -> chart.point(ConstrainedMinimizer.minimise(
                            chart.equations(counted), chart.objective(objective), new double[start.length], search, 1)))
                    .orElse(x);
            double before = value;
            value = objective.at(x, new double[x.length]);
            if (!(before - value > MarginPolish.WORTHWHILE)) {
                break;
            }
        }
        return new End(Matrix.column(x), value);
    }
}
