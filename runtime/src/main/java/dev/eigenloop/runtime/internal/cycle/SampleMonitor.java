package dev.eigenloop.runtime.internal.cycle;

import dev.eigenloop.runtime.internal.engine.SignalLimits;
import dev.eigenloop.runtime.internal.hot.HotPath;
import dev.eigenloop.runtime.internal.link.Sample;
import dev.eigenloop.runtime.state.Cause;
import java.util.Arrays;

/** Decides whether a sample is fit to act on. */
@HotPath
final class SampleMonitor {
    /** The measurement that the last verdict is about. */
    int signal;

    private final double[] last;
    private final long[] unchanged;
    private final int missLimit;
    private int missExcess;

    SampleMonitor(int measurements, int watchdogPeriods) {
        last = new double[measurements];
        unchanged = new long[measurements];
        missLimit = 2 * watchdogPeriods;
    }

    void restart() {
        Arrays.fill(last, Double.NaN);
        missExcess = 0;
    }

    Cause checkLink(Sample sample) {
        signal = sample.troubleSignal;
        if (sample.trouble != Cause.NONE) {
            return sample.trouble;
        }
        // Misses less hits. An occasional command keeps the watchdog quiet, but the loop is not the one designed.
        missExcess = Math.max(0, missExcess + 2 * sample.missed - 1 - sample.lost);
        return missExcess > missLimit ? Cause.TOO_MANY_MISSED : Cause.NONE;
    }

    /** Returns what the board reports that forbids arming. Trouble that an earlier run left behind does not. */
    Cause checkBoard(Sample sample) {
        if (sample.boardRefuses() || sample.sensorFailed()) {
            signal = sample.troubleSignal;
            return sample.trouble;
        }
        signal = Math.max(0, sample.unzeroed);
        return sample.unzeroed >= 0 ? Cause.NOT_ZEROED : Cause.NONE;
    }

    Cause checkSignals(Sample sample, SignalLimits limits) {
        if (sample.boardRefuses() || sample.unzeroed >= 0) {
            signal = sample.boardRefuses() ? sample.troubleSignal : sample.unzeroed;
            return sample.boardRefuses() ? sample.trouble : Cause.NOT_ZEROED;
        }
        double[] measured = sample.measured;
        for (signal = 0; signal < measured.length; signal++) {
            double value = measured[signal];
            unchanged[signal] = value == last[signal] ? unchanged[signal] + 1 : 0;
            last[signal] = value;
            if (signal == sample.offTable) {
                return Cause.SIGNAL_OFF_TABLE;
            }
            if (!limits.admits(signal, value)) {
                return Double.isFinite(value) ? Cause.SIGNAL_LIMIT : Cause.SIGNAL_NOT_FINITE;
            }
            if ((double) unchanged[signal] >= limits.pace(signal)) {
                return Cause.SIGNAL_STUCK;
            }
        }
        signal = 0;
        return Cause.NONE;
    }
}
