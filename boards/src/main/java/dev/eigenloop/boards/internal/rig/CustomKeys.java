package dev.eigenloop.boards.internal.rig;

import dev.eigenloop.bridge.internal.host.ChannelPlan;
import dev.eigenloop.runtime.internal.document.Node;
import dev.eigenloop.runtime.internal.rig.CalibrationKeys;
import dev.eigenloop.runtime.internal.rig.RigSignals;
import java.util.List;

/** Reads a signal of a custom board, which is one of its channels. */
final class CustomKeys {
    private CustomKeys() {}

    static WiredSignal read(String name, Node table) {
        SignalKeys.allowOnly(
                table,
                "channel scale offset table deadZone blend incremental zeroAtStart",
                String.join(" ", RigSignals.LIMIT_KEYS));
        int channel = table.get("channel").integer();
        if (channel < 1) {
            throw table.get("channel").error("counts from 1");
        }
        double scale = table.find("scale").map(SignalKeys::scale).orElse(1.0);
        double offset = table.numberOr("offset", 0);
        boolean whole = table.find("scale").isPresent();
        if (table.find("table").isPresent()) {
            SignalKeys.allowOnly(table, "channel scale offset table", SignalKeys.SENSOR);
            return new WiredSignal(
                    RigSignals.calibrated(name, table, CalibrationKeys.table(table.get("table"), scale, offset, whole)),
                    List.of(),
                    new ChannelPlan.Channel(channel - 1, 1, 0, ChannelPlan.Homing.ABSOLUTE));
        }
        ChannelPlan.Homing counting = SignalKeys.homing(table);
        ChannelPlan.Homing homing = SignalKeys.flag(table, "incremental") ? counting : ChannelPlan.Homing.ABSOLUTE;
        return SignalKeys.counted(
                name, table, List.of(), new ChannelPlan.Channel(channel - 1, scale, offset, homing), whole);
    }
}
