package dev.eigenloop.hil.internal.emulator;

import dev.eigenloop.boards.internal.rig.WiredSignal;
import dev.eigenloop.bridge.internal.protocol.PinUse;
import java.util.Optional;

/** What a motor's driver, or a servo, makes of its pins, in its channel's counts. */
interface DriverModel {
    double counts();

    /** Says that {@link #counts} is to be the mean over the period that begins now, in seconds. */
    default void beginPeriod(double now, double period) {}

    /**
     * A bridge, from the truth tables of the DRV8871, the BTS7960, the L298 and the TB6612. Each drives forwards with its
     * first input high and its second low, backwards the other way, and not at all with both alike.
     */
    static DriverModel bridge(ChipPins pins, WiredSignal signal, double top) {
        PinUse use = signal.pins();
        if (use.kind() != PinUse.Kind.PWM) {
            return () -> Math.rint(top * (pins.duty(use.pin()) - pins.duty(use.second())));
        }
        Optional<PinUse> forward = signal.find(PinUse.Kind.FORWARD_PIN);
        return () -> {
            double backwards = use.second() == PinUse.NO_PIN ? 0 : pins.duty(use.second());
            double forwards = forward.map(pin -> pins.duty(pin.pin())).orElse(1 - backwards);
            return Math.rint(top * pins.duty(use.pin()) * (forwards - backwards));
        };
    }

    /** A servo or an ESC. It learns a command at the end of the next pulse, and rests unless its pulses are those of a servo. */
    final class Servo implements DriverModel {
        private static final double COUNTS_A_SECOND = 2e6;

        private final ChipPins pins;
        private final int pin;
        private final double resting;
        private double known;
        private double lateShare;
        private double earlier;

        Servo(ChipPins pins, int pin, double resting) {
            this.pins = pins;
            this.pin = pin;
            this.resting = resting;
            known = resting;
        }

        @Override
        public void beginPeriod(double now, double period) {
            double frame = 1 / Math.max(1, pins.frequency(pin));
            double wait = frame - (now - pulse() / COUNTS_A_SECOND + frame) % frame;
            earlier = known;
            lateShare = Math.min(1, wait / period);
            known = lateShare < 1 ? pulse() : known;
        }

        @Override
        public double counts() {
            return pulse() + lateShare * (earlier - pulse());
        }

        private double pulse() {
            double hertz = pins.frequency(pin);
            double seconds = pins.duty(pin) / hertz;
            return hertz >= 39 && seconds > 390e-6 && seconds < 2610e-6
                    ? Math.rint(COUNTS_A_SECOND * seconds)
                    : resting;
        }
    }

    /** A stepper. Its steps are known only afterwards, so the plant gets those of each period during the next. */
    final class Stepper implements DriverModel {
        private static final int COUNTS_PER_STEP_RATE = 256;

        private final ChipPins pins;
        private final int index;
        private long taken;
        private double rate;

        Stepper(ChipPins pins, int index) {
            this.pins = pins;
            this.index = index;
        }

        @Override
        public void beginPeriod(double now, double period) {
            rate = (double) (pins.steps(index) - taken) / period;
            taken = pins.steps(index);
        }

        @Override
        public double counts() {
            return COUNTS_PER_STEP_RATE * rate;
        }
    }
}
