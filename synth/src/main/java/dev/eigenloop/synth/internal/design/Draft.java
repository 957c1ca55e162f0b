package dev.eigenloop.synth.internal.design;

import dev.eigenloop.runtime.law.Law;
import java.util.List;

/**
 * A law that is not yet verified.
 *
 * @param measuredStates the states that the law measures; empty if it measures the outputs
 * @param setpoints the outputs that have setpoints
 * @param aim what the law is meant to do
 * @param delayPoles how many more poles it should have at z = 0
 */
record Draft(Law law, List<Integer> measuredStates, List<Integer> setpoints, Aim aim, int delayPoles) {}
