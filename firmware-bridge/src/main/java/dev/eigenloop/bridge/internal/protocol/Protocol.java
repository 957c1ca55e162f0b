package dev.eigenloop.bridge.internal.protocol;

import dev.eigenloop.runtime.internal.hot.HotPath;

/** The protocol's constants. A frame is COBS(type, sequence, payload, CRC) and a zero; numbers are little-endian. */
@HotPath
public final class Protocol {
    public static final int VERSION = 1;

    // Host to board. The board's counterpart has the top bit set.
    public static final int HELLO = 0x01;
    public static final int PING = 0x02;
    public static final int CONFIGURE = 0x03;
    public static final int COMMAND = 0x04;
    public static final int PINS = 0x05;
    public static final int BOARD = 0x81;
    public static final int PONG = 0x82;
    public static final int CONFIGURED = 0x83;
    public static final int SAMPLE = 0x84;
    public static final int PINS_SET = 0x85;

    /** In BOARD's flags: time passes only as the host answers. */
    public static final int VIRTUAL_CLOCK = 1;

    /** In BOARD's flags: it has no channels until the host assigns pins. */
    public static final int ASSIGNS_PINS = 2;

    /** In BOARD's flags: its hardware watchdog last started it. */
    public static final int RESET_BY_WATCHDOG = 4;

    /** In BOARD's flags: it takes an enable pin, and reports lost counts as {@link #OVERLOAD} and {@link #SKIPPED}. */
    public static final int GUARDED = 8;

    /** In BOARD's flags: it knows every kind of {@link PinUse}, and their faults. */
    public static final int MORE_PINS = 16;

    // The result in CONFIGURED.
    public static final int ACCEPTED = 0;
    public static final int BAD_PERIOD = 1;
    public static final int BAD_CHANNEL = 2;
    public static final int BAD_DELAY = 3;

    // The state of the outputs in SAMPLE. All but the first mean that they are safe.
    public static final int DRIVING = 0;
    public static final int RESTING = 1;
    public static final int WATCHDOG = 2;
    public static final int EMERGENCY_STOP = 3;
    public static final int OVERLOAD = 4;

    // Each of these is plus the sensor's channel.
    public static final int BUS_STUCK = 16;
    public static final int NO_ANSWER = 32;
    public static final int NO_MAGNET = 48;
    public static final int SKIPPED = 64;

    /** Plus the pin. */
    public static final int LIMIT_SWITCH = 128;

    /** COMMAND's bytes before its values: run. */
    public static final int COMMAND_HEADER = 1;
    /** SAMPLE's bytes before its values: applied (2), run, state, missed. */
    public static final int SAMPLE_HEADER = 5;

    public static final int MAX_PAYLOAD = 300;
    /** Type, sequence (2) and CRC (2). */
    static final int ENVELOPE = 5;

    private Protocol() {}

    /** Returns the most bytes that a payload takes on the wire: COBS adds one in 254, and the delimiter one. */
    public static int wireBytes(int payload) {
        return payload + ENVELOPE + 1 + (payload + ENVELOPE) / 254 + 1;
    }

    /** CRC-16/CCITT-FALSE: polynomial 0x1021, start 0xffff, most significant bit first. */
    static int crc(byte[] bytes, int length) {
        int crc = 0xffff;
        for (int i = 0; i < length; i++) {
            // Divides a byte at a time by x^16 + x^12 + x^5 + 1, with no table.
            int quotient = (crc >>> 8) ^ (bytes[i] & 0xff);
            quotient ^= quotient >>> 4;
            crc = ((crc << 8) ^ (quotient << 12) ^ (quotient << 5) ^ quotient) & 0xffff;
        }
        return crc;
    }
}
