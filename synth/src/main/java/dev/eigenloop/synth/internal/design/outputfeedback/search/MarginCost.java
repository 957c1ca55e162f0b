package dev.eigenloop.synth.internal.design.outputfeedback.search;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.design.law.MarginAndNoise;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.linalg.PackedComplexMatrix;
import dev.eigenloop.synth.internal.numerics.minimization.Objective;
import dev.eigenloop.synth.model.Complex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The cost of {@link SmoothedMargins} for a static gain, with its gradient. It says nothing of stability.
 *
 * <p>With R = (I + K P)^-1, the sensitivity S is R at the plant's inputs, and noise reaches them through R K. A change dK changes R
 * by -R dK P R.
 */
final class MarginCost implements Objective {
    /** P, the noise on its outputs, and the share of the band that the frequency stands for. */
    private record Point(PackedComplexMatrix plant, PackedComplexMatrix noise, double weight) {}

    private final StaticProblem problem;
    private final MarginAndNoise goal;
    private final List<Point> points;
    private final PackedComplexMatrix identity;
    private final PackedComplexMatrix half;
    private final PackedComplexMatrix overRanges;
    private final PackedComplexMatrix fromInputs;
    private final PackedComplexMatrix toInputs;

    /** Lays the grid for loops with these poles, and balances the inputs' units for the gain at {@code x}. */
    MarginCost(StaticProblem problem, NoisePaths paths, List<Complex> poles, double[] x) {
        this.problem = problem;
        goal = paths.goal();
        int m = paths.inputs().size();
        int all = problem.system.inputs();
        points = MarginGrid.of(problem.system, problem.fromPlantOutputs(), paths, poles).stream()
                .map(point -> new Point(
                        PackedComplexMatrix.of(point.plant()), PackedComplexMatrix.of(point.noise()), point.weight()))
                .toList();
        identity = PackedComplexMatrix.of(Matrix.identity(all));
        half = PackedComplexMatrix.of(Matrix.identity(m).times(0.5));
        overRanges = PackedComplexMatrix.of(Dense.scaled(i -> 1 / paths.range(i), problem.toPlantInputs(), j -> 1));
        double[] unit = SmoothedMargins.balancedUnits(inverses(PackedComplexMatrix.of(problem.gain(x))), m);
        fromInputs = PackedComplexMatrix.of(Matrix.build(all, m, (i, j) -> i == j ? unit[j] : 0));
        toInputs = PackedComplexMatrix.of(Matrix.build(m, all, (i, j) -> i == j ? 1 / unit[i] : 0));
    }

    /** Returns the multiplications of one evaluation, roughly. */
    double work() {
        double size = problem.system.inputs();
        return points.size() * (2e3 + 40 * size * size * (size + problem.system.outputs()));
    }

    @Override
    public double at(double[] x, double[] gradient) {
        Matrix gain = problem.gain(x);
        PackedComplexMatrix k = PackedComplexMatrix.of(gain);
        List<PackedComplexMatrix> inverses = inverses(k);
        List<SmoothedMargins.Response> responses = new ArrayList<>();
        for (int i = 0; i < points.size(); i++) {
            responses.add(new SmoothedMargins.Response(
                    toInputs.times(inverses.get(i)).times(fromInputs).plus(-1, half),
                    overRanges.times(inverses.get(i)).times(k).times(points.get(i).noise),
                    points.get(i).weight));
        }
        SmoothedMargins margins =
                new SmoothedMargins(goal, problem.system.time().isSampled(), gain.rows(), responses);
        // The cost changes by Re tr(slope dK).
        PackedComplexMatrix peakSlope = PackedComplexMatrix.of(Matrix.zeros(gain.columns(), gain.rows()));
        PackedComplexMatrix noiseSlope = peakSlope;
        for (int i = 0; i < points.size(); i++) {
            Point point = points.get(i);
            SmoothedMargins.Share share = margins.shares.get(i);
            PackedComplexMatrix inverse = inverses.get(i);
            PackedComplexMatrix through = point.plant.times(inverse);
            if (share.peak().isPresent()) {
                peakSlope = peakSlope.plus(
                        -1,
                        through.times(fromInputs)
                                .times(share.peak().get())
                                .times(toInputs)
                                .times(inverse));
            }
            PackedComplexMatrix sensed = point.noise.plus(-1, through.times(k.times(point.noise)));
            noiseSlope = noiseSlope.plus(
                    share.noise(),
                    sensed.times(responses.get(i).noise().adjoint())
                            .times(overRanges)
                            .times(inverse));
        }
        PackedComplexMatrix slope = peakSlope.times(margins.byPeak).plus(margins.byNoise, noiseSlope);
        double[] entries = problem.entries(Matrix.build(gain.rows(), gain.columns(), (i, j) -> slope.re(j, i)));
        Arrays.setAll(gradient, i -> i < entries.length ? entries[i] : 0);
        return margins.value;
    }

    private List<PackedComplexMatrix> inverses(PackedComplexMatrix k) {
        return points.stream()
                .map(point -> identity.plus(1, k.times(point.plant)).inverse())
                .toList();
    }
}
