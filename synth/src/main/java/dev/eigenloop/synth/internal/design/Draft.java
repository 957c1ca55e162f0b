package dev.eigenloop.synth.internal.design;

import dev.eigenloop.runtime.law.Law;
import dev.eigenloop.synth.model.Complex;
import java.util.List;

/**
 * A law that is not yet verified.
 *
 * @param measuredStates the states that the law measures; empty if it measures the outputs
 * @param setpoints the outputs that have setpoints
 * @param wanted the poles that the law aims at
 * @param delayPoles how many more it should have at z = 0
 */
record Draft(
        Law law,
        String method,
        List<Integer> measuredStates,
        List<Integer> setpoints,
        List<Complex> wanted,
        int delayPoles,
        List<String> warnings) {}
