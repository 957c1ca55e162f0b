package dev.eigenloop.hil.internal.emulator;

/** A chip's pins, as they were when its emulator last stopped. Pins have the numbers of the board's profile. */
interface ChipPins {
    /** Returns a pin as the emulator numbers it. */
    int code(int pin);

    /** Takes its part of the emulator's reply, and returns the index after it. */
    int read(long[] reply, int first);

    boolean isOutput(int pin);

    /** Returns the share of the time that a pin of an actuator, or the enable pin, is high. One that floats is low. */
    double duty(int pin);

    /** Returns the frequency of such a pin's timer, or 0 if the pin is steady. */
    double frequency(int pin);

    /** Returns the steps that a stepper's driver has taken, in the order of the actuators. */
    long steps(int stepper);
}
