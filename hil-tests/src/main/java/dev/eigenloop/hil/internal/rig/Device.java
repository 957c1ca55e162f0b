package dev.eigenloop.hil.internal.rig;

import java.util.Optional;
import java.util.function.Consumer;

/** A board as a rig drives it: virtual, or real firmware in an emulator. Values are in the plant's units. */
public interface Device extends AutoCloseable {
    /** One configuration by a host; the number tells it from the last. */
    record Setup(long number, long periodNanos, int delay) {}

    /** Makes a device that sends its frames to {@code transmit}. */
    @FunctionalInterface
    interface Maker {
        Device make(Consumer<byte[]> transmit);
    }

    Optional<Setup> setup();

    /** Gives the baud rate of the host's port, or 0 while it is closed. */
    void setPort(int baud);

    /** Lets a board that is starting catch up with real time, and tells whether it still is starting. */
    boolean boot();

    /** Returns 0 while the host has no port to open. Each new port has a new number. */
    default long attachment() {
        return 1;
    }

    /** Gives the specific forces and the rates, each along x, y and z, at the next tick; NaN where the plant does not say. */
    default void feel(double[] motion) {}

    /** Tells whether it needs to know how the plant moves between two samples. */
    default boolean followsMotion() {
        return false;
    }

    /** Gives the readings at some share of the way to the next tick. */
    default void passThrough(double share, double[] readings) {}

    /** Applies the command that is due, unless that is part of {@link #sample}. */
    void beginTick();

    /** Samples these readings at the next tick, and sends them. */
    void sample(double[] readings);

    void receive(byte[] bytes);

    double[] outputs();

    boolean isDriving();

    /** Tells whether the host has sent a command since the last configuration, as opposed to asking for safe outputs. */
    boolean wasCommanded();

    /** Resets the board, and keeps it from running. */
    void powerOff();

    void powerOn();

    /** Returns what only a real firmware has. */
    default Optional<Firmware> firmware() {
        return Optional.empty();
    }

    @Override
    default void close() {}

    /** The parts of a board that only firmware in an emulator has. */
    interface Firmware {
        void pressEmergencyStop(boolean pressed);

        /** Puts noise on an encoder's pin A or, with no name, on the emergency stop. */
        void chatter(String signal, double edgesPerSecond, double seconds);

        /** Works the rig's first limit switch. */
        void reachLimit(boolean reached);

        /** Connects or disconnects the chip on I2C that measures a signal. */
        void plugSensor(String signal, boolean in);

        /** Holds SDA low, or lets it go. */
        void stickBus(boolean stuck);

        /** Hangs the main loop, with interrupts still on. */
        void hang();

        /** Returns the spread of the sampling instants about a perfect clock, in seconds. */
        double samplingJitter();
    }
}
