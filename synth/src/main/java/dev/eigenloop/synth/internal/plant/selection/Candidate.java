package dev.eigenloop.synth.internal.plant.selection;

import dev.eigenloop.synth.internal.plant.lti.LinearModel;
import dev.eigenloop.synth.internal.plant.lti.StateModel;
import dev.eigenloop.synth.internal.plant.script.Origin;
import dev.eigenloop.synth.internal.plant.script.Traced;
import dev.eigenloop.synth.internal.plant.script.Value;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Something that may be the plant.
 *
 * @param variables the variable that holds it, or those of its matrices or polynomials
 * @param model a model, or what is unknown; bare matrices have no period yet
 * @param dynamics the origin of its A or its denominator, or else of the model itself
 * @param uses what the script does with its matrices
 */
record Candidate(Kind kind, List<String> variables, int line, Traced model, Origin dynamics, Set<Use> uses) {
    /** From the surest to the least sure. */
    enum Kind {
        OBJECT,
        USED,
        NAMED
    }

    enum Use {
        CONTINUOUS,
        DISCRETE,
        /** A root locus is drawn alike in s and in z. */
        ROOT_LOCUS,
        DESIGN
    }

    String name() {
        return variables.get(0);
    }

    Optional<LinearModel> system() {
        return model.value() instanceof Value.Model known ? Optional.of(known.system()) : Optional.empty();
    }

    Optional<StateModel> states() {
        return system().filter(StateModel.class::isInstance).map(StateModel.class::cast);
    }

    Candidate with(Set<Use> otherUses) {
        return new Candidate(kind, variables, line, model, dynamics, otherUses);
    }

    /** Tells whether another comes of the same statement, in a loop or a function. */
    boolean isMadeAgainAs(Candidate other) {
        return !is(other) && name().equals(other.name()) && line == other.line;
    }

    /** Tells whether this is the very same one. */
    boolean is(Candidate other) {
        return model.origin().equals(other.model.origin());
    }
}
