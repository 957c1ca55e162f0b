package dev.eigenloop.bridge.internal.protocol;

import dev.eigenloop.runtime.internal.hot.HotPath;

/** How a channel's value travels. Its code on the wire is its position here, from 1. */
@HotPath
public enum ChannelFormat {
    INT16(2, Short.MIN_VALUE, Short.MAX_VALUE),
    INT32(4, Integer.MIN_VALUE, Integer.MAX_VALUE),
    FLOAT32(4, -Float.MAX_VALUE, Float.MAX_VALUE);

    public final int bytes;
    private final double min;
    private final double max;

    ChannelFormat(int bytes, double min, double max) {
        this.bytes = bytes;
        this.min = min;
        this.max = max;
    }

    /** Limits a value to what the channel can carry, so that counts never wrap and a float never overflows. */
    public double clip(double value) {
        return Math.max(min, Math.min(max, value));
    }

    /** Appends a value; counts are rounded to the nearest. */
    public void write(double value, FrameWriter frame) {
        frame.put(this == FLOAT32 ? Float.floatToRawIntBits((float) value) : (int) Math.rint(clip(value)), bytes);
    }

    public double read(FrameReader frame) {
        int bits = frame.take(bytes);
        if (this == FLOAT32) {
            return Float.intBitsToFloat(bits);
        }
        return this == INT16 ? (short) bits : bits;
    }
}
