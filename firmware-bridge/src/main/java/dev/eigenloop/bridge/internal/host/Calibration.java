package dev.eigenloop.bridge.internal.host;

import dev.eigenloop.bridge.internal.protocol.ChannelFormat;
import dev.eigenloop.bridge.internal.protocol.FrameReader;
import dev.eigenloop.bridge.internal.protocol.FrameWriter;
import dev.eigenloop.runtime.internal.hot.ColdPath;
import dev.eigenloop.runtime.internal.hot.HotPath;
import dev.eigenloop.runtime.internal.rig.CalibrationTable;
import java.util.List;

/** Turns counts into units and back. An encoder's count is unwrapped, and measured from its zero. */
@HotPath
final class Calibration {
    private final ChannelFormat[] formats;
    private final int[] boardChannels;
    private final double[] scale;
    private final double[] offset;
    /** Null where a channel has none. */
    private final CalibrationTable[] tables;

    private final boolean[] incremental;
    private final boolean[] hasSwitch;
    private final boolean[] wasHomed;
    private final boolean[] zeroed;
    private final int[] lastCount;
    private final long[] position;
    private boolean fresh;
    private int offTable = -1;

    Calibration(List<ChannelPlan.Channel> channels) {
        int count = channels.size();
        formats = new ChannelFormat[count];
        boardChannels = channels.stream().mapToInt(ChannelPlan.Channel::index).toArray();
        scale = new double[count];
        offset = new double[count];
        tables = new CalibrationTable[count];
        incremental = new boolean[count];
        hasSwitch = new boolean[count];
        wasHomed = new boolean[count];
        zeroed = new boolean[count];
        lastCount = new int[count];
        position = new long[count];
        for (int i = 0; i < count; i++) {
            scale[i] = channels.get(i).scale();
            offset[i] = channels.get(i).offset();
            tables[i] = channels.get(i).table().orElse(null);
            incremental[i] = channels.get(i).homing() != ChannelPlan.Homing.ABSOLUTE;
            hasSwitch[i] = channels.get(i).homing() == ChannelPlan.Homing.BY_SWITCH;
            zeroed[i] = !incremental[i] || channels.get(i).homing() == ChannelPlan.Homing.AT_START;
        }
    }

    /** Counts may have been lost while there was no link, so only the first connection keeps a zero. */
    @ColdPath
    void connect(List<ChannelFormat> channelFormats, boolean first) {
        for (int i = 0; i < formats.length; i++) {
            formats[i] = channelFormats.get(i);
            zeroed[i] &= first || !incremental[i];
            position[i] = 0;
        }
        fresh = true;
    }

    /** Returns how many counts the encoders have moved by in all. */
    long read(FrameReader frame, double[] values) {
        long edges = 0;
        offTable = -1;
        for (int i = 0; i < formats.length; i++) {
            double count = formats[i].read(frame);
            if (incremental[i]) {
                int moved = hasSwitch[i] ? (((int) count & ~1) - (lastCount[i] & ~1)) >> 1 : (int) count - lastCount[i];
                long step = fresh ? 0 : formats[i] == ChannelFormat.INT16 ? (short) moved : moved;
                position[i] += step;
                edges += Math.abs(step);
                lastCount[i] = (int) count;
                if (hasSwitch[i]) {
                    followHome(i);
                }
                count = (double) position[i];
            }
            CalibrationTable table = tables[i];
            values[i] = table == null ? offset[i] + scale[i] * count : table.valueAt(count);
            if (offTable < 0 && Double.isNaN(values[i]) && !Double.isNaN(count)) {
                offTable = i;
            }
        }
        fresh = false;
        return edges;
    }

    /** The count jumps when the board takes the switch's zero, so for that sample there is none: an armed loop faults. */
    private void followHome(int channel) {
        boolean homed = (lastCount[channel] & 1) != 0;
        boolean jumps = homed && !wasHomed[channel] && !fresh;
        if (jumps || (homed && !zeroed[channel])) {
            position[channel] = lastCount[channel] >> 1;
            zeroed[channel] = !jumps;
        }
        wasHomed[channel] = homed;
    }

    /** Returns the first channel whose last reading lay beyond its table, or -1. */
    int offTable() {
        return offTable;
    }

    void write(double[] values, FrameWriter frame) {
        for (int i = 0; i < formats.length; i++) {
            formats[i].write(formats[i].clip(counts(i, values[i])), frame);
        }
    }

    double counts(int channel, double value) {
        return (value - offset[channel]) / scale[channel];
    }

    /** Limits a value to what its channel can carry. */
    double clip(int channel, double value) {
        double counts = counts(channel, value);
        double clipped = formats[channel].clip(counts);
        return clipped == counts ? value : offset[channel] + scale[channel] * clipped;
    }

    /** Makes the present position an encoder's zero, and tells whether the channel is one. */
    boolean zero(int channel) {
        if (channel < 0 || channel >= formats.length || !incremental[channel]) {
            return false;
        }
        position[channel] = 0;
        zeroed[channel] = true;
        return true;
    }

    void voidZero(int channel) {
        zeroed[channel] = !incremental[channel];
    }

    void voidZeros() {
        for (int i = 0; i < zeroed.length; i++) {
            voidZero(i);
        }
    }

    /** Returns the place here of one of the board's channels, or -1. */
    int indexOf(int boardChannel) {
        for (int i = 0; i < boardChannels.length; i++) {
            if (boardChannels[i] == boardChannel) {
                return i;
            }
        }
        return -1;
    }

    /** Returns an encoder that has no zero, or -1. */
    int unzeroed() {
        for (int i = 0; i < zeroed.length; i++) {
            if (!zeroed[i]) {
                return i;
            }
        }
        return -1;
    }
}
