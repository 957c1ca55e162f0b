package dev.eigenloop.runtime.law;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.internal.text.Text;

/**
 * When a sampled loop acts.
 *
 * @param period seconds between samples
 * @param delay whole periods from a sample to its command taking effect; 0 applies a command on arrival
 * @param algebraic true for a textbook design, in which each y = C x + D u sees the u that is computed from it; no
 *     sampled loop can do that, so such a design can be studied but not run
 */
public record Timing(double period, int delay, boolean algebraic) {
    public static final int MAX_DELAY = 4;

    public Timing {
        if (!(period > 0 && Double.isFinite(period))) {
            throw new BadInputException("the rate and the period must be positive and finite");
        }
        if (delay < 0 || delay > MAX_DELAY) {
            throw new BadInputException("the delay must be 0 to " + MAX_DELAY + " periods, not " + delay);
        }
    }

    public Timing(double period, int delay) {
        this(period, delay, false);
    }

    /** Returns the rate in Hz. */
    public double rate() {
        return 1 / period;
    }

    /** Returns the number of periods that cover {@code seconds}. */
    public long periodsIn(double seconds) {
        // The margin keeps 0.3 / 0.1 from rounding up to 4.
        return (long) Math.ceil(seconds / period - 1e-6);
    }

    @Override
    public String toString() {
        return Text.number(rate()) + " Hz with " + Text.count(delay, "period") + " of delay";
    }
}
