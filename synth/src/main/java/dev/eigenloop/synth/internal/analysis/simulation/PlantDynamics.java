package dev.eigenloop.synth.internal.analysis.simulation;

import java.util.Map;

/** A plant that moves in time. All values are absolute. */
public interface PlantDynamics {
    double[] states();

    /** Returns the states while these inputs are held. Only those of an algebraic equation depend on them. */
    default double[] states(double[] inputs) {
        return states();
    }

    /** Returns the outputs while these inputs are held. */
    double[] outputs(double[] inputs);

    /** Moves on with the inputs held. */
    void advance(double[] inputs, double seconds);

    /** Gives the parameters these values from now on. Only equations have any. */
    default void setParameters(Map<String, Double> parameters) {}

    /** A plant with no dead time, whose past is all in its state. */
    interface Undelayed extends PlantDynamics {
        /** Returns all that it remembers of the past, in a form of its own. */
        double[] memory();

        /** Takes on the {@link #memory} of another of the same plant. */
        void recall(double[] memory);
    }
}
