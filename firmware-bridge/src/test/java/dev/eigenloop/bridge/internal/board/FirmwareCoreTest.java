package dev.eigenloop.bridge.internal.board;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.bridge.internal.protocol.BoardDescription;
import dev.eigenloop.bridge.internal.protocol.ChannelFormat;
import dev.eigenloop.bridge.internal.protocol.Configuration;
import dev.eigenloop.bridge.internal.protocol.FrameWriter;
import dev.eigenloop.bridge.internal.protocol.Protocol;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The C core, under the address and undefined-behaviour sanitizers, against the Java board on the same bytes. */
class FirmwareCoreTest {
    private static final Path MODULE = Path.of(System.getProperty("eigenloop.checkout"), "firmware-bridge");
    private static final List<ChannelFormat> FORMATS = List.of(ChannelFormat.values());
    private static final BoardDescription DESCRIPTION = new BoardDescription("scripted", 0, FORMATS, FORMATS);

    @TempDir
    static Path folder;

    private final ByteArrayOutputStream script = new ByteArrayOutputStream();
    private final StringBuilder expected = new StringBuilder();
    private final Board board = new Board(
            DESCRIPTION,
            period -> period,
            frame -> expected.append(HexFormat.of().formatHex(frame)));
    private final FrameWriter out = new FrameWriter(Protocol.MAX_PAYLOAD);

    @BeforeAll
    static void compile() throws IOException, InterruptedException {
        Path source = MODULE.resolve("Eigenloop/src");
        Process cc = new ProcessBuilder(
                        "cc",
                        "-std=c99",
                        "-pedantic",
                        "-Wall",
                        "-Wextra",
                        "-Werror",
                        "-g",
                        "-fsanitize=address,undefined",
                        "-fno-sanitize-recover=all",
                        "-I" + source,
                        source + "/eigenloop_core.c",
                        source + "/eigenloop_frame.c",
                        MODULE + "/src/test/c/scripted_board.c",
                        "-o",
                        folder + "/board")
                .redirectErrorStream(true)
                .start();
        String output = new String(cc.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertEquals(0, cc.waitFor(), output);
    }

    private List<String> runCore() throws IOException, InterruptedException {
        ProcessBuilder builder = new ProcessBuilder(folder + "/board")
                .redirectErrorStream(true)
                .redirectInput(Files.write(folder.resolve("script"), script.toByteArray())
                        .toFile());
        // The core has no heap, and the leak checker does not run under every sandbox.
        builder.environment().put("ASAN_OPTIONS", "detect_leaks=0");
        Process core = builder.start();
        List<String> lines = core.inputReader(StandardCharsets.UTF_8).lines().toList();
        assertEquals(
                0,
                core.waitFor(),
                () -> String.join("\n", lines.subList(Math.max(0, lines.size() - 60), lines.size())));
        return lines;
    }

    private void receive(byte[] bytes) {
        for (byte next : bytes) {
            script.write('r');
            script.write(next);
        }
        board.receive(bytes, bytes.length);
    }

    private void tick(Random random) {
        double[] readings = {(short) random.nextInt(), random.nextInt(), random.nextFloat()};
        script.write('t');
        script.writeBytes(ByteBuffer.allocate(12)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt((int) readings[0])
                .putInt((int) readings[1])
                .putFloat((float) readings[2])
                .array());
        board.session().ifPresent(Session::advance);
        board.sendSample(readings);
    }

    private void look() {
        script.write('q');
        double[] u = board.outputs();
        expected.append(
                String.format(" %08x %08x %08x\n", (int) u[0], (int) u[1], Float.floatToRawIntBits((float) u[2])));
    }

    private byte[] configure(int delay, int watchdog, List<Integer> actuators) {
        out.begin(Protocol.CONFIGURE, 7);
        new Configuration(1_000_000, delay, watchdog, List.of(2, 0, 1), actuators, List.of(-3.0, 4.0, 5.0))
                .write(DESCRIPTION, out);
        return out.toBytes(true);
    }

    private byte[] command(int ahead, int run, Random random) {
        out.begin(Protocol.COMMAND, (int) (board.session().map(Session::tick).orElse(0L) + ahead));
        out.put(run, 1);
        board.session().stream()
                .flatMap(session -> session.configuration().actuators().stream())
                .forEach(channel -> out.put(random.nextInt(), FORMATS.get(channel).bytes));
        return out.toBytes(false);
    }

    private byte[] request(Random random) {
        int type = List.of(Protocol.HELLO, Protocol.PING, Protocol.CONFIGURE, Protocol.PINS, 0x77)
                .get(random.nextInt(5));
        out.begin(type, random.nextInt());
        out.put(random.nextInt(60), 2);
        random.ints(random.nextInt(30), 0, 4).forEach(value -> out.put(value, 1));
        return out.toBytes(true);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4})
    void bothEndsAgreeOnSeededTraffic(int seed) throws IOException, InterruptedException {
        Random random = new Random(seed);
        board.announce();
        int run = 1;
        long driven = 0;
        // The first seed keeps one session until its tick has wrapped.
        for (int step = 0; step < (seed == 1 ? 250_000 : 30_000); step++) {
            int choice = random.nextInt(1000);
            if (step == 0 || (seed > 1 && choice < 8)) {
                receive(configure(
                        step == 0 ? seed : random.nextInt(6),
                        2 + random.nextInt(12),
                        List.of(random.nextInt(seed == 1 ? 1 : 2), 2)));
            } else if (seed > 1 && choice < 12) {
                receive(request(random));
            } else if (choice < 350) {
                tick(random);
            } else if (choice < 380) {
                byte[] junk = new byte[random.nextInt(400)];
                random.nextBytes(junk);
                receive(junk);
            } else {
                run = choice < 400 ? run % 255 + 1 : run;
                byte[] frame = command(random.nextInt(7) - 1, choice > 990 ? 0 : run, random);
                frame[random.nextInt(frame.length)] ^= (byte) (random.nextInt(20) == 0 ? 1 << random.nextInt(8) : 0);
                receive(frame);
            }
            driven += board.session().filter(Session::isDriving).stream().count();
            look();
        }
        List<String> found = runCore();
        List<String> wanted = expected.toString().lines().toList();
        IntStream.range(0, wanted.size())
                .forEach(step -> assertEquals(wanted.get(step), found.get(step), "step " + step));
        assertTrue(driven > 1000);
    }

    @Test
    void aBriefEmergencyStopHoldsUntilTheHostHasAnsweredAndArmedAgain() throws IOException, InterruptedException {
        Random random = new Random(5);
        receive(configure(0, 100, List.of(0)));
        tick(random);
        for (int run : new int[] {1, -1, 2, 0, 1, 3}) {
            if (run < 0) {
                script.writeBytes(new byte[] {'s', 1, 's', 0});
            } else {
                tick(random);
                receive(command(0, run, random));
            }
            script.write('q');
        }
        assertEquals(
                List.of(false, true, true, true, true, false),
                runCore().stream().map(line -> line.contains(" fffffffd ")).toList());
    }
}
