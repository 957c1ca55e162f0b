package dev.eigenloop.bridge.internal.protocol;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The CONFIGURE message: how the host wants the board to run.
 *
 * @param watchdog periods that a command may be held before the outputs go safe
 * @param sensors the board's sensor channels that samples carry, in order
 * @param actuators the board's actuator channels that commands carry, in order
 * @param safe each of those actuators' safe value
 */
public record Configuration(
        long periodNanos, int delay, int watchdog, List<Integer> sensors, List<Integer> actuators, List<Double> safe) {
    /** Half the range of a tick on the wire. */
    public static final int MAX_WATCHDOG = 32_767;

    public static final double MAX_PERIOD_SECONDS = 65_535;
    private static final long NANOS = 1_000_000_000;

    public void write(BoardDescription board, FrameWriter frame) {
        writePeriod(periodNanos, frame);
        frame.put(delay, 1);
        frame.put(watchdog, 2);
        frame.put(sensors.size(), 1);
        sensors.forEach(channel -> frame.put(channel, 1));
        frame.put(actuators.size(), 1);
        for (int i = 0; i < actuators.size(); i++) {
            frame.put(actuators.get(i), 1);
            board.actuators().get(actuators.get(i)).write(safe.get(i), frame);
        }
    }

    /** Reads a configuration, unless it is cut short or names a channel that the board lacks. */
    public static Optional<Configuration> read(BoardDescription board, FrameReader frame) {
        long period = readPeriod(frame);
        int delay = frame.take(1);
        int watchdog = frame.take(2);
        List<Integer> sensors = new ArrayList<>();
        for (int left = frame.take(1); left > 0; left--) {
            sensors.add(frame.take(1));
        }
        List<Integer> actuators = new ArrayList<>();
        List<Double> safe = new ArrayList<>();
        for (int left = frame.take(1); left > 0; left--) {
            int channel = frame.take(1);
            if (channel >= board.actuators().size() || actuators.contains(channel)) {
                return Optional.empty();
            }
            actuators.add(channel);
            safe.add(board.actuators().get(channel).read(frame));
        }
        boolean sound = frame.remaining() >= 0
                && sensors.stream()
                        .allMatch(channel -> channel < board.sensors().size())
                && safe.stream().allMatch(Double::isFinite);
        return sound
                ? Optional.of(new Configuration(period, delay, watchdog, sensors, actuators, safe))
                : Optional.empty();
    }

    /** A period is whole seconds in 2 bytes and nanoseconds in 4, so that a board needs no 64-bit arithmetic. */
    public static void writePeriod(long nanos, FrameWriter frame) {
        frame.put((int) (nanos / NANOS), 2);
        frame.put((int) (nanos % NANOS), 4);
    }

    public static long readPeriod(FrameReader frame) {
        return frame.take(2) * NANOS + Integer.toUnsignedLong(frame.take(4));
    }
}
