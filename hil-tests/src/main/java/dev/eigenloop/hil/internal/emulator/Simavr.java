package dev.eigenloop.hil.internal.emulator;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.document.Folders;
import dev.eigenloop.runtime.internal.document.TextFiles;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The emulator as a process of its own; emulator.c gives its commands. It ends when its input does. */
final class Simavr implements AutoCloseable {
    static final double HERTZ = 16e6;

    private final Path scratch;
    private final Process process;
    private final PrintWriter commands;
    private final BufferedReader replies;

    Simavr(String chip, Path image) {
        if (!Files.isRegularFile(image)) {
            throw new BadInputException("the firmware image " + image + " does not exist");
        }
        try (InputStream source = Simavr.class.getResourceAsStream("emulator.c")) {
            scratch = Files.createTempDirectory("eigenloop-emulator");
            Path program = scratch.resolve("emulator");
            Files.copy(source, scratch.resolve("emulator.c"));
            build(
                    List.of(
                            "cc",
                            "-O2",
                            "-Wall",
                            "-Wextra",
                            "-Werror",
                            program + ".c",
                            "-lsimavr",
                            "-o",
                            program.toString()),
                    "gcc libc6-dev libsimavr-dev");
            process = new ProcessBuilder(program.toString(), chip, image.toString())
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
        } catch (IOException e) {
            throw new RefusedException("cannot start the emulator: " + TextFiles.reason(e), e);
        }
        commands = new PrintWriter(process.outputWriter(StandardCharsets.US_ASCII));
        replies = process.inputReader(StandardCharsets.US_ASCII);
    }

    static void build(List<String> command, String packages) {
        String failure = "emulation needs the Debian packages " + packages + "; ";
        try {
            Process build =
                    new ProcessBuilder(command).redirectErrorStream(true).start();
            String output = new String(build.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            if (build.onExit().join().exitValue() != 0) {
                throw new RefusedException(failure + command.get(0) + " said:\n" + output.strip());
            }
        } catch (IOException e) {
            throw new RefusedException(failure + command.get(0) + " is missing", e);
        }
    }

    void tell(Object... words) {
        commands.println(Stream.of(words).map(String::valueOf).collect(Collectors.joining(" ")));
    }

    /** Returns the words of the next reply. The library's own messages are skipped. */
    List<String> reply() {
        commands.flush();
        try {
            for (String line = replies.readLine(); line != null; line = replies.readLine()) {
                if (line.contains("= ")) {
                    return List.of(line.substring(line.indexOf("= ") + 2).split(" ", -1));
                }
            }
        } catch (IOException e) {
            throw new RefusedException("the emulator ended: " + TextFiles.reason(e), e);
        }
        throw new RefusedException("the emulator ended; the image is not one for this board, or it crashed");
    }

    @Override
    public void close() {
        process.destroyForcibly();
        Folders.delete(scratch);
    }
}
