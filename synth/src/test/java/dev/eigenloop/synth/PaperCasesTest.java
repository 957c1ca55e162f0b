package dev.eigenloop.synth;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.runtime.internal.document.Node;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.model.Design;
import dev.eigenloop.synth.model.DesignRequest;
import java.util.List;
import org.junit.jupiter.api.Test;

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
