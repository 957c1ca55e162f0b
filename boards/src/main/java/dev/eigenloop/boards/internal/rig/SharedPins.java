package dev.eigenloop.boards.internal.rig;

import dev.eigenloop.bridge.internal.protocol.PinUse;
import dev.eigenloop.runtime.internal.text.Warning;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The pins of a rig that belong to no one signal.
 *
 * @param bus SDA and SCL, if some sensor is on I2C
 * @param warnings of any pins that the board itself drives or loads
 */
public record SharedPins(
        Optional<PinUse> emergencyStop,
        Optional<PinUse> enable,
        List<PinUse> limitSwitches,
        Optional<PinUse> bus,
        Mpu6050Settings mpu6050,
        List<Warning> warnings) {
    static final SharedPins NONE = new SharedPins(
            Optional.empty(), Optional.empty(), List.of(), Optional.empty(), Mpu6050Settings.DEFAULT, List.of());

    /** Returns the entries of PINS for these signals: the bus before them, and the switches and the enable pin after. */
    List<PinUse> around(List<WiredSignal> signals) {
        boolean hasMpu = signals.stream().anyMatch(each -> each.is(PinUse.Kind.MPU6050));
        boolean hasBus = hasMpu || signals.stream().anyMatch(each -> each.is(PinUse.Kind.AS5600));
        return Stream.of(
                        bus.filter(any -> hasBus).stream(),
                        Stream.of(mpu6050.entry()).filter(any -> hasMpu),
                        signals.stream().flatMap(each -> each.entries().stream()),
                        emergencyStop.stream(),
                        enable.stream(),
                        limitSwitches.stream())
                .flatMap(entries -> entries)
                .toList();
    }
}
