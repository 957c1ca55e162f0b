package dev.eigenloop.hil.internal.emulator;

import dev.eigenloop.boards.internal.flash.Tools;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/** The emulator of the AVR boards, which is built on simavr. */
final class Simavr {
    private static final List<String> SOURCES = List.of("emulator.c", "chip.c", "pins.c", "twi.c", "usart.c");

    private static @Nullable Path program;

    private Simavr() {}

    /** Compiles it, once for each process. */
    static synchronized List<String> command(String chip) throws IOException {
        if (program == null) {
            Path scratch = Emulator.unpack(
                    "", Stream.concat(SOURCES.stream(), Stream.of("emulator.h")).toList());
            Path built = scratch.resolve("emulator");
            List<String> command =
                    new ArrayList<>(List.of("cc", "-O2", "-Wall", "-Wextra", "-Werror", "-o", built.toString()));
            SOURCES.forEach(name -> command.add(scratch.resolve(name).toString()));
            command.addAll(List.of("-lsimavr", "-lm"));
            Tools.run(command, "emulation needs the Debian packages gcc, libc6-dev and libsimavr-dev");
            program = built;
        }
        return List.of(program.toString(), chip);
    }
}
