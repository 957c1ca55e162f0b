package dev.eigenloop.synth.internal.design;

import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.synth.model.Design;
import dev.eigenloop.synth.model.DesignRequest;
import dev.eigenloop.synth.model.Plant;
import java.util.Optional;

/**
 * A design and its verdict.
 *
 * @param failure why the design must not be used, if so
 */
public record Attempt(Design design, Optional<String> failure) {
    /** Designs, and verifies the result from the numbers that would be exported. */
    public static Attempt of(String name, Plant plant, DesignRequest request) {
        Brief brief = Brief.of(plant, request);
        DesignRequest.Feedback byDefault =
                plant.hasOutputs() ? DesignRequest.Feedback.OUTPUT : DesignRequest.Feedback.STATE;
        if (request.feedback().orElse(byDefault) == DesignRequest.Feedback.OUTPUT) {
            throw new RefusedException((request.feedback().isEmpty() ? "the plant has C, which asks for" : "this is")
                    + " output feedback, and this version designs only state feedback; if every state is measured,"
                    + " give --feedback state");
        }
        return Verification.of(name, brief, StateFeedbackDesign.draft(brief));
    }

    /** Returns the design, or throws its failure. */
    public Design verified() {
        if (failure.isPresent()) {
            throw new RefusedException(failure.get());
        }
        return design;
    }
}
