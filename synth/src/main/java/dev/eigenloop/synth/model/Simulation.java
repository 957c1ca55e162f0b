package dev.eigenloop.synth.model;

import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.matrix.Matrix;
import java.util.List;
import java.util.Map;

/**
 * A closed loop's response. Values are absolute.
 *
 * @param step the seconds from one row to the next
 * @param outputValues a row for each instant from 0, and a column for each of {@code outputs}
 * @param inputValues the same for the inputs, each applied from that instant on
 * @param setpoints the setpoints that were stepped to, by name
 * @param warnings what would have happened on a real loop, such as a limit that trips
 */
public record Simulation(
        double step,
        List<Signal> outputs,
        Matrix outputValues,
        List<Signal> inputs,
        Matrix inputValues,
        Map<String, Double> setpoints,
        List<String> warnings) {}
