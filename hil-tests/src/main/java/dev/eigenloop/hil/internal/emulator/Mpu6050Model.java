package dev.eigenloop.hil.internal.emulator;

import dev.eigenloop.boards.internal.rig.Mpu6050Quantity;
import dev.eigenloop.boards.internal.rig.Mpu6050Settings;
import java.util.Arrays;

/**
 * An MPU-6050, from its register map. It starts asleep with readings of 0, takes its ranges and its filter from
 * its registers, and saturates. Its filter is a pure delay, and it has no noise or bias of its own.
 */
final class Mpu6050Model implements I2cChip {
    private static final int SMPLRT_DIV = 0x19;
    private static final int CONFIG = 0x1a;
    private static final int GYRO_CONFIG = 0x1b;
    private static final int ACCEL_CONFIG = 0x1c;
    private static final int ACCEL_XOUT_H = 0x3b;
    private static final int TEMP_OUT_H = 0x41;
    private static final int GYRO_XOUT_H = 0x43;
    private static final int PWR_MGMT_1 = 0x6b;
    private static final int WHO_AM_I = 0x75;
    private static final int SLEEP = 0x40;

    /** By DLPF_CFG, in milliseconds. */
    private static final double[] ACCEL_DELAYS = {0, 2.0, 3.0, 4.9, 8.5, 13.8, 19.0, 0};

    private static final double[] GYRO_DELAYS = {0.98, 1.9, 2.8, 4.8, 8.3, 13.4, 18.6, 0};

    /** Counts for a degree a second, by FS_SEL. */
    private static final double[] GYRO_SENSITIVITIES = {131, 65.5, 32.8, 16.4};

    private static final double GYRO_START_UP = 0.03;

    /** 25 degrees Celsius. */
    private static final int TEMPERATURE = -3920;

    private final int address;
    private final int[] stored = new int[256];

    /** The specific force in m/s^2, and then the rates in rad/s. */
    private final History motion = new History(6);

    private double[] lastTilts = {Double.NaN, Double.NaN, Double.NaN};
    private double lastSeconds;
    private double woke;

    Mpu6050Model(int address) {
        this.address = address;
        double[] unknown = new double[Mpu6050Quantity.values().length];
        Arrays.fill(unknown, Double.NaN);
        move(Double.NEGATIVE_INFINITY, unknown);
    }

    /**
     * Gives its motion at an instant, by {@link Mpu6050Quantity}, with NaN for what is not known. A rate is then the slope of its
     * tilt, and the force that of gravity alone.
     */
    void move(double seconds, double[] known) {
        double[] tilts = Arrays.copyOfRange(known, 6, 9);
        double aboutX = Double.isNaN(tilts[0]) ? 0 : tilts[0];
        double aboutY = Double.isNaN(tilts[1]) ? 0 : tilts[1];
        double[] up = Double.isNaN(tilts[2])
                ? new double[] {
                    -Math.sin(aboutY) * Math.cos(aboutX),
                    Math.sin(aboutX) * Math.cos(aboutY),
                    Math.cos(aboutX) * Math.cos(aboutY)
                }
                : new double[] {Math.sin(tilts[2]), Math.cos(tilts[2]), 0};
        double[] values = new double[6];
        for (int axis = 0; axis < 3; axis++) {
            double slope = (tilts[axis] - lastTilts[axis]) / (seconds - lastSeconds);
            values[axis] = Double.isNaN(known[axis]) ? Mpu6050Settings.GRAVITY * up[axis] : known[axis];
            values[3 + axis] = Double.isNaN(known[3 + axis]) ? Double.isFinite(slope) ? slope : 0 : known[3 + axis];
        }
        motion.add(seconds, values);
        lastTilts = tilts;
        lastSeconds = seconds;
    }

    @Override
    public int address() {
        return address;
    }

    @Override
    public void powerUp() {
        Arrays.fill(stored, 0);
        stored[PWR_MGMT_1] = SLEEP;
        stored[WHO_AM_I] = 0x68;
    }

    @Override
    public void write(int register, int value, double now) {
        woke = isAsleep() ? now : woke;
        stored[register] = value;
    }

    @Override
    public int[] registers(double now) {
        int[] registers = stored.clone();
        if (isAsleep()) {
            return registers;
        }
        int filter = stored[CONFIG] & 7;
        // Its own clock is taken to be 1% slow, so that its samples drift against the board's ticks.
        double interval = 1.01 * (1 + stored[SMPLRT_DIV]) / (filter == 0 || filter == 7 ? 8000 : 1000);
        double sampled = now - (now - woke) % interval;
        double[] forces = motion.at(sampled - ACCEL_DELAYS[filter] / 1000);
        double[] rates = motion.at(sampled - GYRO_DELAYS[filter] / 1000);
        for (int axis = 0; axis < 3; axis++) {
            put(
                    registers,
                    ACCEL_XOUT_H + 2 * axis,
                    forces[axis] / Mpu6050Settings.GRAVITY * (16384 >> (stored[ACCEL_CONFIG] >> 3 & 3)));
            double counts = Math.toDegrees(rates[3 + axis]) * GYRO_SENSITIVITIES[stored[GYRO_CONFIG] >> 3 & 3];
            put(registers, GYRO_XOUT_H + 2 * axis, now - woke < GYRO_START_UP ? Short.MAX_VALUE : counts);
        }
        put(registers, TEMP_OUT_H, TEMPERATURE);
        return registers;
    }

    private boolean isAsleep() {
        return (stored[PWR_MGMT_1] & SLEEP) != 0;
    }

    private static void put(int[] registers, int high, double value) {
        int counts = (int) Math.max(Short.MIN_VALUE, Math.min(Short.MAX_VALUE, Math.rint(value)));
        registers[high] = counts >> 8 & 0xff;
        registers[high + 1] = counts & 0xff;
    }
}
