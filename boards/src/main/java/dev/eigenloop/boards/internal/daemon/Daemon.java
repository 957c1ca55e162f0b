package dev.eigenloop.boards.internal.daemon;

import dev.eigenloop.boards.internal.profile.HostProfile;
import dev.eigenloop.boards.internal.rig.RigDescription;
import dev.eigenloop.boards.internal.rig.RigFile;
import dev.eigenloop.boards.internal.rig.WiredSignal;
import dev.eigenloop.bridge.internal.host.ChannelPlan;
import dev.eigenloop.bridge.internal.host.SerialLink;
import dev.eigenloop.bridge.internal.host.SerialPorts;
import dev.eigenloop.bridge.internal.host.SerialWire;
import dev.eigenloop.bridge.internal.loopback.LoopbackWire;
import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.file.ControllerFile;
import dev.eigenloop.runtime.internal.check.LawCheck;
import dev.eigenloop.runtime.internal.cycle.LoopHost;
import dev.eigenloop.runtime.internal.cycle.WarmUp;
import dev.eigenloop.runtime.internal.engine.Fingerprint;
import dev.eigenloop.runtime.internal.hot.Clock;
import dev.eigenloop.runtime.internal.link.Link;
import dev.eigenloop.runtime.internal.program.Program;
import dev.eigenloop.runtime.internal.realtime.Nudger;
import dev.eigenloop.runtime.internal.realtime.RealTime;
import dev.eigenloop.runtime.internal.realtime.RealTimePrivilege;
import dev.eigenloop.runtime.internal.rig.OpenLoop;
import dev.eigenloop.runtime.internal.rig.RigSignal;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Timing;
import dev.eigenloop.runtime.state.Cause;
import dev.eigenloop.runtime.state.LoopAddress;
import dev.eigenloop.runtime.state.LoopState;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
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
        footer = {
            "%nExamples:",
            "  eigenloopd pendulum.controller.json --port /dev/ttyACM0 --arm",
            "  eigenloopd --rig rig.toml --rate 100"
        })
public final class Daemon implements Callable<Integer> {
    private static final long EXIT_WAIT_SECONDS = LoopHost.CONFIRMATION_SECONDS + 3;

    @Spec
    private CommandSpec spec;

    @Parameters(
            arity = "0..1",
            paramLabel = "CONTROLLER",
            description = "The controller file, from \"eigenloop design --rate\".")
    private @Nullable Path file;

    @Option(
            names = "--rig",
            paramLabel = "FILE",
            description = "The rig file: the board, its port, and each signal's pin, calibration and limits.")
    private @Nullable Path rigFile;

    @Option(names = "--port", paramLabel = "PATH", description = "The board's serial port, in place of the rig's.")
    private @Nullable Path port;

    @Option(names = "--baud", paramLabel = "BITS", description = "The port's speed (default: the rig's, or 500000).")
    private @Nullable Integer baud;

    @Option(names = "--station", paramLabel = "N", description = "Run only this station of a decentralized controller.")
    private @Nullable Integer station;

    @Option(
            names = "--name",
            paramLabel = "NAME",
            description = "The loop's name (default: \"default\", or \"stationN\").")
    private @Nullable String name;

    @Option(
            names = "--rate",
            paramLabel = "HZ",
            description = "With --rig and no controller: run open loop at this rate, to try the wiring.")
    private @Nullable Double rate;

    @Option(names = "--delay", paramLabel = "PERIODS", description = "The open loop's delay (default: 1).")
    private @Nullable Integer delay;

    @Option(names = "--force", description = "Run a controller that fails its check.")
    private boolean force;

    @Option(names = "--arm", description = "Arm once, when the board first answers.")
    private boolean arm;

    @Option(
            names = "--priority",
            paramLabel = "N",
            description = "SCHED_FIFO priority, 1 to 99, or 0 for no real-time settings (default: ${DEFAULT-VALUE}).")
    private int priority = RealTime.DEFAULT_PRIORITY;

    @Option(names = "--cpu", paramLabel = "N", description = "The core for the loop, from 0 (default: the last).")
    private @Nullable Integer cpu;

    @Option(
            names = "--no-nudge",
            description =
                    "Do not wake every core several times a period. Other programs then make a fast loop miss more samples.")
    private boolean noNudge;

    private Daemon() {}

    public static void main(String[] arguments) {
        Program.main(new Daemon(), arguments);
    }

