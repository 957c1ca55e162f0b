package dev.eigenloop.synth.internal.design.outputfeedback.search;

import dev.eigenloop.synth.internal.numerics.linalg.Lapack;
import dev.eigenloop.synth.internal.numerics.linalg.Vectors;
import dev.eigenloop.synth.internal.numerics.minimization.Bfgs;
import dev.eigenloop.synth.internal.numerics.minimization.ConstrainedMinimizer;
import dev.eigenloop.synth.internal.numerics.minimization.Objective;
import dev.eigenloop.synth.internal.numerics.minimization.Residuals;
import dev.eigenloop.synth.model.Complex;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Lowers the {@link MarginCost} of a gain that meets its goal, while the placed poles stay and the free ones keep to their region.
 * A search can hide a resonance between the points of its grid. So it goes in rounds, and each round's result is judged on a new
 * grid that has that result's resonances too.
 */
final class MarginPolish {
    private static final int ROUNDS = 3;
    private static final int ITERATIONS = 15;
    private static final int CHARTS = 2;

    /** A gain in cost of less than this is not worth another round, or another compensator. */
    static final double WORTHWHILE = 0.02;

    private final StaticProblem problem;
    private final Residuals equations;
    private final NoisePaths paths;
    private final Objective barrier;
    private final WorkMeter meter;

    /** {@code barrier} is infinite wherever a free pole is outside its region. */
    MarginPolish(StaticProblem problem, Residuals equations, NoisePaths paths, Objective barrier, WorkMeter meter) {
        this.problem = problem;
        this.equations = meter.counting(equations);
        this.paths = paths;
        this.barrier = meter.counting(barrier);
        this.meter = meter;
    }

    /** Starts from the best of some solutions. Returns {@code usual} itself unless another gain is clearly better. */
    double[] from(double[] usual, List<double[]> others) {
        double[] best = Stream.concat(Stream.of(usual), others.stream())
                .map(x -> Map.entry(x, value(cost(poles(x), x), x)))
                .min(Map.Entry.comparingByValue())
                .orElseThrow()
                .getKey();
        List<Complex> seen = new ArrayList<>(poles(best));
        Objective cost = cost(seen, best);
        Bfgs search = new Bfgs(ITERATIONS, 1e-3, value -> meter.isSpent());
        for (int round = 0; round < ROUNDS && !meter.isSpent(); round++) {
            double[] next = ConstrainedMinimizer.minimise(equations, cost, best, search, CHARTS);
            double expected = value(cost, best) - value(cost, next);
            seen.addAll(poles(next));
            cost = cost(seen, next);
            best = value(cost, next) < value(cost, best) ? next : best;
            if (!(expected > WORTHWHILE)) {
                break;
            }
        }
        return value(cost, best) < value(cost, usual) - WORTHWHILE ? best : usual;
    }

    private Objective cost(List<Complex> poles, double[] near) {
        MarginCost margins = new MarginCost(problem, paths, poles, near);
        return (x, gradient) -> {
            double[] slope = new double[gradient.length];
            double value = barrier.at(x, slope);
            if (!Double.isFinite(value)) {
                return Double.POSITIVE_INFINITY;
            }
            meter.count(margins.work());
            value += margins.at(x, gradient);
            Vectors.add(gradient, 1, slope);
            return value;
        };
    }

    private List<Complex> poles(double[] x) {
        return Lapack.eigenvalues(
                problem.closedBy(problem.gain(x)).orElseThrow().a());
    }

    private static double value(Objective cost, double[] x) {
        return cost.at(x, new double[x.length]);
    }
}
