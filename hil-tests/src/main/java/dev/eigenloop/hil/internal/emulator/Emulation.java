package dev.eigenloop.hil.internal.emulator;

import dev.eigenloop.boards.internal.flash.FirmwareImages;
import dev.eigenloop.boards.internal.profile.BoardProfile;
import dev.eigenloop.boards.internal.rig.RigDescription;
import dev.eigenloop.runtime.error.BadInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/**
 * How to run a scenario on firmware.
 *
 * @param image another image than the board's own; it has its own channels, so the daemon gets no rig file
 * @param answerDelay each of the host's answers is held back at random by up to this many seconds more
 * @param bridgeTimer the seconds between the USB bridge's packets
 * @param bootLoaders the folder of Arduino's boot loaders; where the board's is missing, a model takes its place
 */
public record Emulation(
        RigDescription rig, Optional<Path> image, double answerDelay, double bridgeTimer, Path bootLoaders) {
    /** Where Debian's arduino-core-avr has them. */
    public static final Path BOOT_LOADERS = Path.of("/usr/share/arduino/hardware/arduino/avr/bootloaders");

    /** Emulates the board as it comes. */
    public Emulation(RigDescription rig, Optional<Path> image, double answerDelay) {
        this(rig, image, answerDelay, rig.bridgeTimer(), BOOT_LOADERS);
    }

    public BoardProfile board() {
        return rig.board()
                .orElseThrow(() -> new BadInputException(rig.file() + ": only a board with pins can be emulated"));
    }

    /** Returns the real boot loader, if it is installed. */
    public Optional<Path> bootLoader() {
        return Optional.of(board())
                .filter(board -> !board.isPico())
                .map(board -> bootLoaders.resolve(board.bootLoader().image()))
                .filter(Files::isRegularFile);
    }

    /** Says what is emulated. */
    public String describe() {
        if (board().isPico()) {
            return "emulating " + board().title() + (rig.usb() ? " on USB, whose latency is a guess" : " on its UART");
        }
        return "emulating " + board().title()
                + (bootLoader().isPresent()
                        ? ", with its boot loader"
                        : ", with a model of its boot loader; Debian's arduino-core-avr has the real one");
    }

    Path imageFile() {
        return image.orElseGet(() -> FirmwareImages.of(board(), rig.baud()));
    }
}
