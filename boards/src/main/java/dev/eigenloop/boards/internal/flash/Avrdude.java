package dev.eigenloop.boards.internal.flash;

import dev.eigenloop.boards.internal.profile.BoardProfile;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.document.TextFiles;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Writes an image through a board's boot loader, with the system's avrdude. */
final class Avrdude {
    /** Left alone, avrdude tries ten times, for up to a minute, and only its newer releases can be told otherwise. */
    private static final int MOST_SILENCES = 2;

    private static final Pattern SILENCE = Pattern.compile("not in sync|timeout");
    private static final Pattern IN_SYNC = Pattern.compile("(?i)initialized|signature|writing");

    private Avrdude() {}

    /** Tells whether a boot loader answered at this rate. If it did, the image has been written and read back. */
    static boolean write(BoardProfile board, Path port, int baud, Path image) {
        // A boot loader erases each page as it writes, and the Mega's refuses to erase the chip: hence -D.
        List<String> command = List.of(
                "avrdude",
                "-p" + board.chip(),
                "-c" + board.bootLoader().programmer(),
                "-P" + port,
                "-b" + baud,
                "-D",
                "-Uflash:w:" + image + ":i");
        Process avrdude;
        try {
            avrdude = new ProcessBuilder(command).redirectErrorStream(true).start();
        } catch (IOException e) {
            throw new RefusedException("flashing needs avrdude; install it with: sudo apt install avrdude", e);
        }
        try (BufferedReader output = avrdude.inputReader(StandardCharsets.UTF_8)) {
            List<String> said = new ArrayList<>();
            boolean answered = false;
            int silences = 0;
            for (String line = output.readLine(); line != null; line = output.readLine()) {
                said.add(line.strip());
                answered |= IN_SYNC.matcher(line).find();
                silences += SILENCE.matcher(line).find() ? 1 : 0;
                if (!answered && silences == MOST_SILENCES) {
                    return false;
                }
            }
            if (avrdude.onExit().join().exitValue() == 0) {
                return true;
            }
            said.removeIf(line -> line.isEmpty() || line.contains("#"));
            throw new RefusedException("avrdude could not write " + board.title()
                    + "; see that the board is one, and flash again. It said:\n  " + String.join("\n  ", said));
        } catch (IOException e) {
            throw new RefusedException("cannot read what avrdude says: " + TextFiles.reason(e), e);
        } finally {
            avrdude.destroyForcibly().onExit().join();
        }
    }
}
