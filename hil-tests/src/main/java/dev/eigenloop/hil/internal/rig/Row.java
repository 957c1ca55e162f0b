package dev.eigenloop.hil.internal.rig;

import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.synth.model.Plant;
import java.util.List;
import java.util.stream.Stream;

/** One period of a rig: the signals when the sample was taken, and the inputs that were applied from then on. */
public final class Row {
    /** Periods since the plant was first commanded. */
    public final long index;

    public final long nanos;
    /** What the sensors reported, faults included, before rounding for the wire. */
    public final double[] sensed;

    public final double[] states;
    public final double[] outputs;
    public final double[] inputs;

    Row(long index, long nanos, double[] sensed, double[] states, double[] outputs, double[] inputs) {
        this.index = index;
        this.nanos = nanos;
        this.sensed = sensed;
        this.states = states;
        this.outputs = outputs;
        this.inputs = inputs;
    }

    /** Returns a plant's signals in the order of {@link #value}. */
    public static List<Signal> signals(Plant plant) {
        return Stream.of(plant.inputs(), plant.outputs(), plant.states())
                .flatMap(List::stream)
                .toList();
    }

    public double value(int signal) {
        int output = signal - inputs.length;
        return output < 0
                ? inputs[signal]
                : output < outputs.length ? outputs[output] : states[output - outputs.length];
    }

    public double seconds() {
        return nanos / 1e9;
    }
}
