package dev.eigenloop.bridge.internal.protocol;

import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.text.Warning;
import java.util.ArrayList;
import java.util.List;

/** The BOARD message: what a board says about itself. */
public record BoardDescription(String name, int flags, List<ChannelFormat> sensors, List<ChannelFormat> actuators) {
    /** Why a board that {@link #isOutdated} should be flashed. */
    public static final Warning OUTDATED = new Warning(
            "the board has the first release's firmware, in which a fast or noisy encoder"
                    + " loses counts in silence and can freeze the outputs at their last value, and a hang can leave an old Nano"
                    + " resetting for ever",
            "flash it with: eigenloop flash --rig FILE");

    public boolean virtualClock() {
        return (flags & Protocol.VIRTUAL_CLOCK) != 0;
    }

    public boolean assignsPins() {
        return (flags & Protocol.ASSIGNS_PINS) != 0;
    }

    public boolean isGuarded() {
        return (flags & Protocol.GUARDED) != 0;
    }

    public boolean takesMorePins() {
        return (flags & Protocol.MORE_PINS) != 0;
    }

    public boolean wasResetByWatchdog() {
        return (flags & Protocol.RESET_BY_WATCHDOG) != 0;
    }

    /** Tells whether this is the first release's image, which fast encoders can starve. */
    public boolean isOutdated() {
        return assignsPins() && !isGuarded();
    }

    public void write(FrameWriter frame) {
        frame.put(Protocol.VERSION, 1);
        frame.put(flags, 1);
        for (List<ChannelFormat> channels : List.of(sensors, actuators)) {
            frame.put(channels.size(), 1);
            channels.forEach(format -> frame.put(format.ordinal() + 1, 1));
        }
        frame.put(name.length(), 1);
        name.chars().forEach(c -> frame.put(c, 1));
    }

    /** Reads a description. Bytes after the name are for later versions, and are ignored. */
    public static BoardDescription read(FrameReader frame) {
        int version = frame.take(1);
        if (version != Protocol.VERSION) {
            throw new RefusedException("the board speaks version " + version + " of the protocol, and this Eigenloop"
                    + " speaks version " + Protocol.VERSION + "; update the older of the two");
        }
        int flags = frame.take(1);
        List<ChannelFormat> sensors = formats(frame);
        List<ChannelFormat> actuators = formats(frame);
        StringBuilder name = new StringBuilder();
        for (int left = frame.take(1); left > 0; left--) {
            int c = frame.take(1);
            name.append(c >= ' ' && c <= '~' ? (char) c : '?');
        }
        if (frame.remaining() < 0) {
            throw new RefusedException("the board's description of itself is cut short; see docs/protocol.md");
        }
        return new BoardDescription(name.toString(), flags, sensors, actuators);
    }

    public int samplePayload() {
        return Protocol.SAMPLE_HEADER + sensors.stream().mapToInt(f -> f.bytes).sum();
    }

    public int commandPayload() {
        return Protocol.COMMAND_HEADER
                + actuators.stream().mapToInt(f -> f.bytes).sum();
    }

    private static List<ChannelFormat> formats(FrameReader frame) {
        List<ChannelFormat> formats = new ArrayList<>();
        for (int left = frame.take(1); left > 0; left--) {
            int code = frame.take(1);
            if (code < 1 || code > ChannelFormat.values().length) {
                throw new RefusedException("the board has a channel of the unknown format " + code);
            }
            formats.add(ChannelFormat.values()[code - 1]);
        }
        return List.copyOf(formats);
    }
}
