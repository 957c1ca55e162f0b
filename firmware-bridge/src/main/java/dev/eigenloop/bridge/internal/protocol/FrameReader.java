package dev.eigenloop.bridge.internal.protocol;

import dev.eigenloop.runtime.internal.hot.HotPath;

/** Finds frames in a stream of bytes, and is then a view of the last one. Any zero byte resynchronises it. */
@HotPath
public final class FrameReader {
    /** What a byte completed. */
    public enum Result {
        NOTHING,
        FRAME,
        /** Too long, too short, badly encoded, or with the wrong CRC. */
        DAMAGED
    }

    private static final int HEADER = 3;

    private final byte[] plain = new byte[Protocol.MAX_PAYLOAD + Protocol.ENVELOPE];
    private int length;
    private int leftInBlock;
    private boolean zeroAfterBlock;
    private boolean started;
    private boolean overflowed;
    private int cursor;
    private int payloadEnd;

    /** Takes one byte. The view of a frame lasts until the next call. */
    public Result feed(byte next) {
        if (next == 0) {
            return end();
        }
        started = true;
        if (leftInBlock > 0) {
            leftInBlock--;
            append(next);
        } else {
            if (zeroAfterBlock) {
                append((byte) 0);
            }
            leftInBlock = (next & 0xff) - 1;
            zeroAfterBlock = leftInBlock < 254;
        }
        return Result.NOTHING;
    }

    public int type() {
        return plain[0] & 0xff;
    }

    public int sequence() {
        return (plain[1] & 0xff) | (plain[2] & 0xff) << 8;
    }

    /** Returns the payload's bytes that are not yet read: negative once a read has run past the end. */
    public int remaining() {
        return payloadEnd - cursor;
    }

    /** Reads a number of {@code count} bytes, least significant first. Bytes past the end read as 0. */
    public int take(int count) {
        int value = 0;
        for (int i = 0; i < count; i++, cursor++) {
            value |= (cursor < payloadEnd ? plain[cursor] & 0xff : 0) << (8 * i);
        }
        return value;
    }

    private void append(byte next) {
        overflowed |= length == plain.length;
        if (!overflowed) {
            plain[length++] = next;
        }
    }

    private Result end() {
        boolean whole = !overflowed && leftInBlock == 0 && length >= Protocol.ENVELOPE;
        boolean empty = !started;
        cursor = HEADER;
        payloadEnd = length - 2;
        length = 0;
        leftInBlock = 0;
        zeroAfterBlock = false;
        started = false;
        overflowed = false;
        if (empty) {
            return Result.NOTHING;
        }
        return whole
                        && Protocol.crc(plain, payloadEnd)
                                == ((plain[payloadEnd] & 0xff) | (plain[payloadEnd + 1] & 0xff) << 8)
                ? Result.FRAME
                : Result.DAMAGED;
    }
}
