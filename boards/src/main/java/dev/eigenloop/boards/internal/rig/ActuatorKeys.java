package dev.eigenloop.boards.internal.rig;

import dev.eigenloop.boards.internal.profile.PinJob;
import dev.eigenloop.bridge.internal.host.ChannelPlan;
import dev.eigenloop.bridge.internal.protocol.PinUse;
import dev.eigenloop.runtime.internal.document.Node;
import dev.eigenloop.runtime.internal.rig.RigSignals;
import dev.eigenloop.runtime.internal.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads an actuator: a bridge or another PWM, a servo, or a stepper. */
final class ActuatorKeys {
    /** A stepper's speed travels in this many counts to a step a second. */
    static final int COUNTS_PER_STEP_RATE = 256;

    static final int SERVO_HERTZ = 50;

    private static final String SHARED = "range invert unit min max maxRate safe";
    private static final int COUNTS_PER_MICROSECOND = 2;

    private final PinClaims pins;

    ActuatorKeys(PinClaims pins) {
        this.pins = pins;
    }

    WiredSignal pwm(String name, Node table) {
        boolean paired = table.get("pwm").isList();
        SignalKeys.allowOnly(table, "pwm", paired ? "idle" : "direction", "frequency deadZone blend", SHARED);
        int usual = (int) pins.board.figure("pwm-rate");
        int hertz = table.find("frequency").map(pins.board::pwmRate).orElse(usual);
        List<PinUse> entries = new ArrayList<>(paired ? pair(name, table, hertz) : single(name, table, hertz));
        if (hertz != usual) {
            entries.add(PinUse.ofNumber(PinUse.Kind.FREQUENCY, hertz));
        }
        // A bridge's counts run from -top to top.
        boolean signed = entries.get(0).second() != PinUse.NO_PIN;
        double[] range = SignalKeys.range(table);
        if (signed && range[0] + range[1] != 0 && table.find("deadZone").isPresent()) {
            throw table.get("deadZone")
                    .error("lies around 0, but with this range no duty is " + Text.number((range[0] + range[1]) / 2));
        }
        double top = pins.board.figure("pwm-top");
        return SignalKeys.ranged(name, table, entries, signed ? -top : 0, top);
    }

    WiredSignal servo(String name, Node table) {
        SignalKeys.allowOnly(table, "servo pulse frequency deadZone blend", SHARED);
        double[] pulse = table.find("pulse").map(Node::numbers).orElse(new double[] {1000, 2000});
        if (pulse.length != 2 || pulse[0] < 400 || pulse[1] > 2600 || pulse[1] - pulse[0] < 1) {
            throw table.get("pulse")
                    .error("must be the shortest and the longest pulse, in microseconds from 400 to 2600");
        }
        int hertz = table.find("frequency").map(Node::integer).orElse(SERVO_HERTZ);
        int fastest = (int) (1e6 / (pulse[1] + 40));
        if (hertz < 40 || hertz > fastest) {
            throw table.get("frequency")
                    .error("must be from 40 to " + fastest + " Hz, which leaves a gap after the longest pulse");
        }
        List<PinUse> entries = new ArrayList<>(List.of(new PinUse(
                PinUse.Kind.SERVO, pins.claimPulses(table.get("servo"), PinJob.SERVO, hertz, name), PinUse.NO_PIN)));
        if (hertz != SERVO_HERTZ) {
            entries.add(PinUse.ofNumber(PinUse.Kind.FREQUENCY, hertz));
        }
        return SignalKeys.ranged(
                name,
                table,
                entries,
                Math.rint(COUNTS_PER_MICROSECOND * pulse[0]),
                Math.rint(COUNTS_PER_MICROSECOND * pulse[1]));
    }

    WiredSignal stepper(String name, Node table) {
        if (pins.board.figure("steppers") == 0) {
            throw table.get("step")
                    .error("cannot be used on " + pins.board.title()
                            + ", where the steps would take the time that encoders and the link need; a Pico can");
        }
        SignalKeys.allowOnly(table, "step direction scale invert unit min max maxRate safe");
        PinUse entry = new PinUse(
                PinUse.Kind.STEPPER,
                pins.claim(table.get("step"), PinJob.OUTPUT, name),
                pins.claim(table.get("direction"), PinJob.OUTPUT, name));
        double step = stepOf(table);
        double top = Math.abs(step) * pins.board.figure("step-rate");
        return new WiredSignal(
                RigSignals.limits(name, table, Math.abs(step) / COUNTS_PER_STEP_RATE, 0, -top, top),
                List.of(entry),
                new ChannelPlan.Channel(0, step / COUNTS_PER_STEP_RATE, 0, ChannelPlan.Homing.ABSOLUTE));
    }

    /** Returns how far one pulse with the direction pin low moves a stepper. */
    static double stepOf(Node table) {
        return SignalKeys.scale(table.get("scale")) * (SignalKeys.flag(table, "invert") ? -1 : 1);
    }

    private List<PinUse> pair(String name, Node table, int hertz) {
        List<Node> both = PinClaims.pair(table.get("pwm"), "the bridge's inputs");
        return List.of(new PinUse(
                table.find("idle").filter(PinClaims::isHigh).isPresent()
                        ? PinUse.Kind.PWM_PAIR_IDLE_HIGH
                        : PinUse.Kind.PWM_PAIR,
                pins.claimPulses(both.get(0), PinJob.PWM, hertz, name),
                pins.claimPulses(both.get(1), PinJob.PWM, hertz, name)));
    }

    private List<PinUse> single(String name, Node table, int hertz) {
        int pin = pins.claimPulses(table.get("pwm"), PinJob.PWM, hertz, name);
        Optional<Node> direction = table.find("direction");
        if (direction.filter(Node::isList).isEmpty()) {
            return List.of(new PinUse(
                    PinUse.Kind.PWM,
                    pin,
                    direction.map(node -> pins.claim(node, PinJob.OUTPUT, name)).orElse(PinUse.NO_PIN)));
        }
        List<Node> both = PinClaims.pair(direction.get(), "IN1 and IN2");
        PinUse forward =
                new PinUse(PinUse.Kind.FORWARD_PIN, pins.claim(both.get(0), PinJob.OUTPUT, name), PinUse.NO_PIN);
        return List.of(new PinUse(PinUse.Kind.PWM, pin, pins.claim(both.get(1), PinJob.OUTPUT, name)), forward);
    }
}
