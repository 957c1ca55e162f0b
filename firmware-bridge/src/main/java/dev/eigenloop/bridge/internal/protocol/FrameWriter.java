package dev.eigenloop.bridge.internal.protocol;

import dev.eigenloop.runtime.internal.hot.ColdPath;
import dev.eigenloop.runtime.internal.hot.HotPath;

/** Builds one frame at a time in a reusable buffer. */
@HotPath
public final class FrameWriter {
    private final byte[] plain;
    private final byte[] encoded;
    private int length;

    public FrameWriter(int maxPayload) {
        plain = new byte[maxPayload + Protocol.ENVELOPE];
        encoded = new byte[Protocol.wireBytes(maxPayload)];
    }

    public void begin(int type, int sequence) {
        length = 0;
        put(type, 1);
        put(sequence, 2);
    }

    /** Appends the low {@code count} bytes of a number, least significant first. */
    public void put(int value, int count) {
        for (int i = 0; i < count; i++) {
            plain[length++] = (byte) (value >>> (8 * i));
        }
    }

    /** Adds the CRC, encodes the frame into {@link #bytes}, and returns its length there. */
    public int finish() {
        put(Protocol.crc(plain, length), 2);
        // COBS: each block is the distance to the next zero and then the bytes before it; 255 means no zero.
        int code = 0;
        int end = 1;
        for (int i = 0; i < length; i++) {
            if (plain[i] != 0) {
                encoded[end++] = plain[i];
            }
            if (plain[i] == 0 || end - code == 255) {
                encoded[code] = (byte) (end - code);
                code = end++;
            }
        }
        encoded[code] = (byte) (end - code);
        encoded[end] = 0;
        return end + 1;
    }

    public byte[] bytes() {
        return encoded;
    }

    /** Finishes the frame and returns a copy; with {@code flush}, after a zero that ends any junk before it. */
    @ColdPath
    public byte[] toBytes(boolean flush) {
        int count = finish();
        byte[] copy = new byte[count + (flush ? 1 : 0)];
        System.arraycopy(encoded, 0, copy, copy.length - count, count);
        return copy;
    }
}
