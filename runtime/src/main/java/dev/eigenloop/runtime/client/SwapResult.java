package dev.eigenloop.runtime.client;

import dev.eigenloop.runtime.state.Cause;

/**
 * How a swap ended.
 *
 * @param tried whether there was a trial; there is none while the loop is not armed
 * @param cause {@link Cause#NONE} if the controller was accepted, and else why the previous one is back
 * @param reason the cause in words
 */
public record SwapResult(boolean tried, Cause cause, String reason) {
    public boolean accepted() {
        return cause == Cause.NONE;
    }
}
