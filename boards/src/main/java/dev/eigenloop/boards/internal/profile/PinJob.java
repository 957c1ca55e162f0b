package dev.eigenloop.boards.internal.profile;

/** What a pin is asked to do. */
public enum PinJob {
    ANALOG,
    ENCODER,
    INPUT,
    OUTPUT,
    PWM,
    SERVO;

    public boolean drives() {
        return this == OUTPUT || this == PWM || this == SERVO;
    }
}
