package dev.eigenloop.synth.internal.plant.script;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** How a value came about: a step of the script, and the origins of what went into it. Each is equal only to itself. */
public final class Origin {
    /** The step of an assignment. Any other is the name of a function or the sign of an operator. */
    public static final String ASSIGNED = "=";

    /** The step of a statement that was passed over. */
    public static final String PASSED_OVER = "?";

    /** The step of a variable that a load of unnamed variables may have replaced. */
    public static final String MAYBE_LOADED = "load?";

    public final String step;

    /** The variable that was assigned, if this is an assignment. */
    public final String name;

    public final List<Origin> parents;

    /** Whether any later statement has read it. */
    boolean read;

    public Origin(String step, String name, List<Origin> parents) {
        this.step = step;
        this.name = name;
        this.parents = parents;
    }

    public boolean wasRead() {
        return read;
    }

    /** Returns this and all that it was computed from. */
    public Set<Origin> lineage() {
        Set<Origin> found = new HashSet<>(List.of(this));
        for (Deque<Origin> open = new ArrayDeque<>(found); !open.isEmpty(); ) {
            open.pop().parents.stream().filter(found::add).forEach(open::push);
        }
        return found;
    }

    /** Returns the step that computed it, past any plain assignments. */
    public Origin computation() {
        Origin origin = this;
        while (origin.step.equals(ASSIGNED) && origin.parents.size() == 1) {
            origin = origin.parents.get(0);
        }
        return origin;
    }
}
