package dev.eigenloop.synth.model;

import dev.eigenloop.runtime.error.BadInputException;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * Settles what a script or a saved workspace leaves open.
 *
 * @param name the variable that holds the plant, its matrices such as "A,B,C", or an expression such as "G1*G2"; "G:12" is the G of line 12
 * @param discrete whether bare matrices are discrete
 * @param period the period in seconds, where the file has none; it makes bare matrices discrete
 */
public record ModelChoice(Optional<String> name, Optional<Boolean> discrete, OptionalDouble period) {
    /** Leaves all to the file. */
    public static final ModelChoice AUTOMATIC =
            new ModelChoice(Optional.empty(), Optional.empty(), OptionalDouble.empty());

    public ModelChoice {
        if (period.isPresent()
                && (!(period.getAsDouble() > 0 && Double.isFinite(period.getAsDouble())) || !discrete.orElse(true))) {
            throw new BadInputException("--period must be above 0, and does not go with --continuous");
        }
        discrete = period.isPresent() ? Optional.of(true) : discrete;
    }
}
