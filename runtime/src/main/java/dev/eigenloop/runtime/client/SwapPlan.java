package dev.eigenloop.runtime.client;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.internal.text.Text;

/**
 * How a swap is made and watched.
 *
 * @param trialSeconds how long the previous controller stands by, and up to four times that while the commands swing
 *     ever more; 0 for no trial
 * @param envelope how far a measurement may move in the trial, as a share of the way from where it is to its limit
 * @param fadeSeconds the time over which any step in the command is spread
 */
public record SwapPlan(double trialSeconds, double envelope, double fadeSeconds) {
    public static final double DEFAULT_ENVELOPE = 0.5;

    public SwapPlan {
        if (!(trialSeconds >= 0 && fadeSeconds >= 0 && Double.isFinite(trialSeconds + fadeSeconds))) {
            throw new BadInputException("the trial and the fade must last 0 seconds or more");
        }
        if (!(envelope > 0 && envelope <= 1)) {
            throw new BadInputException("the envelope must be above 0 and at most 1, not " + Text.number(envelope));
        }
    }

    /** Returns a plan with the default envelope, whose fade takes a fifth of the trial. */
    public static SwapPlan withTrial(double seconds) {
        return new SwapPlan(seconds, DEFAULT_ENVELOPE, seconds / 5);
    }
}
