package dev.eigenloop.hil.internal.run;

import dev.eigenloop.hil.internal.posix.ProcessSignals;
import dev.eigenloop.hil.internal.rig.Cable;
import dev.eigenloop.hil.internal.rig.Device;
import dev.eigenloop.hil.internal.rig.Rig;
import dev.eigenloop.hil.internal.rig.SerialLine;
import dev.eigenloop.hil.internal.scenario.Fault;
import dev.eigenloop.runtime.internal.hot.Clock;
import dev.eigenloop.runtime.internal.mapped.SharedMemory;
import dev.eigenloop.runtime.internal.program.Program;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.state.LoopState;
import dev.eigenloop.synth.internal.plant.notation.ValueParser;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;

/** Brings a scenario's faults about, and undoes each when its time is up. */
final class FaultInjector {
    private static final int GARBAGE_BURSTS = 20;

    private final TestBed testBed;
    private final EventQueue queue;
    private final EventPlayer player;
    private final Controller controller;
    private final Map<Path, Controller> controllers;
    private final Random random;
    private final List<CheckResult> checks = new ArrayList<>();

    FaultInjector(
            TestBed testBed,
            EventQueue queue,
            EventPlayer player,
            Controller controller,
            long seed,
            Map<Path, Controller> controllers) {
        this.testBed = testBed;
        this.queue = queue;
        this.player = player;
        this.controllers = controllers;
        this.controller = controller;
        random = new Random(seed);
    }

    /** Returns the checks of the faults that are another program's failure. */
    List<CheckResult> checks() {
        return checks;
    }

    void schedule(Fault fault, Consumer<String> progress) {
        if (fault.kind() == Fault.Kind.SLOW_START) {
            return;
        }
        if (!fault.signal().isEmpty()) {
            ExpectationChecker.indexOf(fault.signal(), controller.measurements(), fault.source());
        }
        queue.at(fault.at(), () -> {
            progress.accept("fault: " + ValueParser.name(fault.kind()));
            testBed.catchUp();
            queue.at(fault.at() + fault.seconds(), inflict(fault));
        });
    }

    /** Keeps the board silent for a while after the daemon has opened the port, as an Arduino's boot loader does. */
    void startSlowly(double seconds) {
        testBed.rig.powerOff();
        testBed.idleUntil(() -> testBed.daemon().output().contains(LoopState.CONNECTING.label()));
        long start = System.nanoTime();
        testBed.idleUntil(() -> System.nanoTime() - start > seconds * 1e9);
        testBed.rig.powerOn();
    }

    /** Starts a fault, and returns what ends it. */
    private Runnable inflict(Fault fault) {
        Rig rig = testBed.rig;
        switch (fault.kind()) {
            case REBOOT -> {
                rig.powerOff();
                return () -> reconnect(rig::powerOn);
            }
            case UNPLUG -> {
                rig.cable.close();
                testBed.idleUntil(() -> !testBed.connection().status().connected);
                return () -> reconnect(rig.cable::plug);
            }
            case DEAF -> {
                rig.deaf = true;
                return () -> rig.deaf = false;
            }
            case STUCK, NAN -> {
                int sensor = ExpectationChecker.indexOf(fault.signal(), controller.measurements(), fault.source());
                rig.sharedPlant.falseReadings.put(
                        sensor,
                        fault.kind() == Fault.Kind.NAN
                                ? Double.NaN
                                : rig.sharedPlant.readings()[sensor]);
                return () -> rig.sharedPlant.falseReadings.remove(sensor);
            }
            case EMERGENCY_STOP -> {
                firmware(fault).pressEmergencyStop(true);
                return () -> firmware(fault).pressEmergencyStop(false);
            }
            case LIMIT_SWITCH -> {
                firmware(fault).reachLimit(true);
                return () -> firmware(fault).reachLimit(false);
            }
            case UNPLUG_SENSOR -> {
                firmware(fault).plugSensor(fault.signal(), false);
                return () -> firmware(fault).plugSensor(fault.signal(), true);
            }
            case STUCK_BUS -> {
                firmware(fault).stickBus(true);
                return () -> firmware(fault).stickBus(false);
            }
            case CHATTER -> firmware(fault).chatter(fault.signal(), 1 / fault.interval(), fault.seconds());
            case HANG -> {
                firmware(fault).hang();
                return () -> testBed.idleUntil(
                        () -> rig.isConfigured() && testBed.connection().status().connected);
            }
            case FREEZE_DAEMON -> {
                return freeze();
            }
            case TERMINATE_DAEMON -> testBed.daemon().terminate();
            case KILL_DAEMON -> testBed.daemon().close();
            case KILL_CLIENT -> killClient(fault.design().orElseThrow());
            case GARBAGE -> writeGarbage();
            case SAME_NAME -> expectRefusal("a second daemon with the same name", "already running", sameName());
            case SAME_PORT ->
                expectRefusal(
                        "a second daemon on the same port",
                        "another program is using it",
                        testBed.launchDaemon(testBed.port(), "--name", "second"));
            case FULL_DISK ->
                expectRefusal(
                        "a recording to a full disk", "no space left", testBed.launchClient("record", "/dev/full"));
            default -> {
                return disturbLine(fault, mishap(fault.kind()));
            }
        }
        boolean ended = fault.kind() == Fault.Kind.TERMINATE_DAEMON || fault.kind() == Fault.Kind.KILL_DAEMON;
        return ended ? () -> reconnect(() -> testBed.startDaemon(false)) : () -> {};
    }

