package dev.eigenloop.hil.internal.emulator;

import dev.eigenloop.boards.internal.profile.BoardProfile;
import dev.eigenloop.boards.internal.rig.Wired;
import dev.eigenloop.bridge.internal.protocol.PinUse;
import dev.eigenloop.runtime.law.Signal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;

/** Joins a plant's signals to the emulated chip's converter, pins and PWM registers, as the rig file says. */
final class PinWiring {
    private static final double SUPPLY_MILLIVOLTS = 5000;

    /** The addresses of TCCRnA and OCRnA for timers 0 to 5, from the data sheets. */
    private static final int[] CONTROL = {0x44, 0x80, 0xb0, 0x90, 0xa0, 0x120};

    private static final int[] COMPARE = {0x47, 0x88, 0xb3, 0x98, 0xa8, 0x128};

    private final Simavr chip;
    private final BoardProfile board;
    private final List<Wired> sensors;
    private final List<Wired> actuators;
    private final long[] positions;
    private boolean placed;

    PinWiring(Simavr chip, Emulation emulation, List<Signal> measurements, List<Signal> inputs) {
        this.chip = chip;
        board = emulation.board();
        sensors = emulation.rig().of(measurements);
        actuators = emulation.rig().of(inputs);
        positions = new long[sensors.size()];
    }

    /** Sets the readings. An encoder's edges are spread over the next {@code cycles}. */
    void sense(double[] readings, long cycles) {
        TreeMap<Long, List<Runnable>> edges = new TreeMap<>();
        for (int i = 0; i < readings.length; i++) {
            PinUse pins = sensors.get(i).pins().orElseThrow();
            double counts = (readings[i] - sensors.get(i).channel().offset())
                    / sensors.get(i).channel().scale();
            if (pins.kind() == PinUse.Kind.ANALOG) {
                // The converter rounds down, so half a count more makes it round to the nearest.
                chip.tell(
                        "a",
                        pins.pin() - board.firstAnalog(),
                        Math.round(SUPPLY_MILLIVOLTS
                                * Math.max(0, Math.min(1, (counts + 0.5) / board.figure("analog-top")))));
                continue;
            }
            long target = Math.round(counts);
            long steps = placed ? Math.min(Math.abs(target - positions[i]), cycles / 100) : 0;
            positions[i] = placed ? positions[i] : target;
            for (long step = 0; step <= steps; step++) {
                positions[i] += step == 0 ? 0 : Long.signum(target - positions[i]);
                int phase = (int) (positions[i] & 3);
                long at = cycles * step / (steps + 1);
                edges.computeIfAbsent(at, key -> new ArrayList<>()).add(() -> {
                    setPin(at, pins.pin(), phase == 1 || phase == 2);
                    setPin(at, pins.second(), phase >= 2);
                });
            }
        }
        edges.values().forEach(due -> due.forEach(Runnable::run));
        placed = true;
    }

    void setPin(long cycles, int pin, boolean high) {
        chip.tell("p", cycles, board.port(pin).charAt(0), board.port(pin).charAt(1), high ? 1 : 0);
    }

    /** Returns what the actuators get. A pin that is not driven counts as low. */
    double[] outputs() {
        return actuators.stream()
                .mapToDouble(each -> {
                    PinUse pins = each.pins().orElseThrow();
                    boolean backwards = pins.second() != PinUse.NO_PIN && isHigh(pins.second());
                    return each.channel().offset() + each.channel().scale() * duty(pins.pin()) * (backwards ? -1 : 1);
                })
                .toArray();
    }

    private double duty(int pin) {
        int timer = board.pwmUnit(pin).charAt(0) - '0';
        int unit = board.pwmUnit(pin).charAt(1) - 'A';
        int port = portAddress(pin);
        List<Integer> values = registers(
                CONTROL[timer], COMPARE[timer] + unit * (timer == 0 || timer == 2 ? 1 : 2), port + 1, port + 2);
        if ((values.get(2) & mask(pin)) == 0) {
            return 0;
        }
        return (values.get(0) & (0x80 >> (2 * unit))) != 0
                ? values.get(1)
                : (values.get(3) & mask(pin)) != 0 ? board.figure("pwm-top") : 0;
    }

    private boolean isHigh(int pin) {
        return registers(portAddress(pin) + 1, portAddress(pin) + 2).stream()
                .allMatch(value -> (value & mask(pin)) != 0);
    }

    private int portAddress(int pin) {
        char letter = board.port(pin).charAt(0);
        return letter <= 'G' ? 0x20 + 3 * (letter - 'A') : 0x100 + 3 * "HJKL".indexOf(letter);
    }

    private int mask(int pin) {
        return 1 << (board.port(pin).charAt(1) - '0');
    }

    private List<Integer> registers(int... addresses) {
        Arrays.stream(addresses).forEach(address -> chip.tell("m", address));
        return Arrays.stream(addresses)
                .mapToObj(address -> Integer.valueOf(chip.reply().get(0)))
                .toList();
    }
}
