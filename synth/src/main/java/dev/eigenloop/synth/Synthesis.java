package dev.eigenloop.synth;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.synth.files.DesignFile;
import dev.eigenloop.synth.internal.design.Attempt;
import dev.eigenloop.synth.model.Design;
import dev.eigenloop.synth.model.DesignRequest;
import dev.eigenloop.synth.model.Plant;

/** Designs controllers. Each method throws {@link BadInputException} or {@link RefusedException} with the cause. */
public final class Synthesis {
    private Synthesis() {}

    /** Returns a design whose closed loop has been recomputed from its own numbers and meets the request. */
    public static Design design(Plant plant, DesignRequest request) {
        return Attempt.of(plant.name(), plant, request).verified();
    }

    /** Returns the design that a file asks for, under the file's name. */
    public static Design design(DesignFile file) {
        return Attempt.of(file.name(), file.plant(), file.request()).verified();
    }
}
