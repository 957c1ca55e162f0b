package dev.eigenloop.bridge.internal.host;

import dev.eigenloop.bridge.internal.protocol.FrameReader;
import dev.eigenloop.runtime.internal.hot.HotPath;

/** Frames over a {@link Wire}, with a bound on the bytes that the board has not been seen to read. */
@HotPath
final class FrameStream {
    /** jSerialComm spins for ever on a full queue, which holds 4096 bytes. */
    private static final int MAX_UNACKNOWLEDGED = 2048;

    final FrameReader frame = new FrameReader();

    private final Wire wire;
    /** Small, because jSerialComm copies the whole array on each call. */
    private final byte[] buffer = new byte[320];

    private int filled;
    private int cursor;
    private int unacknowledged;

    FrameStream(Wire wire) {
        this.wire = wire;
    }

    /** Decodes the bytes already read, up to the end of the next frame. */
    FrameReader.Result next() {
        while (cursor < filled) {
            FrameReader.Result result = frame.feed(buffer[cursor++]);
            if (result != FrameReader.Result.NOTHING) {
                return result;
            }
        }
        return FrameReader.Result.NOTHING;
    }

    boolean hasBytes() {
        return cursor < filled;
    }

    /** Reads once, when {@link #next} has used all bytes. Returns false if the wire is gone. */
    boolean fill() {
        cursor = 0;
        filled = wire.read(buffer);
        return filled >= 0;
    }

    void write(byte[] bytes, int length) {
        if (unacknowledged + length > MAX_UNACKNOWLEDGED) {
            discard();
        }
        unacknowledged += length;
        wire.write(bytes, length);
    }

    /** Notes that the board has read something recent, and so all before it. */
    void acknowledge() {
        unacknowledged = 0;
    }

    void discard() {
        wire.discard();
        unacknowledged = 0;
    }
}
