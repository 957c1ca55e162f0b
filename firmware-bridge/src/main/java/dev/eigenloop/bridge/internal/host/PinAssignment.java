package dev.eigenloop.bridge.internal.host;

import dev.eigenloop.bridge.internal.protocol.BoardDescription;
import dev.eigenloop.bridge.internal.protocol.PinUse;
import dev.eigenloop.runtime.error.RefusedException;
import java.util.List;

/**
 * The entries of a PINS message.
 *
 * @param forPico whether they are for a Pico. Its counts have other sizes, so on another board they would drive at full scale
 */
public record PinAssignment(boolean forPico, List<PinUse> entries) {
    public static final PinAssignment NONE = new PinAssignment(false, List.of());

    private static final String FLASH = "; flash it with: eigenloop flash --rig FILE";

    /** Refuses a board whose image cannot take these entries. */
    void requireFit(BoardDescription board) {
        if (!board.assignsPins()) {
            throw new RefusedException(
                    "the board \"" + board.name()
                            + "\" has channels of its own and takes no pins; flash Eigenloop's image, or give board = \"custom\" in the rig file");
        }
        if (board.name().equals("pico") != forPico) {
            throw new RefusedException("the rig file is " + (forPico ? "" : "not ") + "for a Pico, but the board is \""
                    + board.name() + "\"; check \"board\" and \"port\" in the rig file");
        }
        for (PinUse entry : entries) {
            if (entry.kind() == PinUse.Kind.ENABLE && board.isOutdated()) {
                throw new RefusedException("the rig has an enable pin, and the board has the first release's firmware,"
                        + " which knows none" + FLASH);
            }
            if (entry.kind().needsMorePins() && !board.takesMorePins()) {
                throw new RefusedException(
                        "the rig has " + subjectOf(entry) + ", which needs a newer image than the board's" + FLASH);
            }
        }
    }

    /** Returns the refusal for the entry, from 1, that a board has turned down. */
    RefusedException refusal(BoardDescription board, int number) {
        PinUse entry = entries.get(Math.min(number, entries.size()) - 1);
        return new RefusedException("the board \"" + board.name() + "\" cannot "
                + (entry.kind().needsMorePins() ? "have " + subjectOf(entry) : "use pin " + entry.pin())
                + " as the rig says; check \"board\" in the rig file");
    }

    private static String subjectOf(PinUse entry) {
        return switch (entry.kind()) {
            case PWM_PAIR, PWM_PAIR_IDLE_HIGH -> "a bridge with two PWM inputs";
            case FORWARD_PIN -> "a bridge with two direction pins";
            case FREQUENCY -> "a frequency of " + entry.number() + " Hz";
            case SERVO -> "a servo";
            case STEPPER, STEP_COUNT -> "a stepper";
            case HOME -> "a home switch";
            case LIMIT_SWITCH -> "a limit switch";
            case MPU6050, MPU6050_SETUP, AS5600, I2C_BUS -> "a sensor on I2C";
            case ANALOG, ENCODER, PWM, EMERGENCY_STOP, ENABLE -> "pin " + entry.pin();
        };
    }
}
