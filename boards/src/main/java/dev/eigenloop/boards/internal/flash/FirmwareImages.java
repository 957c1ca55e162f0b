package dev.eigenloop.boards.internal.flash;

import dev.eigenloop.boards.internal.profile.BoardProfile;
import dev.eigenloop.runtime.error.RefusedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Finds the firmware image for a board and a baud rate. */
public final class FirmwareImages {
    private FirmwareImages() {}

    /** Returns the image; in a checkout, after building it. */
    public static synchronized Path of(BoardProfile board, int baud) {
        Path home = Path.of(System.getProperty("eigenloop.home", "."));
        String name = board.isPico() ? "pico.uf2" : board.chip() + "-" + baud + ".hex";
        Path sources = home.resolve("boards/firmware");
        Path image = home.resolve(Files.isDirectory(sources) ? "boards/target/firmware" : "firmware")
                .resolve(name);
        if (Files.isDirectory(sources)) {
            if (board.isPico()
                    && System.getenv("PICO_SDK_PATH") == null
                    && !Files.isDirectory(home.resolve("target/pico/usr"))) {
                throw new RefusedException("building the Pico's image needs its SDK; bin/pico-tools fetches it");
            }
            Tools.run(
                    List.of("make", "-s", "-C", sources.toString(), "../target/firmware/" + name),
                    board.isPico()
                            ? "building the Pico's image needs what bin/pico-tools installs"
                            : "building the firmware needs the Debian packages make, gcc-avr and avr-libc");
        }
        if (!Files.isRegularFile(image)) {
            throw new RefusedException("the firmware image " + image + " is missing; install Eigenloop again");
        }
        return image;
    }
}
