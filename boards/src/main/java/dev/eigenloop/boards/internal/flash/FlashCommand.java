package dev.eigenloop.boards.internal.flash;

import dev.eigenloop.boards.internal.profile.BoardProfile;
import dev.eigenloop.boards.internal.rig.RigDescription;
import dev.eigenloop.boards.internal.rig.RigFile;
import dev.eigenloop.bridge.internal.host.BoardSearch;
import dev.eigenloop.bridge.internal.host.SerialWire;
import dev.eigenloop.bridge.internal.host.SetupRequests;
import dev.eigenloop.bridge.internal.host.Wire;
import dev.eigenloop.bridge.internal.protocol.BoardDescription;
import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.hot.Clock;
import dev.eigenloop.runtime.internal.text.Text;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import javax.annotation.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code eigenloop flash}. */
@Command(
        description = "Puts Eigenloop's firmware on a board, and checks that it answers. The board's pins float"
                + " meanwhile, so switch the motors' power off first. Plug a new Pico in with its BOOTSEL button held."
                + " An AVR board needs avrdude.",
        footer = {
            "%nExamples:",
            "  eigenloop flash --rig rig.toml",
            "  eigenloop flash --board pico",
            "  eigenloop flash --board uno --port /dev/ttyACM0"
        })
public final class FlashCommand implements Runnable {
    /** A Pico whose port is opened at this rate restarts into its boot ROM, unless it is driving. */
    private static final int BOOT_DRIVE_BAUD = 1200;

    private static final int ARRIVAL_LOOKS = 40;

    @Spec
    private CommandSpec spec;

    @Option(
            names = "--rig",
            paramLabel = "FILE",
            description = "The rig file, which gives the board, its port and its baud rate.")
    private @Nullable Path rigFile;

    @Option(names = "--board", paramLabel = "BOARD", description = "Without a rig file: pico, uno, nano or mega2560.")
    private @Nullable String boardName;

    @Option(names = "--port", paramLabel = "PATH", description = "The board's USB port, in place of the rig's.")
    private @Nullable Path port;

    @Option(
            names = "--baud",
            paramLabel = "BITS",
            description =
                    "The rate that the firmware is to talk at (default: the rig's, or 500000; a Pico's UART has 1000000).")
    private @Nullable Integer baud;

    @Option(
            names = "--drive",
            paramLabel = "FOLDER",
            description = "Where a Pico's drive is mounted, if it is not found.")
    private @Nullable Path drive;

    @Override
    public void run() {
        if ((rigFile == null) == (boardName == null)) {
            throw new BadInputException("give either --rig FILE, or --board BOARD and --port PATH");
        }
        Optional<RigDescription> rig = Optional.ofNullable(rigFile).map(RigFile::read);
        BoardProfile board = rig.map(FlashCommand::boardOf).orElseGet(this::namedBoard);
        int speed = baud != null ? baud : rig.map(RigDescription::baud).orElse(board.defaultBaud());
        if (!board.bauds().contains(speed)) {
            throw new BadInputException("--baud must be one of " + board.bauds() + ", for which there are images");
        }
        if (board.isPico()) {
            flashPico(board, rig);
            return;
        }
        if (drive != null) {
            throw new BadInputException("--drive is for a Pico; " + board.title() + " is flashed through its --port");
        }
        Path device = device(rig);
        Path image = FirmwareImages.of(board, speed);
        rig.ifPresent(wiring -> wiring.warnings(List.of()).forEach(warning -> note("warning: " + warning)));

        // avrdude takes no lock, and would reset a board under a running loop.
        new SerialWire(device, speed).close();
        if (board.bootLoader().bauds().stream().noneMatch(rate -> write(board, device, rate, image))) {
            throw new RefusedException("no boot loader of " + board.title() + " answers on " + device
                    + ", and nothing was written; check the kind of board, and take any wires off pins 0 and 1");
        }
        BoardDescription answered = answer(device, speed, BoardSearch.BOOT_SECONDS)
                .orElseThrow(() -> new RefusedException("the image was written, but it does not answer at " + speed
                        + " baud; it needs a 16 MHz board, and a USB bridge that has this rate, so try --baud 115200"));
        report("\"" + answered.name() + "\" answers on " + device + " at " + speed + " baud");
    }

