package dev.eigenloop.boards.internal.rig;

import dev.eigenloop.bridge.internal.host.ChannelPlan;
import dev.eigenloop.bridge.internal.protocol.PinUse;
import dev.eigenloop.runtime.internal.document.Node;
import dev.eigenloop.runtime.internal.rig.RigSignals;
import java.util.List;

/** The keys that several kinds of signal share. */
final class SignalKeys {
    static final String SENSOR = "unit min max stuckAfter wrap rampRate rampAcceleration";

    private static final double NONE = Double.POSITIVE_INFINITY;

    private SignalKeys() {}

    static void allowOnly(Node table, String... keys) {
        table.allowOnly(List.of(String.join(" ", keys).split(" ")));
    }

    static boolean flag(Node table, String key) {
        return table.find(key).map(Node::flag).orElse(false);
    }

    static double scale(Node node) {
        if (node.number() == 0) {
            throw node.error("is the size of one count, and cannot be 0");
        }
        return node.number();
    }

    /** Returns the values at the two ends of a channel, exchanged by "invert". */
    static double[] range(Node table) {
        double[] range = table.get("range").numbers();
        if (range.length != 2 || range[0] == range[1]) {
            throw table.get("range").error("must be two different values: those at the two ends of the channel");
        }
        return flag(table, "invert") ? new double[] {range[1], range[0]} : range;
    }

    /** Makes a signal whose "range" lies between two counts. */
    static WiredSignal ranged(String name, Node table, List<PinUse> entries, double first, double last) {
        double[] range = range(table);
        double scale = (range[1] - range[0]) / (last - first);
        double offset = first == -last ? (range[0] + range[1]) / 2 : range[0] - scale * first;
        return new WiredSignal(
                RigSignals.limits(
                        name,
                        table,
                        Math.abs(scale),
                        offset,
                        Math.min(range[0], range[1]),
                        Math.max(range[0], range[1])),
                entries,
                new ChannelPlan.Channel(0, scale, offset, ChannelPlan.Homing.ABSOLUTE));
    }

    /** Makes a signal that has no ends. */
    static WiredSignal counted(
            String name, Node table, List<PinUse> entries, ChannelPlan.Channel channel, boolean whole) {
        return new WiredSignal(
                RigSignals.limits(name, table, whole ? Math.abs(channel.scale()) : 0, channel.offset(), -NONE, NONE),
                entries,
                channel);
    }

    /** Returns how a count that starts anywhere finds its zero. */
    static ChannelPlan.Homing homing(Node table) {
        if (table.find("home").isEmpty()) {
            return flag(table, "zeroAtStart") ? ChannelPlan.Homing.AT_START : ChannelPlan.Homing.BY_HAND;
        }
        if (flag(table, "zeroAtStart")) {
            throw table.get("zeroAtStart").error("cannot be given with \"home\", since the switch gives the zero");
        }
        return ChannelPlan.Homing.BY_SWITCH;
    }
}
