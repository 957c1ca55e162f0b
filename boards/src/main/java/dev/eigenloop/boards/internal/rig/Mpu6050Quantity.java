package dev.eigenloop.boards.internal.rig;

import dev.eigenloop.bridge.internal.protocol.PinUse;
import java.util.Locale;

/** What an MPU-6050 gives. Its code in an entry of PINS is its position here. */
public enum Mpu6050Quantity {
    ACCEL_X,
    ACCEL_Y,
    ACCEL_Z,
    GYRO_X,
    GYRO_Y,
    GYRO_Z,
    TILT_X,
    TILT_Y,
    TILT_Z;

    public static Mpu6050Quantity of(PinUse entry) {
        return values()[entry.pin()];
    }

    /** Returns its name in a rig file, such as "gyroY". */
    public String key() {
        return name().substring(0, name().length() - 2).toLowerCase(Locale.ROOT) + "XYZ".charAt(axis());
    }

    /** Returns 0, 1 or 2, for x, y or z. */
    public int axis() {
        return name().charAt(name().length() - 1) - 'X';
    }

    public boolean isAcceleration() {
        return compareTo(GYRO_X) < 0;
    }

    public boolean isTilt() {
        return compareTo(TILT_X) >= 0;
    }
}
