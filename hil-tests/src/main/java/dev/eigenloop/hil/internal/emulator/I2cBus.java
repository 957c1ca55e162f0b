package dev.eigenloop.hil.internal.emulator;

import dev.eigenloop.runtime.error.RefusedException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** The chips on an emulated board's I2C bus. */
final class I2cBus {
    private static final int LONGEST_READ = 16;

    private final List<I2cChip> chips = new ArrayList<>();
    private Optional<I2cChip> selected = Optional.empty();
    private int pointer = -1;
    private double now;

    /** Connects a chip, which then starts afresh, or disconnects it. */
    void plug(I2cChip chip, boolean in) {
        chips.remove(chip);
        if (in) {
            chip.powerUp();
            chips.add(chip);
        }
    }

    /** Returns 1 and the bytes that can be read, or 0 if no chip acknowledges. A read must follow a write of the pointer. */
    int[] address(double seconds, int address, boolean reading) {
        now = seconds;
        Optional<I2cChip> chip =
                chips.stream().filter(each -> each.address() == address).findFirst();
        int[] reply = new int[1 + LONGEST_READ];
        reply[0] = chip.isPresent() ? 1 : 0;
        if (reading && chip.isPresent()) {
            if (!chip.equals(selected) || pointer < 0) {
                throw new RefusedException(
                        "the image reads on I2C without saying which register, which is not modelled");
            }
            System.arraycopy(
                    Arrays.copyOfRange(chip.get().registers(now), pointer, pointer + LONGEST_READ),
                    0,
                    reply,
                    1,
                    LONGEST_READ);
        }
        selected = chip;
        pointer = -1;
        return reply;
    }

    void write(int value) {
        if (pointer < 0) {
            pointer = value;
        } else {
            selected.ifPresent(chip -> chip.write(pointer, value, now));
            pointer++;
        }
    }
}
