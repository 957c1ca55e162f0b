package dev.eigenloop.hil.internal.run;

import dev.eigenloop.hil.internal.emulator.EmulatedDevice;
import dev.eigenloop.hil.internal.emulator.Emulation;
import dev.eigenloop.hil.internal.rig.Rig;
import dev.eigenloop.hil.internal.rig.Row;
import dev.eigenloop.hil.internal.rig.SharedPlant;
import dev.eigenloop.runtime.client.LoopClient;
import dev.eigenloop.runtime.client.LoopStatus;
import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.file.ControllerFile;
import dev.eigenloop.runtime.internal.document.Folders;
import dev.eigenloop.runtime.internal.document.TextFiles;
import dev.eigenloop.runtime.internal.mapped.LoopConnection;
import dev.eigenloop.runtime.internal.rundir.RunFiles;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Timing;
import dev.eigenloop.runtime.state.LoopAddress;
import dev.eigenloop.runtime.state.LoopState;
import dev.eigenloop.synth.internal.analysis.simulation.Draw;
import dev.eigenloop.synth.internal.design.request.ControllerOrigin;
import dev.eigenloop.synth.model.Plant;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import javax.annotation.Nullable;

/** A rig and a daemon, joined by a pseudo-terminal in a scratch folder. */
public final class TestBed implements AutoCloseable {
    /** Only a hang takes this long. */
    private static final long PATIENCE_NANOS = 60_000_000_000L;

    public final Rig rig;
    public final LoopAddress address;

    private final Path folder;
    private final Path controllerFile;
    private final Settings settings;
    private final List<String> stationOption;
    private final List<TestBed> stations = new ArrayList<>();
    private final Thread exitHook = new Thread(this::release);
    private volatile @Nullable ChildProcess daemon;
    private @Nullable LoopConnection connection;
    private @Nullable LoopClient client;
    private long waitingSince;
    private boolean coldStart;

    /** The arguments that tell the daemon what to run. */
    private List<String> subject;

    /**
     * How a test bed runs.
     *
     * @param limitSeconds the wall time after which the daemon is killed, whatever happens
     * @param skew how much faster each station's clock runs than the one before, as a share
     */
    public record Settings(
            boolean lockstep,
            boolean epsilon,
            long seed,
            double limitSeconds,
            double skew,
            Optional<Emulation> emulation,
            Draw draw) {}

    /** Sets up the rig, and one more test bed for each further station. No daemon is started. */
    public TestBed(Plant plant, double[] x0, Controller controller, Settings settings) {
        this(
                new SharedPlant(
                        ControllerOrigin.on(plant, controller),
                        x0,
                        settings.emulation.map(emulation -> emulation.rig().signals()),
                        settings.draw),
                controller,
                0,
                scratchFolder(controller),
                settings);
        int count = controller.stations().size();
        for (int i = 1; i < count; i++) {
            // The first station sets the pace, and the others keep in step with the plant's time.
            TestBed other = new TestBed(
                    rig.sharedPlant,
                    controller,
                    i,
                    folder,
                    new Settings(
                            true,
                            settings.epsilon,
                            settings.seed + 2L * i,
                            settings.limitSeconds,
                            0,
                            Optional.empty(),
                            settings.draw));
            stations.add(other);
            Runtime.getRuntime().removeShutdownHook(other.exitHook);
            rig.sharedPlant.follow(
                    other::tick,
                    plant.dt().isPresent() ? 0 : controller.requireTiming().period() * i / count,
                    settings.skew * i);
        }
    }

    private TestBed(SharedPlant sharedPlant, Controller controller, int station, Path folder, Settings settings) {
        this.settings = settings;
        this.folder = folder;
        boolean whole = controller.stations().isEmpty();
        address = new LoopAddress(folder, whole ? LoopAddress.DEFAULT_NAME : LoopAddress.stationName(station));
        List<String> rigOption = settings.emulation
                .filter(emulation -> emulation.image().isEmpty())
                .map(emulation -> List.of("--rig", emulation.rig().file().toString()))
                .orElse(List.of());
        stationOption = whole ? rigOption : List.of("--station", String.valueOf(station + 1));
        try {
            sharedPlant.requireFit(controller);
            controllerFile = save(controller, "start.json");
            subject = List.of(controllerFile.toString());
            if (!whole && settings.emulation.isPresent()) {
                throw new BadInputException(
                        "only one board can be emulated, so a design with stations cannot run on a rig file");
            }
            settings.emulation.ifPresent(emulation -> emulation.rig().plan(controller));
            rig = new Rig(
                    sharedPlant,
                    whole ? sharedPlant.allChannels() : controller.stations().get(station),
                    port(),
                    settings.lockstep,
                    settings.seed,
                    settings.emulation.map(emulation -> transmit -> new EmulatedDevice(
                            emulation, controller.measurements(), controller.actuators(), settings.seed, transmit)));
        } catch (RuntimeException e) {
            Folders.delete(folder);
            throw e;
        }
        rig.whileWaiting = this::requireProgress;
        stations.add(this);
        Runtime.getRuntime().addShutdownHook(exitHook);
    }

    private static Path scratchFolder(Controller controller) {
        controller.requireTiming();
        try {
            return Files.createTempDirectory(RunFiles.temporaryPlace(), "eigenloop-hil");
        } catch (IOException e) {
            throw new RefusedException("cannot make a scratch folder: " + TextFiles.reason(e), e);
        }
    }

    /** Returns the test bed of each station, starting with this one. */
    public List<TestBed> stations() {
        return List.copyOf(stations);
    }

