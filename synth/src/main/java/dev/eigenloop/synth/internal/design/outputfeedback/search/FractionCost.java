package dev.eigenloop.synth.internal.design.outputfeedback.search;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.design.law.MarginAndNoise;
import dev.eigenloop.synth.internal.numerics.linalg.ComplexMatrix;
import dev.eigenloop.synth.internal.numerics.linalg.ComplexVector;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.linalg.PackedComplexMatrix;
import dev.eigenloop.synth.internal.numerics.minimization.Objective;
import dev.eigenloop.synth.model.Complex;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The cost of {@link SmoothedMargins} for a {@link MatrixFraction}, with its gradient.
 *
 * <p>With R = (X + Y P)^-1, the sensitivity S is R X, and noise reaches the inputs through R Y. Each is T = R W M for some M,
 * and a change dW changes it by R dW (M - M_0 T), where W M_0 = X + Y P.
 */
final class FractionCost implements Objective {
    /** The M of X + Y P, of X, and of Y times the noise. */
    private record Point(
            Complex at,
            PackedComplexMatrix closing,
            PackedComplexMatrix own,
            PackedComplexMatrix noise,
            double weight) {}

    /** R, S, and the noise at the inputs. */
    private record Loop(
            Point at, PackedComplexMatrix inverse, PackedComplexMatrix sensitivity, PackedComplexMatrix noise) {
        static Loop of(Point at, PackedComplexMatrix w) {
            PackedComplexMatrix inverse = w.times(at.closing).inverse();
            return new Loop(at, inverse, inverse.times(w.times(at.own)), inverse.times(w.times(at.noise)));
        }

        PackedComplexMatrix intoSensitivity() {
            return at.own.plus(-1, at.closing.times(sensitivity));
        }

        PackedComplexMatrix intoNoise() {
            return at.noise.plus(-1, at.closing.times(noise));
        }
    }

    private final MatrixFraction fraction;
    private final MarginAndNoise goal;
    private final List<Point> points;
    private final PackedComplexMatrix overRanges;
    private final PackedComplexMatrix half;
    private final PackedComplexMatrix fromInputs;
    private final PackedComplexMatrix toInputs;

    private FractionCost(
            MatrixFraction fraction,
            MarginAndNoise goal,
            List<Point> points,
            PackedComplexMatrix overRanges,
            double[] unit) {
        this.fraction = fraction;
        this.goal = goal;
        this.points = points;
        this.overRanges = overRanges;
        half = PackedComplexMatrix.of(Matrix.identity(unit.length).times(0.5));
        fromInputs = PackedComplexMatrix.of(Matrix.diagonal(unit));
        toInputs = fromInputs.inverse();
    }

    /** Lays the grid for loops with these poles. */
    static FractionCost of(StaticProblem problem, MatrixFraction fraction, NoisePaths paths, List<Complex> poles) {
        int m = fraction.plant.inputs();
        int p = fraction.plant.outputs();
        List<Point> points =
                MarginGrid.of(fraction.plant, problem.fromPlantOutputs().block(0, 0, p, p), paths, poles).stream()
                        .map(point -> new Point(
                                point.at(),
                                PackedComplexMatrix.of(fraction.closing(point.at(), point.plant())),
                                PackedComplexMatrix.of(
                                        fraction.closing(point.at(), ComplexMatrix.real(Matrix.zeros(p, m)))),
                                PackedComplexMatrix.of(fraction.powers(
                                        point.at(),
                                        ComplexMatrix.real(
                                                Matrix.zeros(m, point.noise().columns())),
                                        point.noise())),
                                point.weight()))
                        .toList();
        return new FractionCost(
                fraction,
                paths.goal(),
                points,
                PackedComplexMatrix.of(Dense.scaled(
                        i -> 1 / paths.range(i), problem.toPlantInputs().block(0, 0, m, m), j -> 1)),
                DoubleStream.generate(() -> 1).limit(m).toArray());
    }

    /** Returns this cost with the inputs' units balanced for the compensator at x. */
    FractionCost balancedAt(double[] x) {
        return new FractionCost(
                fraction,
                goal,
                points,
                overRanges,
                SmoothedMargins.balancedUnits(
                        loops(x).stream().map(Loop::sensitivity).toList(), fraction.plant.inputs()));
    }

    /** Returns the multiplications of one evaluation, roughly. */
    double work() {
        double m = fraction.plant.inputs();
        return points.size() * (1e3 + 12 * m * fraction.columns() * (m + fraction.plant.outputs()));
    }

