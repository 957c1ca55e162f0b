package dev.eigenloop.runtime.internal.cycle;

import dev.eigenloop.runtime.internal.engine.Ranges;
import dev.eigenloop.runtime.internal.engine.Regulator;
import dev.eigenloop.runtime.internal.hot.HotPath;
import dev.eigenloop.runtime.state.Cause;
import java.util.Arrays;

/** Watches a new law for a while, so that it can be undone before a limit trips. */
@HotPath
final class Trial {
    private static final int FEWEST_SATURATED_SAMPLES = 5;

    /** The measurement or actuator that the last verdict is about. */
    int signal;

    private final double[] low;
    private final double[] high;
    private final long[] saturationExcess;
    private long saturationLimit;
    private long remaining;

    Trial(int measurements, int actuators) {
        low = new double[measurements];
        high = new double[measurements];
        saturationExcess = new long[actuators];
    }

    /** Sets each measurement's envelope to reach {@code fraction} of the way from its present value to its limits. */
    void begin(long samples, double fraction, double[] measured, Ranges limits) {
        remaining = samples;
        saturationLimit = Math.max(FEWEST_SATURATED_SAMPLES, samples / 10);
        Arrays.fill(saturationExcess, 0);
        for (int i = 0; i < measured.length; i++) {
            low[i] = measured[i] + fraction * (limits.min(i) - measured[i]);
            high[i] = measured[i] + fraction * (limits.max(i) - measured[i]);
        }
    }

    /** Judges a sample together with the command before it. */
    Cause check(double[] measured, Regulator regulator) {
        remaining--;
        for (signal = 0; signal < measured.length; signal++) {
            if (measured[signal] < low[signal] || measured[signal] > high[signal]) {
                return Cause.ENVELOPE;
            }
        }
        for (signal = 0; signal < saturationExcess.length; signal++) {
            // Samples at a limit less samples off it, so that swinging from limit to limit counts too.
            saturationExcess[signal] = Math.max(0, saturationExcess[signal] + (regulator.isSaturated(signal) ? 1 : -1));
            if (saturationExcess[signal] >= saturationLimit) {
                return Cause.SATURATION;
            }
        }
        signal = 0;
        return Cause.NONE;
    }

    boolean isOver() {
        return remaining <= 0;
    }
}
