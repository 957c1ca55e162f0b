package dev.eigenloop.boards.daemon;

import dev.eigenloop.bridge.internal.host.SerialLink;
import dev.eigenloop.bridge.internal.host.SerialPorts;
import dev.eigenloop.bridge.internal.host.SerialWire;
import dev.eigenloop.bridge.internal.loopback.LoopbackWire;
import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.file.ControllerFile;
import dev.eigenloop.runtime.internal.cycle.LoopHost;
import dev.eigenloop.runtime.internal.cycle.Rehearsal;
import dev.eigenloop.runtime.internal.hot.Clock;
import dev.eigenloop.runtime.internal.link.Link;
import dev.eigenloop.runtime.internal.program.Program;
import dev.eigenloop.runtime.internal.realtime.Grant;
import dev.eigenloop.runtime.internal.realtime.RealTime;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.state.Cause;
import dev.eigenloop.runtime.state.LoopAddress;
import dev.eigenloop.runtime.state.LoopState;
import java.nio.file.Path;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import javax.annotation.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The {@code eigenloopd} program. */
@Command(
        name = "eigenloopd",
        mixinStandardHelpOptions = true,
        versionProvider = Program.Version.class,
        sortOptions = false,
        description = "Runs a controller against a board on a serial port. Operate it with the eigenloop command.",
        footer = "%nExample:%n  eigenloopd pendulum.controller.json --port /dev/ttyACM0 --arm")
public final class Daemon implements Callable<Integer> {
    private static final long EXIT_WAIT_SECONDS = 3;

    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "CONTROLLER", description = "The controller file, from \"eigenloop design --rate\".")
    private Path file;

    @Option(names = "--port", required = true, paramLabel = "PATH", description = "The board's serial port.")
    private Path port = Path.of("");

    @Option(names = "--baud", paramLabel = "BITS", description = "The port's speed (default: ${DEFAULT-VALUE}).")
    private int baud = 500_000;

    @Option(names = "--station", paramLabel = "N", description = "Run only this station of a decentralized controller.")
    private @Nullable Integer station;

    @Option(
            names = "--name",
            paramLabel = "NAME",
            description = "The loop's name (default: \"default\", or \"stationN\").")
    private @Nullable String name;

    @Option(names = "--arm", description = "Arm once, when the board first answers.")
    private boolean arm;

    @Option(
            names = "--priority",
            paramLabel = "N",
            description = "SCHED_FIFO priority, 1 to 99, or 0 for no real-time settings (default: ${DEFAULT-VALUE}).")
    private int priority = RealTime.DEFAULT_PRIORITY;

    @Option(names = "--cpu", paramLabel = "N", description = "The core for the loop, from 0 (default: the last).")
    private @Nullable Integer cpu;

    private Daemon() {}

    public static void main(String[] arguments) {
        Program.main(new Daemon(), arguments);
    }

    @Override
    public Integer call() {
        requireRange("--baud", baud, 300, 100_000_000);
        requireRange("--priority", priority, 0, 99);
        requireRange("--cpu", cpu == null ? 0 : cpu, 0, 1023);
        Controller controller = station == null
                ? ControllerFile.read(file)
                : ControllerFile.read(file).station(station - 1);
        String loopName =
                name != null ? name : station == null ? LoopAddress.DEFAULT_NAME : LoopAddress.stationName(station - 1);
        Journal journal = new Journal(spec.commandLine().getErr(), controller, port);
        CountDownLatch safe = new CountDownLatch(1);
        try (LoopHost host = new LoopHost(
                        controller,
                        LoopAddress.named(loopName),
                        file.toAbsolutePath().toString());
                Link link = new SerialLink(controller, new SerialWire(port, baud), Clock.SYSTEM, journal::refused)) {
            SerialPorts.atExit(new Thread(() -> endAndWait(host, safe)));
            Rehearsal.run(LoopbackWire::linkFor);
            host.run(link, journal, arm, () -> becomeRealTime(journal));
        } finally {
            safe.countDown();
        }
        return 0;
    }

    private long becomeRealTime(Journal journal) {
        long grants = RealTime.request(priority, cpu == null ? OptionalInt.empty() : OptionalInt.of(cpu));
        RealTime.retireNativeAccess();
        Grant.denied(grants).forEach(journal::say);
        journal.entered(LoopState.CONNECTING, Cause.NONE, 0);
        return grants;
    }

    private static void endAndWait(LoopHost host, CountDownLatch safe) {
        host.end();
        try {
            safe.await(EXIT_WAIT_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private static void requireRange(String option, int value, int min, int max) {
        if (value < min || value > max) {
            throw new BadInputException(option + " must be " + min + " to " + max + ", not " + value);
        }
    }
}
