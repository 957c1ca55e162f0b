package dev.eigenloop.synth.model;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;

/**
 * What a design should do; each part is a flag of {@code eigenloop design}. Indices start at 0. Make one with
 * {@link #builder}.
 *
 * @param feedback empty for the default: output feedback if the plant has C, and else state feedback
 * @param inputs the inputs to use; empty for all
 * @param order the controller's states besides integrators; empty for the fewest that meet the goal
 * @param track the outputs that get setpoints, by name or by number from 1; empty for the first that can follow one
 * @param poles in the z-plane for a plant with dt, and else in the s-plane
 * @param rate samples a second; empty for a continuous design or a plant with dt
 * @param tolerance the largest relative pole error that is accepted
 */
public record DesignRequest(
        Optional<Feedback> feedback,
        List<Integer> inputs,
        OptionalInt order,
        boolean integral,
        List<String> track,
        List<Complex> poles,
        OptionalDouble rate,
        OptionalInt delay,
        double tolerance) {

    /** What the controller measures. */
    public enum Feedback {
        STATE,
        OUTPUT
    }

    public DesignRequest {
        inputs = List.copyOf(inputs);
        track = List.copyOf(track);
        poles = List.copyOf(poles);
    }

    public static Builder builder() {
        return new Builder();
    }

    /** Collects the parts of a request; see {@link DesignRequest} for each. */
    public static final class Builder {
        private Optional<Feedback> feedback = Optional.empty();
        private List<Integer> inputs = List.of();
        private OptionalInt order = OptionalInt.empty();
        private boolean integral;
        private List<String> track = List.of();
        private List<Complex> poles = List.of();
        private OptionalDouble rate = OptionalDouble.empty();
        private OptionalInt delay = OptionalInt.empty();
        private double tolerance = 1e-3;

        private Builder() {}

        public Builder feedback(Feedback value) {
            feedback = Optional.of(value);
            return this;
        }

        public Builder inputs(List<Integer> value) {
            inputs = value;
            return this;
        }

        public Builder order(OptionalInt value) {
            order = value;
            return this;
        }

        public Builder integral(boolean value) {
            integral = value;
            return this;
        }

        public Builder track(List<String> value) {
            track = value;
            return this;
        }

        public Builder poles(List<Complex> value) {
            poles = value;
            return this;
        }

        public Builder rate(double hertz) {
            rate = OptionalDouble.of(hertz);
            return this;
        }

        public Builder delay(int periods) {
            delay = OptionalInt.of(periods);
            return this;
        }

        public Builder tolerance(double value) {
            tolerance = value;
            return this;
        }

        public DesignRequest build() {
            return new DesignRequest(feedback, inputs, order, integral, track, poles, rate, delay, tolerance);
        }
    }
}
