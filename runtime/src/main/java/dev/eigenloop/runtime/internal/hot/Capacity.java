package dev.eigenloop.runtime.internal.hot;

/** The sizes that the runtime allocates at start. */
@HotPath
public final class Capacity {
    public static final int STATES = 64;
    public static final int MEASUREMENTS = 64;
    public static final int ACTUATORS = 32;
    /** No more outputs can follow setpoints than there are actuators. */
    public static final int SETPOINTS = ACTUATORS;

    private Capacity() {}
}
