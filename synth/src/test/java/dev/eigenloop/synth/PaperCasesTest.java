package dev.eigenloop.synth;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.document.Node;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Law;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.plant.notation.ValueParser;
import dev.eigenloop.synth.model.Analysis;
import dev.eigenloop.synth.model.Complex;
import dev.eigenloop.synth.model.Design;
import dev.eigenloop.synth.model.DesignRequest;
import dev.eigenloop.synth.model.Plant;
import dev.eigenloop.synth.model.Reduction;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class PaperCasesTest {
    private static DesignRequest.Builder request(Node paperCase) {
        return Samples.stateFeedback()
                .poles(Fixtures.complexes(paperCase.get("request").get("poles")));
    }

    private static Matrix verifiedGain(Node paperCase) {
        return paperCase.get("verified").get("K").matrix();
    }

    @Test
    void leesFirstExampleIsExact() {
        Node lee = Fixtures.paperCase("lee-1");
        Design design = Synthesis.design(Fixtures.plantOf(lee), request(lee).build());
        Oracle.assertNear(verifiedGain(lee), design.controller().law().k(), 1e-14);
    }

    @ParameterizedTest
    @ValueSource(strings = {"lee-2", "lee-3-block1"})
    void leePlacesTheDominantPoleFromOneState(String id) {
        Node lee = Fixtures.paperCase(id);
        Design design = Synthesis.design(
                Fixtures.plantOf(lee), request(lee).measured(List.of(0)).build());
        Oracle.assertNear(
                verifiedGain(lee).block(0, 0, 1, 1), design.controller().law().k(), 1e-14);
        Oracle.assertRelative(
                lee.get("verified").get("characteristicPolynomial").numbers(),
                Oracle.polynomial(design.poles()),
                1e-12);
    }

    @Test
    void leesThirdBlockLeavesAPoleAtOne() {
        Samples.assertRefused(
                Fixtures.plantOf(Fixtures.paperCase("lee-3-block3")), "poles=-3 measured=1", "unstable pole at 1 ");
    }

    @ParameterizedTest
    @EnumSource(
            value = Reduction.Method.class,
            names = {"CHIDAMBARA", "DECOMPOSITION"})
    void leesReductionsAgree(Reduction.Method method) {
        Node lee = Fixtures.paperCase("lee-4-" + ValueParser.name(method));
        Plant small =
                Synthesis.reduce(Fixtures.plantOf(lee), 2, method, List.of()).plant();
        Oracle.assertNear(lee.get("verified").get("A").matrix(), small.a(), 1e-13);
        Oracle.assertNear(lee.get("verified").get("B").matrix(), small.b(), 1e-13);
    }

    @Test
    void leesRegulatorsHaveTheirTrueCosts() {
        Node lee = Fixtures.paperCase("lee-4-lqr");
        Node costs = lee.get("verified").get("costs");
        Design optimal = Samples.design(Fixtures.plantOf(lee), "lqr Q=5,4,1 R=1");
        Oracle.assertNear(
                costs.get("optimal").get("K").matrix(),
                optimal.controller().law().k(),
                1e-12);
        Design reduced = Samples.design(Fixtures.plantOf(lee), "lqr Q=5,4,1 R=1 reduce=2");
        Oracle.assertNear(verifiedGain(lee), reduced.controller().law().k(), 1e-12);
        assertEquals(
                costs.get("optimal").get("traceP").number(), reduced.figures().get("optimalCost"), 1e-8);
        for (String key : List.of("meanCostRatio", "worstCostRatio")) {
            assertEquals(
                    costs.get("reducedCorrectQ1").get(key).number(),
                    reduced.figures().get(key),
                    1e-8);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"el-ghezawi-1", "el-ghezawi-2"})
    void elGhezawisEigenvectorsGiveHisGain(String id) {
        Node paper = Fixtures.paperCase(id);
        List<List<Optional<Complex>>> vectors = paper.get("request").get("eigenvectors").list().stream()
                .map(v -> Fixtures.complexes(v).stream().map(Optional::of).toList())
                .toList();
        Design design = Synthesis.design(
                Fixtures.plantOf(paper), request(paper).eigenvectors(vectors).build());
        Oracle.assertNear(verifiedGain(paper), design.controller().law().k(), 1e-9);
        assertTrue(design.figures().get("eigenvectorMiss") < 1e-7);
    }

    @Test
    void theF100SharesItsPolesAmongItsInputs() {
        Node f100 = Fixtures.paperCase("f100-distributed");
        List<List<Complex>> shares = f100.get("request").get("polesByInput").list().stream()
                .map(Fixtures::complexes)
                .toList();
        Design design = Synthesis.design(
                Fixtures.plantOf(f100),
                Samples.stateFeedback().polesByInput(shares).build());
        Oracle.assertNear(verifiedGain(f100), design.controller().law().k(), 1e-7);
    }

    @Test
    void theBoilersTransferFunctionAndResponseMatch() {
        Node transfer = Fixtures.paperCase("boiler-transfer-function");
        Analysis boiler = Synthesis.analyze(Fixtures.plantOf(transfer));
        Analysis.Ratio ratio = boiler.transfer().get(0).get(0);
        Oracle.assertRelative(
                transfer.get("verified").get("numerator").numbers(),
                ratio.numerator().stream().mapToDouble(x -> x).toArray(),
                1e-12);
        Oracle.assertRelative(
                transfer.get("verified").get("denominator").numbers(),
                ratio.denominator().stream().mapToDouble(x -> x).toArray(),
                1e-12);
        List<Complex> values = Fixtures.complexes(
                Fixtures.paperCase("boiler-frequency-response").get("verified").get("values"));
        for (int i = 0; i < values.size(); i++) {
            Complex found =
                    boiler.response(List.of(Math.pow(10, i))).get(0).get(0).get(0);
            assertEquals(0, found.minus(values.get(i)).abs() / values.get(i).abs(), 1e-8);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "f100-single-input, 0, 0, 1e-10",
        "f100-output-feedback, 0, 0, 1e-10",
        "boiler-compensator, 4, 2, 1e-4",
        "misra-decentralized-1, 0, 0, 1e-10",
        "misra-decentralized-2, '0,2', 0, 1e-10"
    })
    void outputFeedbackPlacesTheThesisPoles(String id, String order, int dropped, double tolerance) {
        Node paper = Fixtures.paperCase(id);
        Plant plant = Fixtures.plantOf(paper);
        List<Complex> poles =
                request(paper).build().poles().stream().skip(dropped).toList();
        Law law = Synthesis.design(
                        plant, Samples.flags("order=" + order).poles(poles).build())
                .controller()
                .law();
        assertEquals(0, Oracle.poleError(plant, law, poles), tolerance);
        assertTrue(Oracle.isHurwitz(Oracle.polynomial(plant, law)));
    }

    @Test
    void theBoilersCompensatorIsQuieterThanTheThesis() {
        Node paper = Fixtures.paperCase("boiler-compensator");
        Plant plant = Fixtures.plantOf(paper);
        List<Complex> poles = request(paper).build().poles();
        Node thesis = paper.get("verified");

        Law law = Synthesis.design(plant, Samples.flags("order=6").poles(poles).build())
                .controller()
                .law();

        assertEquals(0, Oracle.poleError(plant, law, poles), 1e-9);
        double theirs = noiseGain(
                plant,
                thesis.get("J").matrix(),
                thesis.get("H").matrix(),
                thesis.get("F").matrix(),
                thesis.get("G").matrix());
        assertEquals(1.5e5, theirs, 5e3);
        double ours = noiseGain(plant, law.k(), law.h(), law.f(), law.g());
        assertTrue(ours < theirs, "noise gain " + ours);
    }

    /** Sweeps the response from noise on y to u = -K y - H z, where z' = F z + G y. */
    private static double noiseGain(Plant plant, Matrix k, Matrix h, Matrix f, Matrix g) {
        Matrix output = k.times(plant.c()).beside(h);
        Matrix a = plant.a()
                .beside(Matrix.zeros(plant.a().rows(), f.rows()))
                .minus(plant.b().times(output))
                .above(g.times(plant.c()).beside(f));
        Matrix b = plant.b().times(k).times(-1).above(g);
        int n = a.rows();
        double peak = Dense.norm2(k);
        for (double omega = 1e-3; omega < 1e4; omega *= 1.1) {
            Matrix turn = Matrix.identity(n).times(omega);
            Matrix x = Dense.solve(
                    a.times(-1).beside(turn.times(-1)).above(turn.beside(a.times(-1))),
                    b.above(b.times(0)),
                    "on a pole");
            Matrix re = output.times(x.block(0, 0, n, b.columns())).plus(k);
            Matrix im = output.times(x.block(n, 0, n, b.columns()));
            peak = Math.max(peak, Dense.norm2(re.beside(im.times(-1)).above(im.beside(re))));
        }
        return peak;
    }

    @Test
    void jordanBlocksByOutputFeedbackFollowRosenbrock() {
        Node deadbeat = Fixtures.paperCase("constructed-deadbeat-2-2");
        Controller textbook =
                Samples.design(Fixtures.plantOf(deadbeat), "jordan=0:2,2").controller();
        Oracle.assertNear(verifiedGain(deadbeat), textbook.law().k(), 1e-12);
        assertTrue(assertThrows(RefusedException.class, textbook::requireTiming)
                .getMessage()
                .contains("--delay 1"));
        Plant other = Fixtures.plantOf(Fixtures.paperCase("constructed-rosenbrock-refusal"));
        Samples.assertRefused(other, "jordan=0:2,2", "Rosenbrock");
        Matrix k = Samples.design(other, "jordan=0:3,1").controller().law().k();
        Matrix closed = other.a()
                .minus(other.b()
                        .times(Dense.solve(Dense.shifted(k.times(other.d()), 1), k, ""))
                        .times(other.c()));
        assertTrue(closed.times(closed).norm() > 1e-3);
        assertEquals(0, closed.times(closed).times(closed).norm(), 1e-10);
    }

    @Test
    void theThesisFixedModesHaveTheirVerdictsAndMargins() {
        Plant first = Fixtures.plantOf(Fixtures.paperCase("misra-fixed-modes-1"));
        Analysis.Decentralization fixed = Synthesis.analyze(first, 5e-3).decentralization(List.of());
        assertEquals(1, fixed.fixedModes().size());
        assertEquals(1.999617252, fixed.fixedModes().get(0).value().re(), 1e-8);
        assertEquals(0.0002504, fixed.fixedModes().get(0).margin(), 1e-7);
        assertTrue(fixed.fixedModes().get(0).inputSide().contains(2));
        assertEquals(1, fixed.links().size());
        Analysis.Decentralization asExact = Synthesis.analyze(first).decentralization(List.of());
        assertEquals(
                List.of(0, 1),
                List.of(asExact.fixedModes().size(), asExact.nearlyFixed().size()));

        Plant second = Fixtures.plantOf(Fixtures.paperCase("misra-fixed-modes-2"));
        for (Analysis analysis : List.of(Synthesis.analyze(second), Synthesis.analyze(second, 1e-8))) {
            assertEquals(List.of(), analysis.decentralization(List.of()).fixedModes());
            assertTrue(analysis.decentralization(List.of()).nearlyFixed().stream()
                    .anyMatch(mode -> Math.abs(mode.value().re() - 8) < 1e-6));
        }
    }

    @Test
    void theF100FromOneInputHasTheThesisGain() {
        Node f100 = Fixtures.paperCase("f100-single-input");
        Design design = Synthesis.design(
                Fixtures.plantOf(f100), request(f100).inputs(List.of(0)).build());
        Matrix k = design.controller().law().k();
        assertEquals(48.30, k.norm(), 0.005);
        Oracle.assertNear(verifiedGain(f100).block(0, 0, 1, 16).above(Matrix.zeros(4, 16)), k, 1e-8);
        assertTrue(design.poleError() <= 1e-11, "error " + design.poleError());
    }
}
