package dev.eigenloop.boards.internal.rig;

import dev.eigenloop.bridge.internal.host.ChannelPlan;
import dev.eigenloop.bridge.internal.protocol.ChannelFormat;
import dev.eigenloop.bridge.internal.protocol.PinUse;
import dev.eigenloop.runtime.internal.rig.RigSignal;
import java.util.List;
import java.util.Optional;

/**
 * A signal of a rig.
 *
 * @param entries of PINS: its own, and then those of its details; none on a custom board
 * @param channel its index counts only on a custom board
 */
public record WiredSignal(RigSignal signal, List<PinUse> entries, ChannelPlan.Channel channel) {

    /** Gives the channel the signal's table and dead zone. */
    public WiredSignal {
        channel = channel.with(channel.index(), signal.table(), signal.deadZone());
    }

    public String name() {
        return signal.limits().name();
    }

    /** Returns its own entry. It must be on a board with pins. */
    public PinUse pins() {
        return entries.get(0);
    }

    public Optional<PinUse> find(PinUse.Kind kind) {
        return entries.stream().filter(entry -> entry.kind() == kind).findFirst();
    }

    public boolean is(PinUse.Kind kind) {
        return find(kind).isPresent();
    }

    /** Tells whether it is on an actuator's pins. */
    public boolean isActuator() {
        return !entries.isEmpty() && pins().kind().isActuator();
    }

    ChannelFormat format() {
        boolean small = switch (pins().kind()) {
            case ENCODER, STEPPER, STEP_COUNT, AS5600 -> false;
            case MPU6050 -> !Mpu6050Quantity.of(pins()).isTilt();
            default -> true;
        };
        return small ? ChannelFormat.INT16 : ChannelFormat.INT32;
    }
}