    private void flashPico(BoardProfile board, Optional<RigDescription> rig) {
        Path image = FirmwareImages.of(board, board.defaultBaud());
        Optional<Path> device = Optional.ofNullable(port).or(() -> rig.flatMap(RigDescription::port));
        Optional<Path> target = findDrive();
        if (target.isEmpty()
                && device.filter(Files::exists).isPresent()
                && (port != null || rig.orElseThrow().usb())) {
            note("asking the board on " + device.get() + " for its boot drive");
            askForDrive(device.get());
            target = await(this::findDrive);
        }
        Path folder = target.or(() -> Optional.ofNullable(drive))
                .orElseThrow(
                        () -> new RefusedException(
                                "no Pico is waiting for an image; hold its BOOTSEL button while you plug in its USB, and flash again"));
        note("copying " + image.getFileName() + " to " + folder);
        BootDrive.copy(image, folder);
        if (device.isEmpty()) {
            report(image.getFileName() + " is copied; \"eigenloop doctor\" lists the port that the board has now");
            return;
        }
        BoardDescription answered = await(() -> device.filter(Files::isWritable))
                .flatMap(path -> answer(path, board.defaultBaud(), 0))
                .orElseThrow(() -> new RefusedException("the image was copied, but nothing answers on " + device.get()
                        + "; \"eigenloop doctor\" lists the ports"));
        report("\"" + answered.name() + "\" answers on " + device.get());
    }

    private static void askForDrive(Path device) {
        try {
            new SerialWire(device, BOOT_DRIVE_BAUD).close();
        } catch (RefusedException e) {
            // The board may restart before the port is fully open.
            Clock.SYSTEM.pause(500_000_000);
            if (Files.exists(device)) {
                throw e;
            }
        }
    }

    private Optional<Path> findDrive() {
        return drive == null
                ? BootDrive.find()
                : Optional.of(drive).filter(folder -> Files.exists(folder.resolve("INFO_UF2.TXT")));
    }

    /** Waits for what a device's arrival on USB brings about. */
    private static Optional<Path> await(Supplier<Optional<Path>> arrival) {
        Optional<Path> found = Optional.empty();
        for (int i = 0; i < ARRIVAL_LOOKS && found.isEmpty(); i++) {
            Clock.SYSTEM.pause(500_000_000);
            found = arrival.get();
        }
        return found;
    }

    private void report(String text) {
        spec.commandLine().getOut().println("flashed: " + text);
    }

    private static BoardProfile boardOf(RigDescription rig) {
        return rig.board()
                .orElseThrow(() -> new RefusedException(rig.file()
                        + " is for a custom board, which runs a sketch of yours; upload that with the Arduino IDE"));
    }

    private BoardProfile namedBoard() {
        String name = Objects.requireNonNull(boardName);
        if (!BoardProfile.NAMES.contains(name)) {
            throw new BadInputException(
                    "--board cannot be \"" + name + "\"; " + Text.suggestion(name, BoardProfile.NAMES));
        }
        return BoardProfile.named(name);
    }

    private Path device(Optional<RigDescription> rig) {
        if (port == null && rig.filter(wiring -> !wiring.usb()).isPresent()) {
            throw new BadInputException(
                    "the rig's link is a UART, which cannot reset the board into its boot loader; take"
                            + " the wires off pins 0 and 1, plug in USB, and give that port with --port");
        }
        return Optional.ofNullable(port)
                .or(() -> rig.flatMap(RigDescription::port))
                .orElseThrow(() -> new BadInputException("give --port PATH; \"eigenloop doctor\" lists the ports"));
    }

    private boolean write(BoardProfile board, Path device, int rate, Path image) {
        note("writing " + image.getFileName() + " through the boot loader at " + rate + " baud");
        return Avrdude.write(board, device.toAbsolutePath(), rate, image.toAbsolutePath());
    }

    private static Optional<BoardDescription> answer(Path device, int speed, double bootSeconds) {
        Wire wire = new SerialWire(device, speed);
        try {
            return new BoardSearch(wire, new SetupRequests(wire, Clock.SYSTEM), Clock.SYSTEM, bootSeconds)
                    .find()
                    .filter(BoardDescription::takesMorePins);
        } finally {
            wire.close();
        }
    }

    private void note(String text) {
        spec.commandLine().getErr().println("eigenloop: " + text);
    }
}
