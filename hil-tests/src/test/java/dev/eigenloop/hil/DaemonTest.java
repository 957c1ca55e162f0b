package dev.eigenloop.hil;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.hil.internal.run.ChildProcess;
import dev.eigenloop.hil.internal.run.LiveRun;
import dev.eigenloop.hil.internal.run.TestBed;
import dev.eigenloop.runtime.client.LoopClient;
import dev.eigenloop.runtime.client.SwapPlan;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.file.ControllerFile;
import dev.eigenloop.runtime.internal.document.JsonReader;
import dev.eigenloop.runtime.internal.document.Node;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Law;
import dev.eigenloop.runtime.law.Timing;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.runtime.state.Cause;
import dev.eigenloop.synth.Synthesis;
import dev.eigenloop.synth.files.PlantFile;
import dev.eigenloop.synth.internal.analysis.simulation.Draw;
import dev.eigenloop.synth.model.Complex;
import dev.eigenloop.synth.model.Design;
import dev.eigenloop.synth.model.DesignRequest;
import dev.eigenloop.synth.model.Plant;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DaemonTest {
    @TempDir
    Path folder;

    private Programs start(Controller controller, Path port) {
        ControllerFile.write(controller, folder.resolve("law.json"));
        try (ChildProcess daemon = ChildProcess.daemon(
                List.of(Programs.strings(folder.resolve("law.json"), "--port", port, "--priority", 0)),
                folder,
                false,
                60)) {
            Programs result = new Programs(daemon.waitFor(), daemon.output());
            assertEquals(
                    1,
                    result.output()
                            .lines()
                            .filter(line -> !line.contains("\", law "))
                            .count(),
                    result.output());
            return result;
        }
    }

    @Test
    void aPortThatCannotBeOpenedIsNamed() throws IOException {
        Controller hold = Programs.designed("faults/hold.toml");
        start(hold, folder.resolve("ttyNONE")).assertEnds(2, "ttyNONE");
        start(hold, Files.createFile(folder.resolve("plain-file"))).assertEnds(2, "plain-file");
    }

    @Test
    void aContinuousDesignIsRefusedWithTheRemedy() {
        Plant plant = Plant.of(Matrix.column(1), Matrix.column(1));
        Design design = Synthesis.design(
                plant, DesignRequest.builder().poles(List.of(Complex.real(-1))).build());
        start(design.controller(), folder.resolve("port")).assertEnds(1, "--rate");
    }

    @Test
    void aFileThatWasEditedIntoInstabilityIsRefusedBeforeThePortIsOpened() {
        Controller hold = Programs.designed("faults/hold.toml");
        Law law = hold.law();
        Controller edited = hold.withLaw(new Law(
                law.k().times(-5), law.h(), law.f(), law.g(), law.e(), law.m(), law.l(), law.n(), law.predictor()));
        start(edited, folder.resolve("port")).assertEnds(1, "unstable on its own plant, with a pole at s = ");
    }

    @Test
    void anOpenLoopIsRunFromARigFileAndARate() throws IOException {
        Path rig = Files.writeString(folder.resolve("rig.toml"), """
                board = "custom"
                [signals]
                speed = { channel = 1, stuckAfter = 0.01 }
                current = { channel = 2 }
                voltage = { channel = 1, min = 2, max = 12, safe = 1 }
                """);
        Plant motor = PlantFile.read(Programs.EXAMPLES.resolve("faults/motor.json"));
        try (LiveLoop loop = LiveLoop.open(motor, rig)) {
            loop.run(5);
            assertEquals(1, loop.last.inputs[0]);
            loop.command("set", "voltage=6").assertEnds(0, "armed: open loop");
            loop.run(2000);
            assertEquals(6, loop.last.inputs[0]);
            assertEquals(30, loop.status().measurements().get("speed"), 1e-3);
            LoopClient client = loop.testBed.client();
            assertThrows(RefusedException.class, () -> client.setUnchecked(Map.of("voltage", 1.5)));
            loop.command("push", loop.testBed.save(Programs.designed("faults/hold.toml"), "hold.json"), "--save")
                    .assertEnds(1, "takes no controller");
            loop.operate(LoopClient::stop);
            loop.command("set", "voltage=6").assertEnds(1, "first: eigenloop arm");
            loop.operate(LoopClient::arm);
            loop.run(5);
            assertEquals(1, loop.last.inputs[0]);
            assertEquals(OptionalLong.of(0), loop.status().allocatedBytes());
        }
    }

    @Test
    void anOperatorSetsStopsAndArms() {
        try (LiveLoop loop = LiveLoop.ofMotor()) {
            loop.command("set", "speed=12").assertEnds(0, "armed");
            loop.run(600);
            assertEquals(12, loop.last.states[0], 1e-4);
            loop.command("set", "sped=1").assertEnds(2, "did you mean \"speed\"");
            loop.command("set", "speed=100").assertEnds(1, "outside its limits");

            loop.command("stop").assertEnds(0, "disarmed");
            loop.run(2000);
            assertEquals(0, loop.last.inputs[0]);
            Node status = JsonReader.parse(loop.command("status", "--json").output(), "status");
            assertEquals("disarmed", status.get("state").text());
            assertTrue(status.get("outputsSafe").flag());
            assertEquals(0, status.get("measurements").get("speed").number(), 1e-3);
            assertEquals(0, status.get("allocatedBytes").number());

            loop.command("arm").assertEnds(0, "armed");
            loop.run(600);
            assertEquals(12, loop.last.states[0], 1e-4);
        }
    }

    @Test
    void nothingCallsTheOutputsSafeWhileTheBoardDoesNotAnswer() {
        try (LiveLoop loop = LiveLoop.ofMotor()) {
            // The rig holds still, so no sample comes.
            try (ChildProcess stop = loop.launch("stop")) {
                new Programs(stop.waitFor(), stop.output()).assertEnds(1, "watchdog sets the safe values 100 ms after");
            }
            assertFalse(loop.status().outputsSafe());
            assertEquals(Map.of("voltage", Double.NaN), loop.status().commands());
            assertFalse(loop.testBed
                    .daemon()
                    .output()
                    .replaceFirst("(?s).*: armed", "")
                    .contains("are safe"));
            loop.run(3);
            assertEquals(Map.of("voltage", 0.0), loop.status().commands());
            loop.operate(LoopClient::arm);
            loop.testBed.daemon().terminate();
            String log = loop.testBed.daemon().output();
            assertTrue(log.contains("the board confirms") && log.contains("ending: the board does not answer"), log);
        }
    }

    @Test
    void anArmedLoopWhoseRunFolderVanishesGoesSafeAndIsReachableAgain() throws IOException {
        try (LiveLoop loop = LiveLoop.ofMotor()) {
            loop.operate(client -> client.set(Map.of("speed", 12.0)));
            Path run = loop.testBed.address.directory();
            Files.move(run.resolve("default.lock"), run.resolve("elsewhere"));
            loop.testBed.idleUntil(() -> loop.testBed.daemon().output().contains("are back"));
            loop.run(3);
            assertEquals(0, loop.last.inputs[0]);
            assertEquals(Cause.RUN_FOLDER_LOST, loop.status().fault());
            assertEquals(OptionalLong.of(0), loop.status().allocatedBytes());
            loop.command("arm").assertEnds(0, "armed");
            loop.run(600);
            assertEquals(12, loop.last.states[0], 1e-4);
            assertEquals(OptionalLong.of(0), loop.status().allocatedBytes());
        }
    }

    @Test
    void theLargestLawRunsAndSwapsIn64MegabytesWithoutAllocating() {
        Random random = new Random(5);
        Matrix.Entries small = (i, j) -> 0.01 * random.nextGaussian();
        Plant plant = Plant.of(Matrix.identity(64).times(-1), Matrix.build(64, 32, small));
        Law law = Law.ofCompensator(
                Matrix.build(32, 64, small),
                Matrix.build(32, 64, small),
                Matrix.build(64, 64, small),
                Matrix.build(64, 64, small));
        Controller largest = Controller.of("largest", law, new Timing(0.02, 1));
        try (LiveLoop loop = new LiveLoop(new LiveRun(
                plant,
                largest,
                random.doubles(64).toArray(),
                Optional.empty(),
                Draw.NOMINAL,
                true,
                TestBed::startCold))) {
            loop.run(3000);
            loop.operate(client -> assertTrue(
                    client.swap(largest, running -> new SwapPlan(0, 1, 1)).accepted()));
            loop.run(3000);
            assertEquals(OptionalLong.of(0), loop.status().allocatedBytes());
            long resident = loop.testBed.daemon().peakResidentBytes();
            assertTrue(resident > 0 && resident <= 64e6, resident + " bytes");
        }
    }
}
