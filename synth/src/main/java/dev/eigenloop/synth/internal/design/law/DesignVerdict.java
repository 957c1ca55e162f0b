package dev.eigenloop.synth.internal.design.law;

import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.synth.model.Design;
import java.util.List;
import java.util.Optional;

/**
 * A design and its verdict.
 *
 * @param failure why the design must not be used, if so
 * @param candidate what was verified
 */
public record DesignVerdict(Design design, Optional<String> failure, CandidateLaw candidate) {

    /** The margin of a law on the outputs is worth this much pole error. */
    private static final double ACCURATE_FOR_MARGIN = 1e-6;

    /** Returns the design, or throws its failure. */
    public Design verified() {
        if (failure.isPresent()) {
            throw new RefusedException(failure.get());
        }
        return design;
    }

    /** Returns the same loop's verdict, for a method that adds to the controller's origin and makes checks of its own. */
    public DesignVerdict amended(Controller controller, List<String> warnings, Optional<String> newFailure) {
        return new DesignVerdict(
                new Design(
                        controller,
                        design.method(),
                        design.poles(),
                        design.sPoles(),
                        design.placed(),
                        design.poleError(),
                        design.errorFloor(),
                        design.noiseGain(),
                        design.figures(),
                        List.copyOf(warnings),
                        design.margins(),
                        design.actuatorNoise(),
                        design.matrices()),
                newFailure,
                candidate);
    }

    /** A method that is second choice must be far more accurate to win. */
    boolean beats(DesignVerdict earlier) {
        if (failure.isEmpty() != earlier.failure.isEmpty()) {
            return failure.isEmpty();
        }
        if (failure.isEmpty()
                && candidate.structure() != CandidateLaw.Structure.STATE_FEEDBACK
                && earlier.design.poleError() <= ACCURATE_FOR_MARGIN
                && diskMargin() < 0.9 * earlier.diskMargin()) {
            return false;
        }
        return design.poleError() < earlier.design.poleError() / (failure.isEmpty() ? 10 : 1);
    }

    private double diskMargin() {
        return design.figures().getOrDefault("diskMargin", 0.0);
    }
}
