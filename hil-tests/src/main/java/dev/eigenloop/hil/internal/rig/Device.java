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

        /** Hangs the main loop, with interrupts still on. */
        void hang();

        /** Returns the spread of the sampling instants about a perfect clock, in seconds. */
        double samplingJitter();
    }
}
