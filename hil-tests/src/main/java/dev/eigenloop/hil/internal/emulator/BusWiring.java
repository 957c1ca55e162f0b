package dev.eigenloop.hil.internal.emulator;

import dev.eigenloop.boards.internal.rig.Mpu6050Quantity;
import dev.eigenloop.boards.internal.rig.RigDescription;
import dev.eigenloop.boards.internal.rig.WiredSignal;
import dev.eigenloop.bridge.internal.protocol.PinUse;
import dev.eigenloop.runtime.error.BadInputException;
import java.util.Arrays;
import java.util.List;

/** Joins a plant's signals to the chips on an emulated board's I2C bus, and breaks that bus. */
public final class BusWiring {
    /** What holds the bus. The order is the emulator's. */
    public enum Stuck {
        NOT,
        SDA_LOW,
        SCL_LOW,
        /** A chip holds SDA low until it has had nine pulses of SCL. */
        IN_MID_BYTE
    }

    private final Emulator chip;
    private final RigDescription rig;
    private final List<WiredSignal> sensors;
    private final Mpu6050Model mpu;
    private final As5600Model magnetic = new As5600Model();
    private double[] felt = new double[0];

    BusWiring(Emulator chip, RigDescription rig, List<WiredSignal> sensors) {
        this.chip = chip;
        this.rig = rig;
        this.sensors = sensors;
        mpu = new Mpu6050Model(rig.shared().mpu6050().address());
        rig.shared().bus().ifPresent(pins -> chip.tell("j", pins.pin(), pins.second()));
        sensors.stream()
                .filter(each -> each.is(PinUse.Kind.MPU6050) || each.is(PinUse.Kind.AS5600))
                .forEach(each -> plug(each.name(), true));
    }

    /** Disconnects the chip that measures a signal, or connects it, with its power coming afresh. */
    public void plug(String signal, boolean in) {
        WiredSignal sensor = sensors.stream()
                .filter(each ->
                        each.name().equals(signal) && (each.is(PinUse.Kind.MPU6050) || each.is(PinUse.Kind.AS5600)))
                .findAny()
                .orElseThrow(() -> new BadInputException(signal + " is not a sensor on I2C in " + rig.file()));
        chip.bus.plug(sensor.is(PinUse.Kind.MPU6050) ? mpu : magnetic, in);
    }

    public void stick(Stuck how) {
        if (rig.shared().bus().isEmpty()) {
            throw new BadInputException(rig.file() + " has no sensor on I2C");
        }
        chip.tell("s", how.ordinal());
    }

    public void setMagnet(boolean present) {
        magnetic.hasMagnet = present;
    }

    /** Gives the MPU-6050's specific forces and rates from now on. Those that are not NaN take the place of readings. */
    public void feel(double[] motion) {
        felt = motion.clone();
    }

    void sense(double[] readings, double seconds) {
        double[] known = new double[Mpu6050Quantity.values().length];
        Arrays.setAll(known, i -> i < felt.length ? felt[i] : Double.NaN);
        for (int i = 0; i < readings.length; i++) {
            PinUse use = sensors.get(i).pins();
            double counts = sensors.get(i).channel().countAt(readings[i]);
            if (use.kind() == PinUse.Kind.MPU6050 && Double.isNaN(known[use.pin()])) {
                known[use.pin()] = counts * rig.shared().mpu6050().count(Mpu6050Quantity.of(use));
            } else if (use.kind() == PinUse.Kind.AS5600) {
                magnetic.move(seconds, counts + use.number());
            }
        }
        mpu.move(seconds, known);
    }
}
