package dev.eigenloop.hil;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.hil.internal.rig.Rig;
import dev.eigenloop.hil.internal.rig.SharedPlant;
import dev.eigenloop.hil.internal.run.ChildProcess;
import dev.eigenloop.hil.junit.LoopRig;
import dev.eigenloop.hil.junit.Response;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.file.ControllerFile;
import dev.eigenloop.runtime.internal.document.TextFiles;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Law;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.runtime.state.Cause;
import dev.eigenloop.synth.Synthesis;
import dev.eigenloop.synth.files.PlantFile;
import dev.eigenloop.synth.internal.analysis.loop.MeasuredPlant;
import dev.eigenloop.synth.internal.analysis.simulation.Draw;
import dev.eigenloop.synth.model.Complex;
import dev.eigenloop.synth.model.DesignRequest;
import dev.eigenloop.synth.model.Plant;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The real images under simavr and rp2040js, against the real daemon. */
class FirmwareTest {
    private static final Path LADDER = Programs.EXAMPLES.resolve("rc-ladder");
    private static final Plant MOTOR = PlantFile.read(Programs.EXAMPLES.resolve("faults/motor.json"));

    @RegisterExtension
    final LoopRig rig = new LoopRig();

    @TempDir
    Path folder;

    static Stream<Arguments> linkFaults() {
        return Stream.of(
                        "dropped corrupted duplicated delayed junk batched cut slow-start reboot deaf unplug daemon-frozen daemon-terminated daemon-killed"
                                .split(" "))
                // On its own USB a board in reset has no port, which ends these two otherwise.
                .flatMap(name -> Stream.of("rig", name.matches("slow-start|reboot") ? "rig-pico-uart" : "rig-pico")
                        .map(wiring -> Arguments.of(name, wiring)));
    }

    @ParameterizedTest
    @MethodSource("linkFaults")
    void theFaultsOfTheLinkEndAsOnTheVirtualBoard(String name, String wiring) {
        Path faults = Programs.EXAMPLES.resolve("faults");
        Programs.hil("run", faults.resolve(name + ".toml"), "--rig", faults.resolve(wiring + ".toml"))
                .assertEnds(0, "PASS");
    }

    @ParameterizedTest
    @CsvSource({"brisk, rig", "fast, rig-uart"})
    void theLadderFollowsItsSimulationToWithinACount(String design, String wiring) throws IOException {
        Plant plant = PlantFile.read(LADDER.resolve("plant.json"));
        Controller controller = Programs.designed("rc-ladder/" + design + ".toml");
        // The simulation starts with the inputs at their operating point, so the pins must too.
        Path resting = Files.writeString(
                folder.resolve("rig.toml"),
                TextFiles.read(LADDER.resolve(wiring + ".toml")).replace("safe = 0", "safe = 2.5"));
        rig.start(plant, controller, resting, -0.5, 0, 0.5);
        Matrix ideal = Synthesis.simulate(controller, plant, List.of(-0.5, 0.0, 0.5), Map.of(), 0.8)
                .outputValues();
        assertArrayEquals(
                ideal.selectColumns(List.of(0)).toArray(),
                rig.run(0.8).signal("left").values(),
                5.0 / 1023);
    }

    /** A reset takes a Pico's USB port away, and the daemon's log has the cause once it is back. */
    @ParameterizedTest
    @CsvSource({"rig, BOARD_HUNG", "rig-pico, PORT_LOST"})
    void theEmergencyStopAndAHungMainLoopMakeThePinsSafeAndSayWhy(String wiring, Cause afterHang) {
        rig.start(
                MOTOR, Programs.designed("faults/hold.toml"), Programs.EXAMPLES.resolve("faults/" + wiring + ".toml"));
        assertThrows(RefusedException.class, () -> rig.set("speed", 5), "beyond the sensor's range");
        rig.load("voltage", -3);
        rig.run(0.5).signal("voltage").assertSettles(3, 0.5, 0.45);
        rig.inject(LoopRig.Trouble.EMERGENCY_STOP, 0.05, 1);
        rig.run(0.02).signal("voltage").assertSettles(0, 0, 0);
        assertThrows(RefusedException.class, rig::arm);
        rig.run(0.1).signal("voltage").assertStaysBetween(0, 0);
        assertEquals(Cause.EMERGENCY_STOP, rig.status().fault());

        rig.arm();
        rig.run(1).signal("voltage").assertSettles(3, 0.5, 0.9);
        rig.inject(LoopRig.Trouble.HANG, 0.15, 1);
        rig.run(0.3).signal("voltage").assertSettles(0, 0, 0.04);
        assertEquals(afterHang, rig.status().fault());
    }

