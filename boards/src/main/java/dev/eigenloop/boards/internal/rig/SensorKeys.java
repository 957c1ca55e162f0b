package dev.eigenloop.boards.internal.rig;

import dev.eigenloop.boards.internal.profile.PinJob;
import dev.eigenloop.bridge.internal.host.ChannelPlan;
import dev.eigenloop.bridge.internal.protocol.PinUse;
import dev.eigenloop.runtime.internal.document.Node;
import dev.eigenloop.runtime.internal.rig.RigSignals;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads a sensor: an analog pin, an encoder, a stepper's position, or a chip on I2C. */
final class SensorKeys {
    static final int AS5600_COUNTS = 4096;

    private final PinClaims pins;
    private final Node signals;
    private final Mpu6050Settings mpu;
    private final Map<String, String> readers = new HashMap<>();

    SensorKeys(PinClaims pins, Node signals, Mpu6050Settings mpu) {
        this.pins = pins;
        this.signals = signals;
        this.mpu = mpu;
    }

    WiredSignal analog(String name, Node table) {
        boolean tabulated = table.find("table").isPresent();
        if (tabulated && table.find("range").isPresent()) {
            throw table.get("range").error("cannot be given with \"table\", which takes its place");
        }
        SignalKeys.allowOnly(table, tabulated ? "analog table acceptRails" : "analog range table", SignalKeys.SENSOR);
        List<PinUse> entries = List.of(
                new PinUse(PinUse.Kind.ANALOG, pins.claim(table.get("analog"), PinJob.ANALOG, name), PinUse.NO_PIN));
        double top = pins.board.figure("analog-top");
        return tabulated
                ? new WiredSignal(
                        RigSignals.calibrated(name, table, AnalogTable.read(table, pins.board.figure("volts"), top)),
                        entries,
                        new ChannelPlan.Channel(0, 1, 0, ChannelPlan.Homing.ABSOLUTE))
                : SignalKeys.ranged(name, table, entries, 0, top);
    }

    WiredSignal encoder(String name, Node table) {
        SignalKeys.allowOnly(table, "encoder scale offset zeroAtStart home", SignalKeys.SENSOR);
        List<Node> both = PinClaims.pair(table.get("encoder"), "A and B");
        PinUse entry = new PinUse(
                PinUse.Kind.ENCODER,
                pins.claim(both.get(0), PinJob.ENCODER, name),
                pins.claim(both.get(1), PinJob.ENCODER, name));
        if (pins.board.isPico() && Math.abs(entry.pin() - entry.second()) != 1) {
            throw table.get("encoder")
                    .error("must be two pins with numbers in a row, such as [2, 3], since a Pico reads both at once");
        }
        return incremental(name, table, entry, SignalKeys.scale(table.get("scale")));
    }

    WiredSignal steps(String name, Node table) {
        SignalKeys.allowOnly(table, "steps offset zeroAtStart home", SignalKeys.SENSOR);
        Node written = table.get("steps");
        Node stepper = signals.find(written.text())
                .filter(other -> other.find("step").isPresent())
                .orElseThrow(() -> written.error("must be the name of a signal that has \"step\""));
        return incremental(
                name,
                table,
                new PinUse(PinUse.Kind.STEP_COUNT, pins.board.pin(stepper.get("step")), PinUse.NO_PIN),
                ActuatorKeys.stepOf(stepper));
    }

    WiredSignal mpu6050(String name, Node table) {
        SignalKeys.allowOnly(table, "mpu6050 scale offset", SignalKeys.SENSOR);
        Node written = table.get("mpu6050");
        List<String> keys =
                Stream.of(Mpu6050Quantity.values()).map(Mpu6050Quantity::key).toList();
        int code = keys.indexOf(RigFile.choice(written, keys));
        requireUnread(written, written.text(), name);
        Mpu6050Quantity quantity = Mpu6050Quantity.values()[code];
        double scale =
                mpu.count(quantity) * table.find("scale").map(SignalKeys::scale).orElse(1.0);
        double offset = table.numberOr("offset", 0);
        double reach = quantity.isTilt() ? Double.POSITIVE_INFINITY : Math.abs(scale) * Short.MAX_VALUE;
        return new WiredSignal(
                RigSignals.limits(name, table, Math.abs(scale), offset, offset - reach, offset + reach),
                List.of(new PinUse(PinUse.Kind.MPU6050, code, 0)),
                new ChannelPlan.Channel(0, scale, offset, ChannelPlan.Homing.ABSOLUTE));
    }

    WiredSignal as5600(String name, Node table) {
        Optional<Node> zeroAt = table.find("zeroAt");
        SignalKeys.allowOnly(
                table,
                "as5600 scale offset zeroAt",
                zeroAt.isEmpty() ? "zeroAtStart " + SignalKeys.SENSOR : SignalKeys.SENSOR);
        Node written = table.get("as5600");
        if (!written.flag()) {
            throw written.error("must be true");
        }
        requireUnread(written, "the AS5600", name);
        int zero = zeroAt.map(Node::integer).orElse(0);
        if (zero < 0 || zero >= AS5600_COUNTS) {
            throw table.get("zeroAt").error("must be the chip's raw angle at home, from 0 to 4095");
        }
        return SignalKeys.counted(
                name,
                table,
                List.of(PinUse.ofNumber(PinUse.Kind.AS5600, zero)),
                new ChannelPlan.Channel(
                        0,
                        table.find("scale").map(SignalKeys::scale).orElse(2 * Math.PI / AS5600_COUNTS),
                        table.numberOr("offset", 0),
                        zeroAt.isPresent() ? ChannelPlan.Homing.ABSOLUTE : SignalKeys.homing(table)),
                true);
    }

    private WiredSignal incremental(String name, Node table, PinUse entry, double scale) {
        Optional<PinUse> home = table.find("home")
                .map(node -> pins.claimWithLevel(node, PinUse.Kind.HOME, PinJob.INPUT, true, "the home of " + name));
        return SignalKeys.counted(
                name,
                table,
                Stream.concat(Stream.of(entry), home.stream()).toList(),
                new ChannelPlan.Channel(0, scale, table.numberOr("offset", 0), SignalKeys.homing(table)),
                true);
    }

    private void requireUnread(Node written, String what, String name) {
        String earlier = readers.putIfAbsent(what, name);
        if (earlier != null) {
            throw written.error("is " + what + ", which " + earlier + " reads already");
        }
    }
}
