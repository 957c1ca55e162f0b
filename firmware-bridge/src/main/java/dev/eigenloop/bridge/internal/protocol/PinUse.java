package dev.eigenloop.bridge.internal.protocol;

/**
 * An entry of the PINS message. docs/protocol.md says what its two bytes mean for each kind.
 *
 * @param pin for most kinds a pin
 * @param second for most kinds another pin, or the level at which the first is active
 */
public record PinUse(Kind kind, int pin, int second) {
    public static final int NO_PIN = 255;

    /** What an entry is for. Its code on the wire is its position here, from 1. */
    public enum Kind {
        ANALOG,
        ENCODER,
        PWM,
        EMERGENCY_STOP,
        ENABLE,
        PWM_PAIR,
        PWM_PAIR_IDLE_HIGH,
        SERVO,
        STEPPER,
        STEP_COUNT,
        MPU6050,
        AS5600,
        FORWARD_PIN,
        FREQUENCY,
        HOME,
        LIMIT_SWITCH,
        I2C_BUS,
        MPU6050_SETUP;

        /** Tells whether it is an actuator whose value is a duty. */
        public boolean isDuty() {
            return this == PWM || this == PWM_PAIR || this == PWM_PAIR_IDLE_HIGH;
        }

        public boolean isActuator() {
            return isDuty() || this == SERVO || this == STEPPER;
        }

        /** Tells whether only a board with the flag {@link Protocol#MORE_PINS} knows it. */
        public boolean needsMorePins() {
            return compareTo(ENABLE) > 0;
        }
    }

    /** Makes an entry whose two bytes are one number. */
    public static PinUse ofNumber(Kind kind, int number) {
        return new PinUse(kind, number & 0xff, number >> 8);
    }

    public int number() {
        return second << 8 | pin;
    }

    public void write(FrameWriter frame) {
        frame.put(kind.ordinal() + 1, 1);
        frame.put(pin, 1);
        frame.put(second, 1);
    }
}