    /** Lets every station's daemon run a controller that fails its check. */
    public void force() {
        stations.forEach(station -> station.startWith(List.of(controllerFile.toString(), "--force")));
    }

    /** Keeps every station's daemon from the tests' class archive, which changes how much memory is resident. */
    public void startCold() {
        stations.forEach(station -> station.coldStart = true);
    }

    /** Makes the daemon run open loop. A virtual board gets a rig file with the names, units and limits of these signals. */
    public void startOpen(Controller shape) {
        Timing timing = shape.requireTiming();
        List<String> arguments = new ArrayList<>(
                List.of("--rate", String.valueOf(timing.rate()), "--delay", String.valueOf(timing.delay())));
        if (stationOption.isEmpty()) {
            TextFiles.writeAtomically(scratch("rig.toml"), OpenStart.rigFile(shape));
            arguments.addAll(List.of("--rig", scratch("rig.toml").toString()));
        }
        startWith(arguments);
    }

    /** Ends the daemon and arms another with this controller, while the plant's time stands still. */
    public void restartWith(Controller controller, boolean force) {
        String file = save(controller, "restart.json").toString();
        daemon().close();
        startWith(force ? List.of(file, "--force") : List.of(file));
        startDaemon(true);
        awaitHandshake();
    }

    /** Returns a file that goes when the test bed does. */
    public Path scratch(String name) {
        return folder.resolve(name);
    }

    /** Gives the daemon these arguments in place of the controller's file. */
    public void startWith(List<String> arguments) {
        subject = List.copyOf(arguments);
    }

    public Path port() {
        return folder.resolve(address.name() + ".port");
    }

    private long tick() {
        waitingSince = System.nanoTime();
        rig.tick();
        return rig.periodNanos();
    }

    /** Writes a controller into the scratch folder. */
    public Path save(Controller controller, String name) {
        ControllerFile.write(controller, folder.resolve(name));
        return folder.resolve(name);
    }

    /** Starts a daemon for this test bed's controller, besides its own. In lockstep it has no use for real time. */
    public ChildProcess launchDaemon(Path port, String... options) {
        List<String> arguments = new ArrayList<>(subject);
        arguments.addAll(List.of("--port", port.toString()));
        arguments.addAll(settings.lockstep ? List.of("--priority", "0") : List.of());
        arguments.addAll(stationOption);
        arguments.addAll(List.of(options));
        return ChildProcess.daemon(arguments, folder, settings.epsilon, coldStart, settings.limitSeconds);
    }

    public ChildProcess launchClient(String... arguments) {
        return ChildProcess.client(List.of(arguments), folder, settings.limitSeconds);
    }

    /** Starts its own daemon. Follow with {@link #awaitHandshake}. */
    public void startDaemon(boolean arm) {
        connection = null;
        client = null;
        daemon = arm ? launchDaemon(port(), "--arm") : launchDaemon(port());
    }

    /** Starts every station's daemon. If they do not arm, no command will start the plant's time, so it runs at once. */
    public void startDaemons(boolean arm) {
        for (TestBed station : stations) {
            station.startDaemon(arm);
            if (!arm) {
                station.rig.release();
            }
        }
    }

    public ChildProcess daemon() {
        return Objects.requireNonNull(daemon, "the daemon has not been started");
    }

    public LoopConnection connection() {
        connection = connection == null ? new LoopConnection(address) : connection;
        return connection;
    }

    public LoopClient client() {
        client = client == null ? LoopClient.connect(address) : client;
        return client;
    }

    /** Holds the plant's time until the daemon has configured the board afresh. */
    public void awaitHandshake() {
        long before = rig.sessions();
        idleUntil(() -> rig.sessions() > before && rig.isConfigured());
        idleUntil(() -> connection().status().connected);
    }

    /** Holds the plant's time, and answers the daemon, until a condition holds. */
    public void idleUntil(BooleanSupplier condition) {
        waitingSince = System.nanoTime();
        while (!condition.getAsBoolean()) {
            requireProgress();
            rig.idle();
        }
    }

    /** Runs one period. */
    public Optional<Row> step() {
        waitingSince = System.nanoTime();
        Optional<Row> row = rig.step();
        if (rig.deaf) {
            catchUp();
        }
        return row;
    }

    /** Runs until there is a row. The plant's time starts with the first command. */
    public Row nextRow() {
        while (true) {
            Optional<Row> row = step();
            if (row.isPresent()) {
                return row.get();
            }
            LoopStatus status = client().status();
            if (status.state() == LoopState.FAULTED) {
                throw new RefusedException("the loop faulted before its first command: " + status.faultReason());
            }
        }
    }

    /** In lockstep, waits until the daemon has dealt with the last sample that reached it. */
    public void catchUp() {
        int heard = rig.lastTickHeard();
        if (settings.lockstep && heard >= 0 && !rig.hostFrozen && daemon().isAlive()) {
            connection().await(status -> !status.connected || (status.tick & 0xffff) == heard);
        }
    }

    @Override
    public void close() {
        release();
        Runtime.getRuntime().removeShutdownHook(exitHook);
    }

    private void release() {
        // Every daemon first, since one that still ran would make the folder again.
        for (TestBed station : stations) {
            ChildProcess running = station.daemon;
            if (running != null) {
                running.close();
            }
        }
        stations.forEach(station -> station.rig.close());
        Folders.delete(folder);
    }

    private void requireProgress() {
        if (!daemon().isAlive()) {
            throw new RefusedException("the daemon ended:\n" + daemon().output());
        }
        if (System.nanoTime() - waitingSince > PATIENCE_NANOS) {
            throw new RefusedException("nothing has happened for a minute; the daemon said:\n" + daemon().output());
        }
    }
}