    @ParameterizedTest
    @CsvSource({"uno, 2, 8, 5, 7", "nano, A2, A3, 11, 12", "mega2560, 50, 12, 45, 22"})
    void anEncoderCountsIsHomedByHandAndLosesItsZeroInAReset(String board, String a, String b, int pwm, int direction)
            throws IOException {
        Path wiring = Files.writeString(
                folder.resolve("rig.toml"),
                String.format(
                        Locale.ROOT,
                        "board = \"%s\"\n[signals]\nx1 = { encoder = [\"%s\", \"%s\"], scale = 0.001, zeroAtStart = true }\nu1 = { pwm = %d, direction = %d, range = [-2, 2] }",
                        board,
                        a,
                        b,
                        pwm,
                        direction));
        Plant slide = Plant.of(Matrix.column(0), Matrix.column(1));
        rig.start(
                slide,
                Synthesis.design(
                                slide,
                                DesignRequest.builder()
                                        .poles(List.of(Complex.real(-12)))
                                        .rate(100)
                                        .build())
                        .controller(),
                wiring);
        rig.set("x1", -0.4);
        rig.run(1).signal("x1").assertSettles(-0.4, 0.0015, 0.9);
        assertThrows(RefusedException.class, () -> rig.zero("x1"));

        rig.inject(LoopRig.Trouble.REBOOT, 0.05, 1);
        rig.run(0.1);
        assertTrue(assertThrows(RefusedException.class, rig::arm).getMessage().contains("has no zero"));
        rig.zero("x1");
        rig.set("x1", 0.3);
        rig.arm();
        rig.run(1).signal("x1").assertSettles(-0.1, 0.003, 0.9);
    }

    @Test
    void noiseOnAnEncoderFaultsTheRealDaemonAndCheckGivesItsTopSpeed() throws IOException {
        Path wiring = Programs.EXAMPLES.resolve("fast-encoder/rig.toml");
        Controller controller = Programs.designed("fast-encoder/design.toml");
        rig.start(PlantFile.read(Programs.EXAMPLES.resolve("fast-encoder/plant.json")), controller, wiring);
        rig.set("angle", 40);
        rig.run(0.1).signal("voltage").assertStaysBetween(0, 12);
        rig.chatter("angle", 2e6, 0.1);
        rig.run(0.2).signal("voltage").assertSettles(0, 0, 0.01);
        // The shaft turns under the noise, so a skip may come before the overload.
        assertTrue(Set.of(Cause.ENCODER_OVERLOAD, Cause.ENCODER_SKIPPED)
                .contains(rig.status().fault()));

        Path law = folder.resolve("law.json");
        ControllerFile.write(controller, law);
        // 200,000 edges a second, of 2 pi / 4000 rad each.
        Programs.eigenloop("check", law, "--rig", wiring).assertEnds(0, "angle is counted up to 314 rad/s");
        Path risky = Files.writeString(
                folder.resolve("rig.toml"), TextFiles.read(wiring).replace("= 8", "= 13"));
        Programs.eigenloop("check", law, "--rig", risky).assertEnds(0, "warning: PIN 13 IS NOT SAFE for voltage");
    }

    @ParameterizedTest
    @CsvSource({"cart, rig", "cart, rig-pico", "cart-pendulum, rig", "servo, rig"})
    void theExamplesRunOnTheRealFirmware(String example, String wiring) {
        Path folder = Programs.EXAMPLES.resolve(example);
        Programs.hil(
                        "run",
                        folder.resolve("scenario.toml"),
                        "--rig",
                        folder.resolve(wiring + ".toml"),
                        "--trial",
                        0,
                        "--lockstep")
                .assertEnds(0, "PASS");
    }

