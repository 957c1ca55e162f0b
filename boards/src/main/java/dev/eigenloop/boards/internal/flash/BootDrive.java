package dev.eigenloop.boards.internal.flash;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.document.TextFiles;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The drive that a Pico's boot ROM shows. An image that is copied to it is written to flash, and then started. */
final class BootDrive {
    private static final Path DEVICE = Path.of("/dev/disk/by-label/RPI-RP2");
    private static final Pattern BOARD = Pattern.compile("(?m)^Board-ID: *(\\S+)");

    private BootDrive() {}

    /** Returns the drives of every Raspberry Pi boot ROM in a table like /proc/mounts. */
    static List<Path> mounted(String mounts) {
        return mounts.lines()
                .map(line -> line.split(" ", -1))
                .filter(fields -> fields.length > 2 && List.of("vfat", "msdos").contains(fields[2]))
                .map(fields -> Path.of(fields[1].replace("\\040", " ")))
                .filter(folder -> boardOf(folder)
                        .filter(id -> id.matches("RPI-RP2|RP2350"))
                        .isPresent())
                .toList();
    }

    /** Returns the one drive that is there. Where no desktop has mounted it, udisks is asked to. */
    static Optional<Path> find() {
        List<Path> drives = mounted(mountTable());
        if (drives.isEmpty() && Files.exists(DEVICE)) {
            Tools.run(
                    List.of("udisksctl", "mount", "--no-user-interaction", "--block-device", DEVICE.toString()),
                    "the Pico's drive is not mounted; run \"sudo mount -o uid=$USER " + DEVICE
                            + " /mnt\", and flash again");
            drives = mounted(mountTable());
        }
        if (drives.size() > 1) {
            throw new RefusedException(
                    "several Picos are waiting for an image, at " + drives + "; choose one with --drive");
        }
        return drives.stream().findFirst();
    }

    /** Refuses a folder that is not the drive of an RP2040. */
    static void copy(Path image, Path drive) {
        String board = boardOf(drive)
                .orElseThrow(() -> new BadInputException(
                        drive + " is not a Pico's drive, since it has no INFO_UF2.TXT that names a board"));
        if (!board.equals("RPI-RP2")) {
            throw new RefusedException(
                    "the board at " + drive + " is \"" + board + "\", and the image is for the RP2040 of a Pico"
                            + (board.equals("RP2350") ? ", not for a Pico 2" : "") + "; nothing was written");
        }
        try (FileChannel file = FileChannel.open(
                drive.resolve(image.getFileName()),
                StandardOpenOption.CREATE,
                StandardOpenOption.WRITE,
                StandardOpenOption.TRUNCATE_EXISTING)) {
            Files.copy(image, Channels.newOutputStream(file));
            flush(file);
        } catch (IOException e) {
            throw new RefusedException("cannot write to " + drive + ": " + TextFiles.reason(e), e);
        }
    }

    private static void flush(FileChannel file) throws IOException {
        try {
            file.force(true);
        } catch (IOException e) {
            // The Pico restarts at the last block, which may take the drive away before its directory is written.
            if (Files.exists(DEVICE)) {
                throw e;
            }
        }
    }

    private static Optional<String> boardOf(Path folder) {
        try {
            Matcher id = BOARD.matcher(Files.readString(folder.resolve("INFO_UF2.TXT"), StandardCharsets.ISO_8859_1));
            return id.find() ? Optional.of(id.group(1)) : Optional.empty();
        } catch (IOException notThere) {
            return Optional.empty();
        }
    }

    private static String mountTable() {
        try {
            return new String(Files.readAllBytes(Path.of("/proc/mounts")), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new RefusedException("cannot look for the Pico's drive on this system; give it with --drive", e);
        }
    }
}
