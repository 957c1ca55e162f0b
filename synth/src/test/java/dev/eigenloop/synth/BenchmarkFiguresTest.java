package dev.eigenloop.synth;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.runtime.internal.document.Node;
import dev.eigenloop.runtime.law.Law;
import dev.eigenloop.synth.files.PlantFile;
import dev.eigenloop.synth.internal.analysis.loop.PoleMatch;
import dev.eigenloop.synth.internal.design.Designer;
import dev.eigenloop.synth.internal.design.law.DesignVerdict;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.linalg.Eigensystem;
import dev.eigenloop.synth.internal.numerics.linalg.Lapack;
import dev.eigenloop.synth.model.Design;
import dev.eigenloop.synth.model.DesignRequest;
import dev.eigenloop.synth.model.Plant;
import dev.eigenloop.synth.model.Station;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** The figures that default flags must reach on the shared benchmarks. */
class BenchmarkFiguresTest {
    private static Plant plant(Node benchmark) {
        return PlantFile.read(
                Fixtures.benchmark("plants/" + benchmark.get("plant").text()));
    }

    private static Stream<DynamicTest> placements(String names, BiConsumer<Node, Plant> check) {
        return Fixtures.cases(Fixtures.benchmark("placement.json")).stream()
                .filter(each -> each.get("plant").text().matches("(" + names + ").json"))
                .map(each -> DynamicTest.dynamicTest(
                        each.get("plant").text(),
                        () -> check.accept(
                                each, Plant.of(plant(each).a(), plant(each).b()))));
    }

    private static DesignRequest.Builder request(Node benchmark) {
        return DesignRequest.builder().poles(Fixtures.complexes(benchmark.get("poles")));
    }

    @TestFactory
    Stream<DynamicTest> robustGainsAreAsWellConditionedAsTheBestKnown() {
        return placements("knv.|byers\\d+|random\\d+", (benchmark, plant) -> {
            DesignRequest request = request(benchmark).build();
            Law law = Synthesis.design(plant, request).controller().law();
            Eigensystem modes = Lapack.modes(plant.a().minus(plant.b().times(law.k())));
            int n = plant.a().rows();
            double kappa = Math.sqrt(n)
                    * Dense.pseudoInverse(modes.right().embedded(), 0).norm()
                    / Math.sqrt(2);
            // The file has six digits.
            assertTrue(kappa <= benchmark.get("scipy").get("kappa_F").number() * (1 + 1e-5), "kappa " + kappa);
            assertTrue(
                    kappa
                            <= (n <= 20
                                    ? 1.01
                                            * benchmark
                                                    .get("best_known")
                                                    .get("kappa_F")
                                                    .number()
                                    : 8_900),
                    "kappa " + kappa);
            double error = n <= 20
                    ? Oracle.poleError(plant, law, request.poles())
                    : Collections.max(
                            PoleMatch.of(request.poles(), modes.values()).errors());
            assertEquals(0, error, 1e-10);
        });
    }

    @TestFactory
    Stream<DynamicTest> leastGainsAreAsSmallAsTheBestKnown() {
        return placements("knv.|byers\\d+", (benchmark, plant) -> {
            double norm = Synthesis.design(
                            plant,
                            request(benchmark)
                                    .objective(DesignRequest.Objective.GAIN)
                                    .build())
                    .controller()
                    .law()
                    .k()
                    .norm();
            assertTrue(
                    norm
                            <= Math.max(
                                    1e-8,
                                    1.05
                                            * benchmark
                                                    .get("best_known")
                                                    .get("gain_norm")
                                                    .number()),
                    "norm " + norm);
        });
    }

    @TestFactory
    Stream<DynamicTest> sensitiveSingleInputGainsAreRefined() {
        return placements("laub10|mehrmann_xu(6|8|10)", (benchmark, plant) -> {
            DesignRequest request = request(benchmark).build();
            assertEquals(
                    0,
                    Oracle.poleError(
                            plant, Synthesis.design(plant, request).controller().law(), request.poles()),
                    1e-8);
        });
    }

    @TestFactory
    Stream<DynamicTest> aDoublePoleSplitsNoMoreThanUnderSlicot() {
        return placements("chow_kokotovic", (benchmark, plant) -> {
            for (Design.Placed pole :
                    Synthesis.design(plant, request(benchmark).build()).placed()) {
                assertEquals(
                        0,
                        pole.obtained().minus(pole.wanted()).abs()
                                / pole.wanted().abs(),
                        benchmark.get("slicot").get("pole_error").number());
            }
        });
    }

    @TestFactory
    Stream<DynamicTest> theReportedErrorIsTrueAndABadDesignFails() {
        return placements("laub20|benner24|mehrmann_xu15|chow_kokotovic", (benchmark, plant) -> {
            DesignRequest request = request(benchmark).build();
            DesignVerdict verdict = Designer.design("hard", plant, request, line -> {});
            Design design = verdict.design();
            Oracle.assertRelative(
                    Oracle.polynomial(plant, design.controller().law()), Oracle.polynomial(design.poles()), 1e-12);
            assertEquals(design.poleError() > 1e-3, verdict.failure().isPresent());
            if (Set.copyOf(request.poles()).size() == request.poles().size()) {
                assertEquals(
                        design.placed().stream()
                                .mapToDouble(p -> p.obtained().minus(p.wanted()).abs()
                                        / p.wanted().abs())
                                .max()
                                .orElseThrow(),
                        design.poleError(),
                        1e-15);
            }
        });
    }

    @TestFactory
    Stream<DynamicTest> everyPlantThatIsKnownToBeStabilisableIsStabilised() {
        return Fixtures.cases(Fixtures.benchmark("stabilise.json")).stream()
                .filter(each -> each.get("stabilised").flag())
                .map(each -> DynamicTest.dynamicTest(each.get("plant").text(), () -> {
                    List<Station> stations = new ArrayList<>();
                    int inputs = 0;
                    int outputs = 0;
                    for (Node station : each.listOrEmpty("stations")) {
                        stations.add(new Station(
                                Dense.range(
                                        inputs, inputs + station.get("inputs").integer()),
                                Dense.range(
                                        outputs,
                                        outputs + station.get("outputs").integer())));
                        inputs += station.get("inputs").integer();
                        outputs += station.get("outputs").integer();
                    }
                    DesignRequest request = Samples.flags(
                                    "stabilize order=" + each.get("order").integer())
                            .stations(stations)
                            .build();
                    assertTrue(Oracle.isHurwitz(Oracle.polynomial(
                            plant(each),
                            Synthesis.design(plant(each), request).controller().law())));
                }));
    }

    @Test
    void aPlantThatNoStaticGainStabilisesFailsHonestly() {
        Samples.assertRefused(
                PlantFile.read(Fixtures.benchmark("plants/NN3.json")), "stabilize order=0", "leaves a pole at 2.1");
    }
}
