package dev.eigenloop.hil.internal.emulator;

import dev.eigenloop.boards.internal.profile.BoardProfile;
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
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An emulator as a process of its own; emulator.c and main.mjs give its commands. It ends when its input does. */
final class Emulator implements AutoCloseable {
    private static final int OUT_OF_ROOM = 4;

    /** The exit codes after SIGINT, SIGKILL and SIGTERM. */
    private static final List<Integer> SIGNALLED = List.of(130, 137, 143);

    /** The chips that it asks about. */
    final I2cBus bus = new I2cBus();

    private final Process process;
    private final PrintWriter commands;
    private final BufferedReader replies;

    Emulator(BoardProfile board) {
        try {
            process = new ProcessBuilder(board.isPico() ? Rp2040js.command() : Simavr.command(board.chip()))
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
        } catch (IOException e) {
            throw new RefusedException("cannot start the emulator: " + TextFiles.reason(e), e);
        }
        commands = new PrintWriter(process.outputWriter(StandardCharsets.UTF_8));
        replies = process.inputReader(StandardCharsets.UTF_8);
    }

    /** Copies sources from among the resources into a folder that goes when this process does. */
    static Path unpack(String prefix, List<String> names) throws IOException {
        Path scratch = Files.createTempDirectory("eigenloop-emulator");
        Runtime.getRuntime().addShutdownHook(new Thread(() -> Folders.delete(scratch)));
        for (String name : names) {
            try (InputStream source = Emulator.class.getResourceAsStream(prefix + name)) {
                Files.copy(source, scratch.resolve(name));
            }
        }
        return scratch;
    }

    void tell(Object... words) {
        commands.println(Stream.of(words).map(String::valueOf).collect(Collectors.joining(" ")));
    }

    /** Returns the numbers of the next reply, and serves the I2C bus until then. A library's own messages are skipped. */
    long[] reply() {
        commands.flush();
        try {
            for (String line = replies.readLine(); line != null; line = replies.readLine()) {
                if (line.contains("= ")) {
                    return numbersAfter("= ", line);
                } else if (line.startsWith("? ")) {
                    long[] asked = numbersAfter("? ", line);
                    tell(IntStream.of(bus.address(asked[0] / EmulatedBoard.HERTZ, (int) asked[1], asked[2] != 0))
                            .boxed()
                            .toArray());
                    commands.flush();
                } else if (line.startsWith("! ")) {
                    bus.write((int) numbersAfter("! ", line)[0]);
                } else if (line.startsWith("# ")) {
                    throw new RefusedException("the emulator ended: " + line.substring(2));
                }
            }
        } catch (IOException e) {
            throw new RefusedException("the emulator ended: " + TextFiles.reason(e), e);
        }
        int exit = process.onExit().join().exitValue();
        throw new RefusedException(
                exit == OUT_OF_ROOM
                        ? "the emulator cannot keep up: one of its queues is full"
                        : SIGNALLED.contains(exit)
                                ? "the emulator was stopped"
                                : "the emulator ended; the image is not one for this board, or it crashed");
    }

    @Override
    public void close() {
        process.destroyForcibly();
    }

    private static long[] numbersAfter(String mark, String line) {
        return Stream.of(line.substring(line.indexOf(mark) + mark.length()).split(" ", -1))
                .mapToLong(Long::parseLong)
                .toArray();
    }
}
