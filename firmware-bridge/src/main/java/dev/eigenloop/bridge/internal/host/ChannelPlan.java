package dev.eigenloop.bridge.internal.host;

import dev.eigenloop.bridge.internal.protocol.BoardDescription;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.rig.CalibrationTable;
import dev.eigenloop.runtime.internal.rig.DeadZone;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Controller;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Which of a board's channels a controller's signals are on.
 *
 * @param pins what to assign first, on a board that takes pins
 * @param complete whether the board must have no other channels
 * @param bootSeconds how long to listen, after opening the port, before sending anything
 * @param samplingSeconds the time from a tick until its readings are in
 * @param edgeLimit the edges a second, of all encoders together, that leave the board time for the loop
 */
public record ChannelPlan(
        PinAssignment pins,
        List<Channel> sensors,
        List<Channel> actuators,
        boolean complete,
        double bootSeconds,
        double samplingSeconds,
        double edgeLimit) {
    /** How an encoder finds its zero. Other channels are absolute. */
    public enum Homing {
        ABSOLUTE,
        AT_START,
        BY_HAND,
        /** By hand, or by a switch. The board then sends twice the count, plus 1 once that is from the switch. */
        BY_SWITCH
    }

    /** A channel whose value is offset + scale * count, unless it has a table. */
    public record Channel(
            int index,
            double scale,
            double offset,
            Homing homing,
            Optional<CalibrationTable> table,
            DeadZone deadZone) {
        public Channel(int index, double scale, double offset, Homing homing) {
            this(index, scale, offset, homing, Optional.empty(), DeadZone.NONE);
        }

        public Channel with(int newIndex, Optional<CalibrationTable> newTable, DeadZone newDeadZone) {
            return new Channel(newIndex, scale, offset, homing, newTable, newDeadZone);
        }

        /** Returns the count, not rounded, that stands for a value. */
        public double countAt(double value) {
            return table.map(curve -> curve.countAt(value)).orElse((value - offset) / scale);
        }
    }

    /** Makes the plan of a board of which nothing more is known. */
    public ChannelPlan(List<Channel> sensors, List<Channel> actuators, boolean complete) {
        this(PinAssignment.NONE, sensors, actuators, complete, BoardSearch.BOOT_SECONDS, 0, Double.POSITIVE_INFINITY);
    }

    /** Pairs channels with signals in order, in the plant's units. */
    public static ChannelPlan inOrder(Controller controller) {
        IntFunction<List<Channel>> first = count -> IntStream.range(0, count)
                .mapToObj(i -> new Channel(i, 1, 0, Homing.ABSOLUTE))
                .toList();
        return new ChannelPlan(
                first.apply(controller.measurements().size()),
                first.apply(controller.actuators().size()),
                true);
    }

    /** Returns the plan for a board that has no boot loader to wait for. */
    public ChannelPlan withoutBoot() {
        return new ChannelPlan(pins, sensors, actuators, complete, 0, samplingSeconds, edgeLimit);
    }

    /** Returns the board as samples and commands will show it, or refuses one that lacks a channel. */
    BoardDescription select(BoardDescription board) {
        if (board.assignsPins() && pins.entries().isEmpty()) {
            throw new RefusedException(
                    "the board \"" + board.name() + "\" must be told its pins; give --rig with a rig file for it");
        }
        boolean fits = complete
                ? board.sensors().size() == sensors.size() && board.actuators().size() == actuators.size()
                : sensors.stream().allMatch(each -> each.index < board.sensors().size())
                        && actuators.stream()
                                .allMatch(each -> each.index < board.actuators().size());
        if (!fits) {
            throw new RefusedException("the board \"" + board.name() + "\" has "
                    + Text.count(board.sensors().size(), "sensor") + " and "
                    + Text.count(board.actuators().size(), "actuator")
                    + (complete
                            ? ", but the controller needs " + sensors.size() + " and " + actuators.size()
                            : ", and the rig names a channel beyond them")
                    + (!complete || board.sensors().size() == sensors.size()
                            ? ""
                            : "; state feedback needs a sensor for every state (eigenloop-hil serve --states)"));
        }
        return new BoardDescription(
                board.name(),
                board.flags(),
                sensors.stream().map(each -> board.sensors().get(each.index)).toList(),
                actuators.stream()
                        .map(each -> board.actuators().get(each.index))
                        .toList());
    }
}