    private Device.Firmware firmware(Fault fault) {
        return testBed.rig
                .firmware()
                .orElseThrow(() -> fault.source().error("needs real firmware; give the scenario a \"rig\""));
    }

    private void reconnect(Runnable repair) {
        repair.run();
        testBed.awaitHandshake();
    }

    private static SerialLine.Mishap mishap(Fault.Kind kind) {
        return switch (kind) {
            case DROP -> SerialLine.Mishap.DROP;
            case CORRUPT -> SerialLine.Mishap.CORRUPT;
            case DUPLICATE -> SerialLine.Mishap.DUPLICATE;
            case DELAY -> SerialLine.Mishap.DELAY;
            case BATCH -> SerialLine.Mishap.BATCH;
            case JUNK -> SerialLine.Mishap.JUNK;
            case LOGIN -> SerialLine.Mishap.LOGIN;
            default -> throw new IllegalArgumentException(kind + " is not a fault of the line");
        };
    }

    private Runnable disturbLine(Fault fault, SerialLine.Mishap mishap) {
        double ticks = fault.interval() / controller.requireTiming().period();
        SerialLine.Trouble trouble =
                new SerialLine.Trouble(mishap, fault.probability(), Math.max(1, Math.round(ticks)));
        Cable cable = testBed.rig.cable;
        List<SerialLine> lines = switch (fault.direction()) {
            case TO_HOST -> List.of(cable.toHost);
            case TO_BOARD -> List.of(cable.toBoard);
            case BOTH -> List.of(cable.toHost, cable.toBoard);
        };
        lines.forEach(line -> line.begin(trouble));
        return () -> lines.forEach(line -> line.end(trouble));
    }

    private Runnable freeze() {
        Optional<ProcessHandle> daemon = testBed.daemon().handle();
        daemon.ifPresent(ProcessSignals::freeze);
        testBed.rig.hostFrozen = true;
        return () -> {
            daemon.ifPresent(ProcessSignals::thaw);
            testBed.rig.hostFrozen = false;
            testBed.catchUp();
        };
    }

    /** Kills a real {@code eigenloop push} while it holds the clients' lock and its law waits for the next sample. */
    private void killClient(Path design) {
        Path file = testBed.save(Objects.requireNonNull(controllers.get(design)), "killed.json");
        try (ChildProcess push = testBed.launchClient("push", file.toString(), "--force")) {
            player.holdUntilQueued(() -> () -> !push.isAlive());
            checks.add(new CheckResult("a client is killed in the middle of its push", push.isAlive(), ""));
        }
    }

    /** Overwrites the whole mapped file again and again, with pauses in which the daemon reads it. */
    private void writeGarbage() {
        byte[] garbage = new byte[SharedMemory.FILE_BYTES];
        try (FileChannel file = FileChannel.open(SharedMemory.file(testBed.address), StandardOpenOption.WRITE)) {
            for (int burst = 0; burst < GARBAGE_BURSTS; burst++) {
                random.nextBytes(garbage);
                file.write(ByteBuffer.wrap(garbage), 0);
                Clock.SYSTEM.pause(2_000_000);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private ChildProcess sameName() {
        return testBed.launchDaemon(testBed.port().resolveSibling("another-port"));
    }

    private void expectRefusal(String what, String message, ChildProcess process) {
        try (process) {
            boolean refused =
                    process.waitFor() == Program.REFUSED && process.output().contains(message);
            checks.add(new CheckResult(what + " is refused", refused, refused ? "" : process.output()));
        }
    }
}
