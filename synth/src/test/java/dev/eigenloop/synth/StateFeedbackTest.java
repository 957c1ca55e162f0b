package dev.eigenloop.synth;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.ComplexVector;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.linalg.Eigensystem;
import dev.eigenloop.synth.internal.numerics.linalg.Lapack;
import dev.eigenloop.synth.internal.plant.notation.ValueParser;
import dev.eigenloop.synth.model.Complex;
import dev.eigenloop.synth.model.Design;
import dev.eigenloop.synth.model.DesignRequest;
import dev.eigenloop.synth.model.Plant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class StateFeedbackTest {
    /** The fast lags make the last place of a large entry worth 1e-5 in the polynomial, which splits a double pole by 3e-3. */
    @Test
    void roundingKeepsADoublePoleTogetherOnAStiffPlant() {
        Plant plant = Samples.plant("0 0.7 0 0; 0 0 0.9 0; 0 -310000 -730000 410000; 0 0 0 -900000", "0; 0; 0; 900000");

        Design design = Samples.design(plant, "poles=-2,-2,-3,-5");

        Oracle.assertRelative(
                Oracle.polynomial(plant, design.controller().law()), Oracle.polynomial(design.poles()), 1e-12);
        for (Design.Placed pole : design.placed()) {
            assertEquals(
                    0,
                    pole.obtained().minus(pole.wanted()).abs() / pole.wanted().abs(),
                    3e-4);
        }
    }

    private final Random random = new Random(6);

    private static Matrix gain(Plant plant, String flags) {
        return Samples.design(plant, flags).controller().law().k();
    }

    private Plant randomPair(int states, int inputs) {
        return Plant.of(Samples.gaussian(random, states, states).times(0.5), Samples.gaussian(random, states, inputs));
    }

    @Test
    void aDiscretePlantGoesDeadbeatAndWarnsOfSPlanePoles() {
        Plant plant = Samples.plant("-1 1 -1; 1 0 3; 1 0.1 -1", "1; 2; 1").withDt(1);
        assertArrayEquals(
                new double[] {-0.223077, 1.015385, -3.807692},
                gain(plant, "poles=0,0,0").toArray(),
                1e-6);
        assertTrue(Samples.design(plant, "poles=-1,-2,-3")
                .warnings()
                .get(0)
                .matches("unstable.*look like s-plane poles.*"));
    }

    @Test
    void aRequestMadeFromAnotherKeepsTheRestAndLeavesItAlone() {
        DesignRequest first = DesignRequest.builder()
                .poles(List.of(Complex.real(-2)))
                .rate(50)
                .build();
        DesignRequest second = first.toBuilder().rate(100).build();
        assertEquals(first.poles(), second.poles());
        assertEquals(
                List.of(50.0, 100.0),
                List.of(first.rate().orElseThrow(), second.rate().orElseThrow()));
    }

    @Test
    void dependentInputsShareTheEffort() {
        Oracle.assertNear(
                Samples.matrix("0 0.35; 0 0.35"),
                gain(Samples.plant("0 1; -4 -1.2", "0 0; 4 4"), "poles=-2,-2"),
                1e-14);
    }

    @Test
    void aFixedModeMayBeListedButNotMoved() {
        Plant plant = Samples.plant("-1 0; 0 -2", "1; 0");
        Oracle.assertNear(Samples.matrix("2 0"), gain(plant, "poles=-3,-2"), 1e-15);
        Samples.assertRefused(plant, "poles=-3,-4", "the mode -2 cannot be moved");
    }

    @Test
    void withFewerPolesTheSlowestModesMove() {
        Plant plant = Samples.plant("-1 1 0; 0 -2 1; 0 0 -9", "0 1; 1 0; 1 1");
        Oracle.assertRelative(
                Oracle.polynomial(ValueParser.complexList("-9,-4±1j")),
                Oracle.polynomial(plant.a(), plant.b(), gain(plant, "poles=-4-1j,-4+1j")),
                1e-13);
    }

    @Test
    void polesMayRepeatAnyNumberOfTimes() {
        for (int trial = 0; trial < 60; trial++) {
            int n = 2 + random.nextInt(7);
            Plant plant = randomPair(n, 1 + random.nextInt(4));
            List<Complex> poles = new ArrayList<>();
            while (poles.size() < n) {
                poles.addAll(ValueParser.complexList(
                        poles.size() + 1 < n && random.nextInt(3) == 0
                                ? "-1±1j"
                                : random.nextInt(4) == 0 ? "-2" : "-1"));
            }
            DesignRequest.Objective objective = DesignRequest.Objective.values()[trial % 6 / 5];
            Matrix k = Synthesis.design(
                            plant,
                            DesignRequest.builder()
                                    .poles(poles)
                                    .objective(objective)
                                    .build())
                    .controller()
                    .law()
                    .k();
            Oracle.assertRelative(Oracle.polynomial(poles), Oracle.polynomial(plant.a(), plant.b(), k), 1e-8);
        }
    }

    @Test
    void deadbeatTakesAsFewStepsAsTheInputsAllow() {
        Plant plant = randomPair(6, 3).withDt(0.1);
        Matrix closed = plant.a().minus(plant.b().times(gain(plant, "poles=0,0,0,0,0,0")));
        assertEquals(0, closed.times(closed).norm(), 1e-12);
    }

    @Test
    void jordanBlocksAreGivenOrRefusedByRosenbrock() {
        Plant plant = randomPair(5, 2);
        Matrix shifted = Dense.shifted(plant.a().minus(plant.b().times(gain(plant, "jordan=-1:4,1"))), 1);
        Matrix cube = shifted.times(shifted).times(shifted);
        assertTrue(cube.norm() > 1e-3);
        assertEquals(0, cube.times(shifted).norm(), 1e-10);
        Samples.assertRefused(plant, "jordan=-1:2,2,1", "Rosenbrock");
    }

    @Test
    void freeEntriesLetAnEigenvectorBeMetAndAMissIsReported() {
        Plant plant = randomPair(4, 2);
        Design met = Samples.design(plant, "poles=-1,-2,-3±1j eigenvectors=1,0,*,*;*,*,0,*;*;*,2,1j,*");
        Eigensystem modes = Lapack.modes(
                plant.a().minus(plant.b().times(met.controller().law().k())));
        assertEquals(0, modes.right().get(1, modes.nearest(Complex.real(-1))).abs(), 1e-10);
        assertEquals(0, modes.right().get(2, modes.nearest(Complex.real(-2))).abs(), 1e-10);
        ComplexVector lower = modes.right().column(modes.nearest(new Complex(-3, -1)));
        assertEquals(
                0, lower.get(2).over(lower.get(1)).minus(new Complex(0, 0.5)).abs(), 1e-10);
        assertEquals(List.of(), met.warnings());

        Design missed = Samples.design(plant, "poles=-1,-2,-3,-4 eigenvectors=1,0,0,0;*;*;*");
        Eigensystem found = Lapack.modes(
                plant.a().minus(plant.b().times(missed.controller().law().k())));
        double cosine = found.right().get(0, found.nearest(Complex.real(-1))).abs();
        assertEquals(Math.sqrt(1 - cosine * cosine), missed.figures().get("eigenvectorMiss"), 1e-9);
        assertTrue(missed.warnings().get(0).contains("misses it by"));
    }

    @Test
    void theUnitsOfTheStatesDoNotSpoilADesign() {
        for (int trial = 0; trial < 10; trial++) {
            Plant even = randomPair(5, 2);
            double[] unit =
                    random.doubles(5, -8, 8).map(power -> Math.pow(10, power)).toArray();
            Plant plant = Plant.of(
                    Dense.scaled(i -> unit[i], even.a(), j -> 1 / unit[j]),
                    Dense.scaled(i -> unit[i], even.b(), j -> 1));
            List<Complex> poles = Samples.randomPoles(random, 5);
            assertEquals(
                    0,
                    Oracle.poleError(
                            plant,
                            Synthesis.design(
                                            plant,
                                            DesignRequest.builder().poles(poles).build())
                                    .controller()
                                    .law(),
                            poles),
                    1e-8);
        }
    }

    /** The Riccati recursion from P = 0 is another route to the discrete gain; the first plant has a pole at z = 0. */
    @Test
    void theDiscreteRegulatorIsTheLimitOfTheRiccatiRecursion() {
        for (int trial = 0; trial < 10; trial++) {
            Plant plant = (trial == 0 ? Samples.plant("0 1 0; 0 0 1; 0 0.5 1", "0 1; 0 0; 1 0") : randomPair(3, 2))
                    .withDt(0.25);
            Matrix p = Matrix.zeros(3, 3);
            Matrix k = p;
            for (int step = 0; step < 2000; step++) {
                Matrix bp = plant.b().transposed().times(p);
                k = Dense.solve(Samples.matrix("2 1; 1 3").plus(bp.times(plant.b())), bp.times(plant.a()), "");
                p = Dense.symmetric(Matrix.diagonal(1, 2, 3)
                        .plus(plant.a()
                                .transposed()
                                .times(p)
                                .times(plant.a().minus(plant.b().times(k)))));
            }
            Design design = Samples.design(plant, "lqr Q=1,2,3 R=2,1;1,3");
            Oracle.assertNear(k, design.controller().law().k(), 1e-12);
            assertEquals(Dense.trace(p), design.figures().get("cost"), 1e-10 * p.norm());
        }
    }

    @Test
    void theRegulatorOfADoubleIntegratorIsKnownAndNeedsAWeight() {
        Plant plant = Samples.plant("0 1; 0 0", "0; 1");
        Oracle.assertNear(Matrix.of(new double[] {1e4, Math.sqrt(2e4)}), gain(plant, "lqr Q=1e8,0"), 1e-14);
        Oracle.assertNear(gain(plant, "lqr"), gain(plant, "lqr rate=1e7 delay=0"), 1e-6);
        Samples.assertRefused(plant, "lqr Q=0,1", "has no weight");
    }

    @Test
    void aRegionMovesOnlyTheModesOutsideIt() {
        Plant plant = Samples.plant("0 1 0; -25 -0.1 1; 0 0 -9", "0; 0; 1");
        List<Complex> poles = Samples.design(plant, "decay=1 damping=0.7").poles();
        assertTrue(poles.stream().allMatch(s -> s.re() <= -1 && -s.re() >= 0.7 * s.abs()));
        assertEquals(-9, poles.get(2).re(), 1e-12);
    }
}
