package dev.eigenloop.runtime.internal.link;

import dev.eigenloop.runtime.internal.hot.HotPath;
import dev.eigenloop.runtime.state.Cause;

/** One sample, filled in place by a {@link Link}. Values are absolute, in the plant's units. */
@HotPath
public final class Sample {
    public final double[] measured;
    /** What the actuators really held when the sample was taken. */
    public final double[] held;
    /** The tick of this sample, counted from the start of the connection. */
    public long tick;
    /** Samples that never came, between the last one and this one. */
    public int lost;
    /** Ticks that had no command in time, since the last sample. */
    public int missed;
    /** Why the outputs have been made safe during this run, or why the link was lost. */
    public Cause trouble = Cause.NONE;

    /** The measurement that {@link #trouble} is about, if it is about one. */
    public int troubleSignal;

    /** An encoder that has no zero, or -1. */
    public int unzeroed = -1;

    /** A sensor whose reading lies beyond its calibration table, and whose value is NaN, or -1. */
    public int offTable = -1;

    public long arrivalNanos;

    public Sample(int measurements, int actuators) {
        measured = new double[measurements];
        held = new double[actuators];
    }

    /** Tells whether the trouble is a sensor's, which a loop that is not armed reports too. */
    public boolean sensorFailed() {
        return trouble == Cause.ENCODER_SKIPPED || trouble == Cause.ENCODER_OVERLOAD || busFailed();
    }

    /** Tells whether the board says that it will not drive, whatever became of an earlier run. */
    public boolean boardRefuses() {
        return trouble == Cause.EMERGENCY_STOP || trouble == Cause.LIMIT_SWITCH || busFailed();
    }

    private boolean busFailed() {
        return trouble == Cause.SENSOR_SILENT || trouble == Cause.BUS_STUCK || trouble == Cause.MAGNET_LOST;
    }
}
