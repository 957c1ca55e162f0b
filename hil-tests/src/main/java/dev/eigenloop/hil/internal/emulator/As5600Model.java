package dev.eigenloop.hil.internal.emulator;

import dev.eigenloop.runtime.error.RefusedException;
import java.util.Arrays;

/** An AS5600, from its datasheet. Its slow filter is a delay of its settling time, and it has no noise. */
final class As5600Model implements I2cChip {
    private static final int CONF_HIGH = 0x07;
    private static final int STATUS = 0x0b;
    private static final int RAW_ANGLE = 0x0c;
    private static final int BURN = 0xff;
    private static final int MAGNET_DETECTED = 0x20;
    private static final int MAGNET_TOO_WEAK = 0x10;

    /** The two blank bits of CONF may hold anything. */
    private static final int FACTORY_BITS = 0x80;

    /** By the field SF, in seconds. */
    private static final double[] SETTLING = {2.2e-3, 1.1e-3, 0.55e-3, 0.286e-3};

    boolean hasMagnet = true;

    private final int[] stored = new int[256];
    private final History angle = new History(1);

    /** Gives the magnet's angle at an instant, in counts that go on past whole turns. */
    void move(double seconds, double counts) {
        angle.add(seconds, new double[] {counts});
    }

    @Override
    public int address() {
        return 0x36;
    }

    @Override
    public void powerUp() {
        Arrays.fill(stored, 0);
        stored[CONF_HIGH] = FACTORY_BITS;
    }

    @Override
    public void write(int register, int value, double now) {
        if (register >= BURN) {
            throw new RefusedException("the image has burnt the AS5600's settings, which cannot be undone");
        }
        if (register == CONF_HIGH && (value & 0xc0) != FACTORY_BITS) {
            throw new RefusedException("the image has overwritten the AS5600's factory settings");
        }
        stored[register] = value;
    }

    @Override
    public int[] registers(double now) {
        int[] registers = stored.clone();
        int raw = hasMagnet ? Math.floorMod(Math.round(angle.at(now - SETTLING[stored[CONF_HIGH] & 3])[0]), 4096) : 0;
        registers[STATUS] = hasMagnet ? MAGNET_DETECTED : MAGNET_TOO_WEAK;
        registers[RAW_ANGLE] = raw >> 8;
        registers[RAW_ANGLE + 1] = raw & 0xff;
        return registers;
    }
}