    @Override
    public double at(double[] x, double[] gradient) {
        List<Loop> loops = loops(x);
        SmoothedMargins margins = margins(loops);
        int columns = fraction.columns();
        PackedComplexMatrix slope = PackedComplexMatrix.of(Matrix.zeros(columns, fraction.plant.inputs()));
        for (int i = 0; i < loops.size(); i++) {
            Loop loop = loops.get(i);
            SmoothedMargins.Share share = margins.shares.get(i);
            if (share.peak().isPresent()) {
                slope = slope.plus(
                        margins.byPeak,
                        loop.intoSensitivity()
                                .times(fromInputs
                                        .times(share.peak().get())
                                        .times(toInputs)
                                        .times(loop.inverse)));
            }
            slope = slope.plus(
                    margins.byNoise * share.noise(),
                    loop.intoNoise()
                            .times(overRanges
                                    .times(loop.noise)
                                    .adjoint()
                                    .times(overRanges)
                                    .times(loop.inverse)));
        }
        for (int i = 0; i < gradient.length; i++) {
            gradient[i] = slope.re(fraction.free.get(i) % columns, fraction.free.get(i) / columns);
        }
        return margins.value;
    }

    /**
     * Returns a matrix that takes a step from x to what it changes over the grid: X + Y P relative to itself, and S and the
     * noise relative to their peaks.
     */
    Matrix effects(double[] x) {
        List<Loop> loops = loops(x);
        SmoothedMargins margins = margins(loops);
        List<double[]> rows = new ArrayList<>();
        for (int i = 0; i < loops.size(); i += 2) {
            Loop loop = loops.get(i);
            PackedComplexMatrix left = toInputs.times(loop.inverse);
            addEffects(left, loop.at.closing.times(fromInputs), rows);
            addEffects(left.times(1 / margins.peak), loop.intoSensitivity().times(fromInputs), rows);
            addEffects(overRanges.times(loop.inverse).times(1 / margins.loudest), loop.intoNoise(), rows);
        }
        return Matrix.of(rows.toArray(double[][]::new)).times(1 / Math.sqrt(loops.size()));
    }

    /** As {@link #effects}, before there is a compensator: for an X + Y P whose rows share the size that the poles ask of it. */
    Matrix typicalEffects(FractionEquations equations, double ownWeight) {
        int m = fraction.plant.inputs();
        List<double[]> rows = new ArrayList<>();
        for (int i = 0; i < points.size(); i += 2) {
            Point point = points.get(i);
            double size = Math.pow(equations.ratio(point.at).abs(), 1.0 / m);
            double power = 1 + point.at.abs() / fraction.rate;
            PackedComplexMatrix left = PackedComplexMatrix.of(Matrix.diagonal(IntStream.range(0, m)
                    .mapToDouble(row -> size * Math.pow(power, (double) fraction.order() / m - fraction.degree(row)))
                    .toArray()));
            addEffects(left, point.closing, rows);
            addEffects(left.times(ownWeight), point.own, rows);
        }
        return Matrix.of(rows.toArray(double[][]::new)).times(1 / Math.sqrt(points.size()));
    }

    /** Adds the slopes of the real and imaginary part of each entry of left dW right. */
    private void addEffects(PackedComplexMatrix left, PackedComplexMatrix right, List<double[]> rows) {
        int columns = fraction.columns();
        for (int i = 0; i < left.rows(); i++) {
            for (int j = 0; j < right.columns(); j++) {
                ComplexVector slopes = new ComplexVector(fraction.free.size());
                for (int k = 0; k < slopes.length(); k++) {
                    int at = fraction.free.get(k);
                    slopes.set(k, left.get(i, at / columns).times(right.get(at % columns, j)));
                }
                rows.add(slopes.re);
                rows.add(slopes.im);
            }
        }
    }

    private List<Loop> loops(double[] x) {
        PackedComplexMatrix w = PackedComplexMatrix.of(fraction.coefficients(x));
        return points.stream().map(point -> Loop.of(point, w)).toList();
    }

    private SmoothedMargins margins(List<Loop> loops) {
        return new SmoothedMargins(
                goal,
                fraction.plant.time().isSampled(),
                fraction.plant.inputs(),
                loops.stream()
                        .map(loop -> new SmoothedMargins.Response(
                                toInputs.times(loop.sensitivity)
                                        .times(fromInputs)
                                        .plus(-1, half),
                                overRanges.times(loop.noise),
                                loop.at.weight))
                        .toList());
    }
}
