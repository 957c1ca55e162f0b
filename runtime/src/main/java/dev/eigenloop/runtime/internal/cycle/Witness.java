package dev.eigenloop.runtime.internal.cycle;

import dev.eigenloop.runtime.internal.hot.ColdPath;
import dev.eigenloop.runtime.state.Cause;
import dev.eigenloop.runtime.state.LoopState;

/** Hears of a loop's changes of state. It is never called while the outputs are driven, so it may allocate. */
@FunctionalInterface
public interface Witness {
    /** Called just before the loop is armed, and just after it has entered any state that is not armed. */
    @ColdPath
    void entered(LoopState state, Cause cause, int signal);
}
