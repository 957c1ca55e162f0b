package dev.eigenloop.hil.internal.emulator;

/** A chip whose registers are read and written through a pointer that moves on after each byte. */
interface I2cChip {
    int address();

    /** Makes it as it is when its power comes. */
    void powerUp();

    void write(int register, int value, double now);

    /** Returns all its registers at this instant. */
    int[] registers(double now);
}
