package dev.eigenloop.synth.internal.design.outputfeedback.search;

import static dev.eigenloop.synth.internal.numerics.minimization.FiniteDifferences.assertGradient;
import static dev.eigenloop.synth.internal.numerics.minimization.FiniteDifferences.assertJacobian;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.design.law.MarginAndNoise;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.linalg.Lapack;
import dev.eigenloop.synth.internal.numerics.linalg.Vectors;
import dev.eigenloop.synth.model.Complex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class MatrixFractionTest {
    private static final NoisePaths PATHS = new NoisePaths(
            new MarginAndNoise(List.of(0.1, 0.3), List.of(1.0, 2.0, 5.0), true), List.of(1), List.of(0, 1, 2));

    static List<SearchGradientsTest.Setting> settings() {
        List<SearchGradientsTest.Setting> settings = new ArrayList<>();
        for (double period : new double[] {0, 0.2}) {
            settings.add(new SearchGradientsTest.Setting(period, false, "1,2,3:1,2,3", List.of(4)));
            settings.add(new SearchGradientsTest.Setting(period, true, "1,2,3:1,2,3", List.of(3)));
            settings.add(new SearchGradientsTest.Setting(period, true, "1,3:2;2:1,3", List.of(3, 2)));
        }
        return settings;
    }

    /** Returns a stable pole for each state: a pair, and then each real one twice. */
    private static List<Complex> poles(StaticProblem problem) {
        return Dense.range(0, problem.system.states()).stream()
                .map(i -> i < 2 ? new Complex(-1, 2 * i - 1) : Complex.real(-0.7 * Math.floorDiv(i, 2)))
                .map(problem.system.time()::fromS)
                .toList();
    }

    @ParameterizedTest
    @MethodSource("settings")
    void theCostIsThatOfTheRealisedGainAndHasItsGradient(SearchGradientsTest.Setting setting) {
        Random random = new Random(1);
        StaticProblem problem = setting.problem(random);
        MatrixFraction fraction = new MatrixFraction(problem);
        double[] x = Vectors.gaussian(random, fraction.free.size());
        FractionCost cost =
                FractionCost.of(problem, fraction, PATHS, poles(problem)).balancedAt(x);
        double[] gain = problem.entries(fraction.realised(x).orElseThrow());

        assertEquals(
                new MarginCost(problem, PATHS, poles(problem), gain).at(gain, new double[gain.length]),
                cost.at(x, new double[x.length]),
                1e-8);
        assertGradient(cost, x);
    }

    @ParameterizedTest
    @MethodSource("settings")
    void theEquationsHoldForAFractionsOwnPolesAndAreIndependent(SearchGradientsTest.Setting setting) {
        Random random = new Random(2);
        StaticProblem problem = setting.problem(random);
        MatrixFraction fraction = new MatrixFraction(problem);
        // X is near a diagonal of 1, 1 + s or 1 + s + s^2, and Y is small, so the loop is stable.
        double[] x = fraction.free.stream()
                .mapToDouble(at ->
                        0.05 * random.nextGaussian() + (at % fraction.columns() % 6 == at / fraction.columns() ? 1 : 0))
                .toArray();
        Matrix gain = problem.gain(problem.entries(fraction.realised(x).orElseThrow()));
        FractionEquations equations = new FractionEquations(
                fraction,
                Lapack.eigenvalues(problem.closedBy(gain).orElseThrow().a()));
        // The first row's size is free in the compensator, and fixed by the equations.
        double size = 1 + equations.residual(x).get(0, 0);
        Arrays.setAll(x, i -> fraction.free.get(i) < fraction.columns() ? x[i] / size : x[i]);

        assertEquals(0, equations.residual(x).norm(), 1e-10);
        List<Double> values = Lapack.singularValues(equations.jacobian(x));
        assertEquals(
                problem.system.states() + 1,
                values.stream().filter(value -> value > 1e-11 * values.get(0)).count());
        assertJacobian(equations, x);
    }
}
