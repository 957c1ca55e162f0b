package dev.eigenloop.hil.internal.emulator;

import dev.eigenloop.boards.internal.rig.WiredSignal;
import dev.eigenloop.bridge.internal.protocol.PinUse;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A Pico's pins, which its emulator reports as they are. */
final class PicoPins implements ChipPins {
    private static final double BILLION = 1e9;

    private final List<Integer> watched;

    /** The outputs as a mask, a duty and a frequency for each watched pin, and each stepper's count. */
    private final long[] numbers;

    PicoPins(Emulator chip, List<WiredSignal> actuators, Optional<PinUse> enable) {
        watched = Stream.concat(
                        actuators.stream()
                                .flatMap(each -> each.entries().stream())
                                .filter(use -> use.kind() != PinUse.Kind.FREQUENCY)
                                .flatMap(use -> Stream.of(use.pin(), use.second()))
                                .filter(pin -> pin != PinUse.NO_PIN),
                        enable.stream().map(PinUse::pin))
                .toList();
        watched.forEach(pin -> chip.tell("o", pin));
        List<PinUse> steppers = actuators.stream()
                .flatMap(each -> each.find(PinUse.Kind.STEPPER).stream())
                .toList();
        for (int i = 0; i < steppers.size(); i++) {
            chip.tell("x", i, steppers.get(i).pin(), steppers.get(i).second());
        }
        numbers = new long[1 + 2 * watched.size() + steppers.size()];
    }

    @Override
    public int code(int pin) {
        return pin;
    }

    @Override
    public int read(long[] reply, int first) {
        System.arraycopy(reply, first, numbers, 0, numbers.length);
        return first + numbers.length;
    }

    @Override
    public boolean isOutput(int pin) {
        return (numbers[0] >> pin & 1) != 0;
    }

    @Override
    public double duty(int pin) {
        return numbers[1 + 2 * watched.indexOf(pin)] / BILLION;
    }

    @Override
    public double frequency(int pin) {
        return numbers[2 + 2 * watched.indexOf(pin)] / BILLION;
    }

    @Override
    public long steps(int stepper) {
        return numbers[1 + 2 * watched.size() + stepper];
    }
}
