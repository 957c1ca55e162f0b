package dev.eigenloop.hil.internal.emulator;

import dev.eigenloop.boards.internal.profile.BoardProfile;
import dev.eigenloop.boards.internal.rig.RigDescription;
import dev.eigenloop.runtime.error.BadInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * How to run a scenario on firmware.
 *
 * @param image another image than the board's own; it has its own channels, so the daemon gets no rig file
 * @param answerDelay each of the host's answers is held back at random by up to this many seconds more
 */
public record Emulation(RigDescription rig, Optional<Path> image, double answerDelay) {
    public BoardProfile board() {
        return rig.board()
                .orElseThrow(() -> new BadInputException(rig.file() + ": only a board with pins can be emulated"));
    }

    /** Returns the image; in a checkout, after building it. */
    Path hexFile() {
        if (image.isPresent()) {
            return image.get();
        }
        Path home = Path.of(System.getProperty("eigenloop.home", "."));
        String name = board().chip() + "-" + rig.baud() + ".hex";
        if (!Files.isDirectory(home.resolve("boards/firmware"))) {
            return home.resolve("firmware").resolve(name);
        }
        Simavr.build(
                List.of("make", "-s", "-C", home.resolve("boards/firmware").toString(), "../target/firmware/" + name),
                "make gcc-avr avr-libc");
        return home.resolve("boards/target/firmware").resolve(name);
    }
}
