package dev.eigenloop.synth.model;

import java.util.List;

/** A controller that drives some inputs from some outputs and talks to no other. Indices start at 0. */
public record Station(List<Integer> inputs, List<Integer> outputs) {
    public Station {
        inputs = List.copyOf(inputs);
        outputs = List.copyOf(outputs);
    }
}