    @Test
    void aStepperAndAServoAreRegulatedAndTheRealDaemonNamesASwitchAChipAndTheBus() throws IOException {
        Path wiring = Files.writeString(folder.resolve("rig.toml"), """
                board = "pico"
                limitSwitches = [9]
                [signals]
                x1 = { steps = "u1", zeroAtStart = true }
                x2 = { as5600 = true, zeroAt = 100 }
                u1 = { step = 2, direction = 3, scale = 0.001 }
                u2 = { servo = 6, range = [-4, 4] }
                """);
        Plant axes = Plant.of(Matrix.zeros(2, 2), Matrix.identity(2));
        Controller law = Synthesis.design(
                        axes,
                        DesignRequest.builder()
                                .poles(List.of(Complex.real(-10), Complex.real(-11)))
                                .rate(100)
                                .build())
                .controller();
        rig.start(axes, law, wiring);
        rig.set("x1", 0.5);
        rig.set("x2", -1);
        Response moved = rig.run(1.2);
        moved.signal("x1").assertSettles(0.5, 0.002, 1);
        moved.signal("x2").assertSettles(-1, 0.004, 1);
        assertEquals(OptionalLong.of(0), rig.status().allocatedBytes());

        rig.inject(LoopRig.Trouble.LIMIT_SWITCH, 0.05, 1);
        rig.run(0.1);
        assertTrue(
                rig.status().faultReason().startsWith("the limit switch on pin 9"),
                rig.status().faultReason());
        rig.arm();
        rig.unplugSensor("x2", 0.05);
        rig.run(0.15);
        assertTrue(
                rig.status().faultReason().startsWith("the chip that measures x2"),
                rig.status().faultReason());
        rig.arm();
        rig.inject(LoopRig.Trouble.STUCK_BUS, 0.05, 1);
        rig.run(0.1);
        assertEquals(Cause.BUS_STUCK, rig.status().fault());

        Path file = folder.resolve("law.json");
        ControllerFile.write(law, file);
        Programs.eigenloop("check", file, "--rig", wiring).assertEnds(0, "u2 is 11.5 ms late on average");
    }

    @Test
    void aGainThatOneCountSaturatesIsRefused() {
        Plant plant = PlantFile.read(LADDER.resolve("plant.json"));
        Controller calm = Programs.designed("rc-ladder/calm.toml");
        Controller fierce = calm.withLaw(new Law(
                Matrix.diagonal(600, 0),
                calm.law().h(),
                calm.law().f(),
                calm.law().g(),
                calm.law().e(),
                calm.law().m(),
                calm.law().l(),
                calm.law().n(),
                List.of()));
        rig.start(plant, calm, LADDER.resolve("rig.toml"));
        assertTrue(assertThrows(RefusedException.class, () -> rig.push(fierce))
                .getMessage()
                .contains("one count of left moves leftDrive by 2.93"));
    }

    @Test
    void checkAndSimulateIncludeQuantisation() throws IOException {
        Path law = folder.resolve("law.json");
        ControllerFile.write(Programs.designed("rc-ladder/brisk.toml"), law);
        Programs.eigenloop("check", law, "--rig", LADDER.resolve("rig.toml")).assertEnds(0, "one count of");
        Programs.eigenloop("simulate", law, "--rig", LADDER.resolve("rig.toml"), "-o", folder.resolve("step.csv"))
                .assertEnds(0, "leftDrive");
        Files.readAllLines(folder.resolve("step.csv")).stream()
                .skip(2)
                .mapToDouble(line -> Double.parseDouble(line.split(",", -1)[3]) * 51)
                .forEach(counts -> assertEquals(Math.rint(counts), counts, 1e-9));
    }

    @Test
    void theArduinoExampleRegulatesTheLadderAndAFailureIsInTheJUnitReport() throws IOException, InterruptedException {
        Path checkout = Programs.EXAMPLES.getParent();
        assertEquals(
                0,
                new ProcessBuilder(
                                "make",
                                "-s",
                                "-C",
                                checkout + "/boards/firmware",
                                "../target/firmware-checks/TwoChannels.hex")
                        .start()
                        .waitFor());
        String scenario = TextFiles.read(LADDER.resolve("scenario.toml"))
                .replaceAll("\"([a-z]+\\.(toml|json))\"", "\"" + LADDER + "/$1\"")
                .replace(
                        "maxJitter = 20e-6",
                        "firmware = \"" + checkout + "/boards/target/firmware-checks/TwoChannels.hex\"");
        Path file = Files.writeString(folder.resolve("sketch.toml"), scenario);
        Programs.hil("run", file).assertEnds(0, "PASS");
        Programs.hil("run", file, "--zero-gain", "--junit", folder.resolve("report.xml"))
                .assertEnds(1, "FAIL");
        assertTrue(Files.readString(folder.resolve("report.xml")).contains("<failure message="));
    }

    @Test
    void theDoctorMeasuresABoard() {
        Path port = folder.resolve("port");
        try (Rig virtual = new Rig(
                        new SharedPlant(
                                new MeasuredPlant(MOTOR, List.of()), new double[0], Optional.empty(), Draw.NOMINAL),
                        port,
                        true,
                        1);
                ChildProcess doctor = ChildProcess.client(List.of("doctor", "--port", port.toString()), folder, 120)) {
            while (doctor.isAlive()) {
                virtual.idle();
            }
            assertTrue(
                    doctor.output().matches("(?s).*\"virtual rig\" answers .* highest safe rate is [0-9]+.*"),
                    doctor.output());
        }
    }
}