    @Override
    public Integer call() {
        requireOneMode();
        Optional<RigDescription> rig = Optional.ofNullable(rigFile).map(RigFile::read);
        Path device = Optional.ofNullable(port)
                .or(() -> rig.flatMap(RigDescription::port))
                .orElseThrow(() -> new BadInputException("give --port PATH, or --rig with a file that has a port"));
        int speed = baud != null ? baud : rig.map(RigDescription::baud).orElse(RigFile.DEFAULT_BAUD);
        cpu = cpu != null || priority == 0
                ? cpu
                : rig.flatMap(RigDescription::host).map(HostProfile::cpu).orElse(null);
        requireRange("--baud", speed, 300, 100_000_000);
        requireRange("--priority", priority, 0, 99);
        requireRange("--cpu", cpu == null ? 0 : cpu, 0, 1023);
        List<String> remarks = new ArrayList<>();
        Controller designed = file == null ? openLoop(rig.orElseThrow(), remarks) : checked(file, remarks);
        ChannelPlan plan = rig.map(wiring -> wiring.plan(designed)).orElse(ChannelPlan.inOrder(designed));
        Controller controller = rig.filter(any -> file != null)
                .map(wiring -> wiring.signals().apply(designed))
                .orElse(designed);
        rig.ifPresent(wiring ->
                wiring.warnings(controller.actuators()).forEach(warning -> remarks.add("warning: " + warning)));
        rig.ifPresent(wiring -> wiring.of(controller.actuators()).stream()
                .filter(each -> each.signal().deadZone().exists())
                .forEach(each -> remarks.add("the dead zone of " + each.name()
                        + (file == null
                                ? " is not compensated in open loop, so that it can be measured"
                                : " is compensated; status and recordings show its command without the offset"))));
        String loopName =
                name != null ? name : station == null ? LoopAddress.DEFAULT_NAME : LoopAddress.stationName(station - 1);
        DaemonLog log = new DaemonLog(spec.commandLine().getErr(), controller, device);
        // Before the port is opened, since some warnings are of what that does.
        remarks.forEach(log::say);
        CountDownLatch safe = new CountDownLatch(1);
        try (LoopHost host = new LoopHost(
                        controller,
                        LoopAddress.named(loopName),
                        file == null ? "" : file.toAbsolutePath().toString(),
                        rig.map(RigDescription::signals));
                Link link =
                        new SerialLink(controller, plan, new SerialWire(device, speed), Clock.SYSTEM, log::sayOnce)) {
            log.follow(link, host.changes());
            SerialPorts.atExit(new Thread(() -> endAndWait(host, safe)));
            WarmUp.run(LoopbackWire::linkFor);
            Nudger nudger = Nudger.start(
                    noNudge || priority == 0 ? OptionalLong.empty() : Nudger.intervalNanos(controller.requireTiming()));
            try (nudger) {
                host.run(link, log, arm, () -> becomeRealTime(log));
            }
        } finally {
            safe.countDown();
        }
        return 0;
    }

    private void requireOneMode() {
        if (file != null && (rate != null || delay != null)) {
            throw new BadInputException(
                    "--rate and --delay are for an open loop; a controller has its own, from \"eigenloop design\"");
        }
        if (file == null && (rigFile == null || rate == null)) {
            throw new BadInputException("give a CONTROLLER file, or --rig FILE and --rate HZ to run open loop");
        }
        if (file == null && station != null) {
            throw new BadInputException("--station needs a controller; an open loop runs all of its rig");
        }
    }

    /** The whole law is checked, also where only one station of it runs here. */
    private Controller checked(Path source, List<String> remarks) {
        Controller whole = ControllerFile.read(source);
        Controller own = station == null ? whole : whole.station(station - 1);
        whole.requireTiming();
        LawCheck check = LawCheck.of(whole);
        if (!check.faults().isEmpty() && !force) {
            throw new RefusedException(
                    String.join("; ", check.faults()) + "; design it again (--force runs it anyway)");
        }
        remarks.add("controller \"" + own.name() + "\", law " + Fingerprint.of(own));
        check.faults().forEach(fault -> remarks.add("warning: " + fault + "; forced"));
        check.warnings().forEach(warning -> remarks.add("warning: " + warning));
        return own;
    }

    private Controller openLoop(RigDescription rig, List<String> remarks) {
        // A custom board numbers its sensors and its actuators apart, so only a safe value tells them apart.
        Map<Boolean, List<RigSignal>> driven = rig.wired().stream()
                .collect(Collectors.partitioningBy(
                        each -> rig.board().isPresent()
                                ? each.isActuator()
                                : each.signal().safe().isPresent(),
                        Collectors.mapping(WiredSignal::signal, Collectors.toList())));
        List<RigSignal> sensors = driven.getOrDefault(false, List.of());
        List<RigSignal> actuators = driven.getOrDefault(true, List.of());
        if (sensors.isEmpty() || actuators.isEmpty()) {
            throw new BadInputException(rig.file() + ": an open loop needs at least one sensor and one actuator"
                    + (rig.board().isEmpty()
                            ? "; on a custom board, the actuators are the signals that have \"safe\""
                            : ""));
        }
        remarks.add("open loop: after \"eigenloop arm\", \"eigenloop set NAME=VALUE\" drives "
                + actuators.stream().map(each -> each.limits().name()).collect(Collectors.joining(", ")));
        return OpenLoop.of(
                sensors, actuators, new Timing(1 / Objects.requireNonNull(rate), Objects.requireNonNullElse(delay, 1)));
    }

    private long becomeRealTime(DaemonLog log) {
        long grants = RealTime.request(priority, cpu == null ? OptionalInt.empty() : OptionalInt.of(cpu));
        RealTime.retireNativeAccess();
        RealTimePrivilege.denied(grants).forEach(log::say);
        log.entered(LoopState.CONNECTING, Cause.NONE, 0);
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
