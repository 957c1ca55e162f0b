package dev.eigenloop.hil;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.eigenloop.boards.internal.flash.FirmwareImages;
import dev.eigenloop.boards.internal.posix.Pty;
import dev.eigenloop.hil.internal.emulator.EmulatedBoard;
import dev.eigenloop.hil.internal.emulator.Emulation;
import dev.eigenloop.runtime.internal.hot.Clock;
import dev.eigenloop.runtime.state.LoopState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The real avrdude, through the real boot loaders. Emulated time passes only as the host asks, so a slow host is not late. */
class FlashTest {
    private static final String SIGNALS =
            "[signals];y = { analog = 'A0', range = [0, 5] };u = { pwm = 5, range = [0, 12] }";

    @TempDir
    Path folder;

    /** Runs a command beside a board that has an image for another baud rate. */
    private Programs flash(String boardName, Object... words) {
        Emulation shipped = EmulatedLoop.rig("board = '" + boardName + "';" + SIGNALS);
        Emulation stale = new Emulation(shipped.rig(), Optional.of(FirmwareImages.of(shipped.board(), 250_000)), 0);
        try (Pty pty = new Pty(folder.resolve("port"));
                EmulatedBoard board = new EmulatedBoard(stale, List.of(), List.of())) {
            CompletableFuture<Programs> command = CompletableFuture.supplyAsync(() -> Programs.eigenloop(words));
            byte[] buffer = new byte[512];
            int baud = 0;
            boolean written = false;
            long patience = 0;
            while (!command.isDone()) {
                int count = pty.read(buffer, patience > board.now() ? 0 : 5_000_000);
                if (count < 0) {
                    baud = 0;
                    Clock.SYSTEM.pause(1_000_000);
                } else if (baud != pty.baud() && (count > 0 || (written && pty.baud() == 500_000))) {
                    // A pseudo-terminal has no DTR, so the reset is taken to have come just long enough before the
                    // first byte. The new image boots while the host listens, so that it is not late under load.
                    written = true;
                    baud = pty.baud();
                    board.setPort(0);
                    board.setPort(baud);
                    board.run(board.now() + EmulatedBoard.cycles(baud == 500_000 ? 2 : 0.5));
                    board.takeArrivals();
                }
                if (count > 0) {
                    patience = board.write(Arrays.copyOf(buffer, count), board.now()) + EmulatedBoard.cycles(0.04);
                }
                board.run(Math.min(patience, board.now() + EmulatedBoard.cycles(0.002)));
                board.takeArrivals().forEach(arrival -> pty.write(new byte[] {arrival.value()}));
            }
            return command.join();
        }
    }

    @ParameterizedTest
    @CsvSource({"nano, atmega328p", "mega2560, mega2560"})
    void theImageIsWrittenAndAnswers(String board, String name) {
        flash(board, "flash", "--board", board, "--port", folder.resolve("port"))
                .assertEnds(0, "flashed: \"" + name + "\" answers");
    }

    @Test
    void aRigFileGivesTheBoardAndItsPort() throws IOException {
        Path rig = Files.writeString(
                folder.resolve("rig.toml"), ("board = 'uno';port = 'port';" + SIGNALS).replace(';', '\n'));
        flash("uno", "flash", "--rig", rig).assertEnds(0, "flashed: \"atmega328p\" answers");
    }

    private Path drive(String boardId) throws IOException {
        Path drive = Files.createDirectories(folder.resolve("RPI-RP2"));
        Files.writeString(
                drive.resolve("INFO_UF2.TXT"),
                "UF2 Bootloader v3.0\nModel: Raspberry Pi RP2\nBoard-ID: " + boardId + "\n");
        return drive;
    }

    /** The drive is a folder that the test makes when the emulated Pico goes to its boot ROM. */
    @Test
    void aPicoIsAskedForItsDriveAndTheImageThatIsCopiedThereAnswers() throws IOException {
        Emulation pico = EmulatedLoop.rig("board = 'pico';" + SIGNALS);
        Path port = folder.resolve("port");
        Path copied = folder.resolve("RPI-RP2/pico.uf2");
        CompletableFuture<Programs> command;
        try (Pty pty = new Pty(port);
                EmulatedBoard old = new EmulatedBoard(pico, List.of(), List.of())) {
            command = CompletableFuture.supplyAsync(() ->
                    Programs.eigenloop("flash", "--board", "pico", "--port", port, "--drive", copied.getParent()));
            while (!old.awaitsImage() && !command.isDone()) {
                old.setPort(pty.baud());
                old.run(old.now() + EmulatedBoard.cycles(0.002));
            }
        }
        drive("RPI-RP2");
        Path image = FirmwareImages.of(pico.board(), 0);
        while (!command.isDone() && !(Files.exists(copied) && Files.mismatch(image, copied) < 0)) {
            Clock.SYSTEM.pause(10_000_000);
        }
        try (EmulatedBoard board =
                new EmulatedBoard(new Emulation(pico.rig(), Optional.of(copied), 0), List.of(), List.of())) {
            board.setPort(1_000_000);
            board.run(board.now() + EmulatedBoard.cycles(0.01));
            try (Pty pty = new Pty(port)) {
                byte[] buffer = new byte[512];
                while (!command.isDone()) {
                    int count = pty.read(buffer, 5_000_000);
                    if (count > 0) {
                        board.run(board.write(Arrays.copyOf(buffer, count), board.now()) + EmulatedBoard.cycles(0.002));
                        board.takeArrivals().forEach(arrival -> pty.write(new byte[] {arrival.value()}));
                    } else {
                        Clock.SYSTEM.pause(1_000_000);
                    }
                }
            }
        }
        command.join().assertEnds(0, "flashed: \"pico\" answers");
    }

    @Test
    void aNewPicoNeedsNoPortAndNothingIsCopiedToAnotherDrive() throws IOException {
        Programs.eigenloop("flash", "--board", "pico", "--drive", folder).assertEnds(2, "is not a Pico's drive");
        Programs.eigenloop("flash", "--board", "pico", "--drive", drive("RP2350"))
                .assertEnds(1, "not for a Pico 2");
        assertFalse(Files.exists(folder.resolve("RPI-RP2/pico.uf2")) || Files.exists(folder.resolve("pico.uf2")));
        Programs.eigenloop("flash", "--board", "pico", "--drive", drive("RPI-RP2"))
                .assertEnds(0, "pico.uf2 is copied");
    }

    @Test
    void aBoardUnderARunningLoopIsLeftAlone() {
        try (LiveLoop loop = LiveLoop.ofMotor()) {
            Programs.eigenloop("flash", "--board", "uno", "--port", loop.testBed.port())
                    .assertEnds(1, "another program is using it");
            loop.run(5);
            assertEquals(LoopState.ARMED, loop.status().state());
        }
    }

    @Test
    void whatCannotBeFlashedIsRefusedWithItsCause() {
        Programs.eigenloop("flash").assertEnds(2, "give either --rig");
        Programs.eigenloop("flash", "--board", "mega", "--port", "x").assertEnds(2, "mega2560");
        Programs.eigenloop("flash", "--board", "uno").assertEnds(2, "give --port");
        Programs.eigenloop("flash", "--board", "uno", "--port", "x", "--baud", 9600)
                .assertEnds(2, "must be one of");
        Programs.eigenloop("flash", "--board", "uno", "--port", folder.resolve("x"))
                .assertEnds(2, "does not exist");
        Programs.eigenloop("flash", "--rig", Programs.EXAMPLES.resolve("rc-ladder/rig-uart.toml"))
                .assertEnds(2, "plug in USB");
    }
}
