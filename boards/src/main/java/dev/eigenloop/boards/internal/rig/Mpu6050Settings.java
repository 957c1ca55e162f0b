package dev.eigenloop.boards.internal.rig;

import dev.eigenloop.bridge.internal.protocol.PinUse;
import dev.eigenloop.runtime.internal.document.Node;
import java.util.List;

/**
 * The table [mpu6050] of a rig file. The figures are from the chip's register map.
 *
 * @param filter DLPF_CFG
 * @param gyroRange FS_SEL
 * @param accelRange AFS_SEL
 * @param tiltTenths the time constant of the tilt's filter, in tenths of a second
 */
public record Mpu6050Settings(int address, int filter, int gyroRange, int accelRange, int tiltTenths) {
    public static final double GRAVITY = 9.80665;

    static final Mpu6050Settings DEFAULT = new Mpu6050Settings(0x68, 2, 2, 1, 10);

    /** The gyroscope's bandwidth in Hz, and its delay in seconds, by DLPF_CFG. The accelerometer's are within 0.5 ms of these. */
    private static final List<Integer> BANDWIDTHS = List.of(256, 188, 98, 42, 20, 10, 5);

    private static final List<Double> DELAYS = List.of(0.98e-3, 1.9e-3, 2.8e-3, 4.8e-3, 8.3e-3, 13.4e-3, 18.6e-3);

    static Mpu6050Settings read(Node table) {
        table.allowOnly(List.of("address", "bandwidth", "gyroRange", "accelRange", "tiltTime"));
        double tenths = 10 * table.numberOr("tiltTime", DEFAULT.tiltTenths / 10.0);
        if (tenths < 0.5 || tenths > 255 || Math.abs(tenths - Math.rint(tenths)) > 1e-6) {
            throw table.get("tiltTime").error("must be from 0.1 to 25.5 seconds, in whole tenths");
        }
        return new Mpu6050Settings(
                DEFAULT.address + choice(table, "address", List.of(0x68, 0x69), "(0x68 or 0x69)", 0),
                choice(table, "bandwidth", BANDWIDTHS, "Hz", DEFAULT.filter),
                choice(table, "gyroRange", List.of(250, 500, 1000, 2000), "degrees a second", DEFAULT.gyroRange),
                choice(table, "accelRange", List.of(2, 4, 8, 16), "g", DEFAULT.accelRange),
                (int) Math.rint(tenths));
    }

    /** Returns the size of a count, in m/s^2, rad/s or rad. */
    public double count(Mpu6050Quantity quantity) {
        if (quantity.isTilt()) {
            return 2 * Math.PI / 0x1p32;
        }
        return (quantity.isAcceleration() ? GRAVITY * (2 << accelRange) : Math.toRadians(250 << gyroRange)) / 32768;
    }

    /** Returns the delay of the chip's low-pass filter, in seconds. */
    double delay() {
        return DELAYS.get(filter);
    }

    PinUse entry() {
        return new PinUse(
                PinUse.Kind.MPU6050_SETUP, filter | gyroRange << 3 | accelRange << 5 | (address & 1) << 7, tiltTenths);
    }

    private static int choice(Node table, String key, List<Integer> known, String unit, int otherwise) {
        int index = table.find(key).map(node -> known.indexOf(node.integer())).orElse(otherwise);
        if (index < 0) {
            throw table.get(key).error("must be one of " + known + " " + unit);
        }
        return index;
    }
}
