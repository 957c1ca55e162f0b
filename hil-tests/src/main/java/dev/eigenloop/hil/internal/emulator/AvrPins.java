package dev.eigenloop.hil.internal.emulator;

import dev.eigenloop.boards.internal.profile.BoardProfile;
import dev.eigenloop.boards.internal.rig.WiredSignal;
import dev.eigenloop.bridge.internal.protocol.PinUse;
import dev.eigenloop.runtime.error.RefusedException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Works out an AVR's pins from the registers of its ports and timers, as the data sheets give them. */
final class AvrPins implements ChipPins {
    /** The addresses of TCCRnA and OCRnA for timers 0 to 5. TCCRnB follows the first, and ICRn comes before the second. */
    private static final int[] CONTROL = {0x44, 0x80, 0xb0, 0x90, 0xa0, 0x120};

    private static final int[] COMPARE = {0x47, 0x88, 0xb3, 0x98, 0xa8, 0x128};

    private static final int[] DIVIDERS = {0, 1, 8, 64, 256, 1024, 0, 0};
    private static final int[] DIVIDERS_OF_TIMER_2 = {0, 1, 8, 32, 64, 128, 256, 1024};

    private static final int PHASE_CORRECT_8_BIT = 1;
    private static final int FAST_TO_ICR = 14;

    private final BoardProfile board;
    private final Set<Integer> pulsed;

    /** By address. */
    private final Map<Integer, Integer> registers = new TreeMap<>();

    AvrPins(Emulator chip, BoardProfile board, List<WiredSignal> actuators) {
        this.board = board;
        pulsed = actuators.stream()
                .map(WiredSignal::pins)
                .flatMap(use -> use.kind().isDuty() && use.kind() != PinUse.Kind.PWM
                        ? Stream.of(use.pin(), use.second())
                        : Stream.of(use.pin()))
                .collect(Collectors.toSet());
        for (int pin = 0; pin < board.digitalPins(); pin++) {
            watch(portAddress(pin) + 1);
        }
        for (int pin : pulsed) {
            watch(CONTROL[timer(pin)]);
            watch(compareAddress(pin));
            watch(COMPARE[timer(pin)] - 2);
        }
        registers.keySet().forEach(address -> chip.tell("m", address));
    }

    @Override
    public int code(int pin) {
        return 8 * (board.port(pin).charAt(0) - 'A') + board.port(pin).charAt(1) - '0';
    }

    @Override
    public int read(long[] reply, int first) {
        int next = first;
        for (Map.Entry<Integer, Integer> register : registers.entrySet()) {
            register.setValue((int) reply[next++]);
        }
        return next;
    }

    @Override
    public boolean isOutput(int pin) {
        return (register(portAddress(pin) + 1) >> (code(pin) % 8) & 1) != 0;
    }

    @Override
    public double duty(int pin) {
        if (frequency(pin) == 0) {
            return isOutput(pin) ? register(portAddress(pin) + 2) >> (code(pin) % 8) & 1 : 0;
        }
        double duty = mode(pin) == FAST_TO_ICR
                ? Math.min(1, (word(compareAddress(pin)) + 1) / counts(pin))
                : register(compareAddress(pin)) / 255.0;
        return connection(pin) == 3 ? 1 - duty : duty;
    }

    @Override
    public double frequency(int pin) {
        if (!pulsed.contains(pin) || !isOutput(pin) || connection(pin) < 2) {
            return 0;
        }
        int divider = (timer(pin) == 2 ? DIVIDERS_OF_TIMER_2 : DIVIDERS)[register(CONTROL[timer(pin)] + 1) & 7];
        if (divider == 0 || (mode(pin) != PHASE_CORRECT_8_BIT && mode(pin) != FAST_TO_ICR && mode(pin) != 3)) {
            throw new RefusedException(
                    "pin " + pin + " is given to a timer that is stopped, or in a mode that is not modelled");
        }
        return EmulatedBoard.HERTZ / divider / counts(pin);
    }

    @Override
    public long steps(int stepper) {
        throw new IllegalStateException("an AVR board has no steppers");
    }

    /** Adds two registers in a row. */
    private void watch(int address) {
        registers.put(address, 0);
        registers.put(address + 1, 0);
    }

    /** Returns the timer's clocks in a period. Mode 3, which Arduino's core uses, is fast PWM of 8 bits. */
    private double counts(int pin) {
        return mode(pin) == FAST_TO_ICR ? word(COMPARE[timer(pin)] - 2) + 1 : mode(pin) == 3 ? 256 : 510;
    }

    private int mode(int pin) {
        return (register(CONTROL[timer(pin)]) & 3) | (register(CONTROL[timer(pin)] + 1) >> 1 & 12);
    }

    /** Returns the unit's COM bits: 2 for PWM, and 3 for its inverse. */
    private int connection(int pin) {
        return register(CONTROL[timer(pin)]) >> (6 - 2 * unit(pin)) & 3;
    }

    private int word(int address) {
        return register(address + 1) << 8 | register(address);
    }

    private int register(int address) {
        return Objects.requireNonNull(registers.get(address));
    }

    private int timer(int pin) {
        return board.pwmUnit(pin).charAt(0) - '0';
    }

    private int unit(int pin) {
        return board.pwmUnit(pin).charAt(1) - 'A';
    }

    private int compareAddress(int pin) {
        return COMPARE[timer(pin)] + unit(pin) * (timer(pin) == 0 || timer(pin) == 2 ? 1 : 2);
    }

    private int portAddress(int pin) {
        char letter = board.port(pin).charAt(0);
        return letter <= 'G' ? 0x20 + 3 * (letter - 'A') : 0x100 + 3 * "HJKL".indexOf(letter);
    }
}
