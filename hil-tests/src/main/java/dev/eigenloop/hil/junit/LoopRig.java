package dev.eigenloop.hil.junit;

import dev.eigenloop.boards.internal.rig.RigFile;
import dev.eigenloop.hil.internal.emulator.Emulation;
import dev.eigenloop.hil.internal.run.LiveRun;
import dev.eigenloop.hil.internal.run.TestBed;
import dev.eigenloop.hil.internal.scenario.Fault;
import dev.eigenloop.runtime.client.LoopClient;
import dev.eigenloop.runtime.client.LoopStatus;
import dev.eigenloop.runtime.client.SwapResult;
import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.internal.arming.WaitingLoop;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.state.ArmingWindow;
import dev.eigenloop.runtime.state.Excitation;
import dev.eigenloop.synth.Synthesis;
import dev.eigenloop.synth.internal.analysis.simulation.Draw;
import dev.eigenloop.synth.model.Plant;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import javax.annotation.Nullable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Runs the real daemon against a simulated plant, in lockstep, and ends both after each test. Register it with
 * {@code @RegisterExtension}. Time passes only in {@link #run}, and for a sample, a trial or an excitation in each request.
 */
public final class LoopRig implements AfterEachCallback {
    /** What can go wrong. Each is the scenario's fault of that name. */
    public enum Trouble {
        DROP,
        CORRUPT,
        DUPLICATE,
        DELAY,
        JUNK,
        REBOOT,
        DEAF,
        UNPLUG,
        FREEZE_DAEMON,
        KILL_DAEMON,
        EMERGENCY_STOP,
        HANG,
        LIMIT_SWITCH,
        STUCK_BUS
    }

    private @Nullable LiveRun live;
    private @Nullable Plant plant;
    private double period;
    private boolean forced;
    private Draw draw = Draw.NOMINAL;

    /** Until the test ends, starts controllers that fail their check and sets any v, as {@code --force} does. */
    public void force() {
        forced = true;
    }

    /**
     * Until the test ends, starts each plant as in this trial of a scenario with this seed: with its parameters drawn from their
     * spread, and that trial's noise. Trial 0 has the nominal parameters.
     */
    public void trial(long seed, int number) {
        draw = new Draw(seed, number, Map.of());
    }

    /** Starts an armed loop on a virtual board. {@code x0} is a deviation from the operating point, or empty. */
    public void start(Plant model, Controller controller, double... x0) {
        begin(model, controller, x0, Optional.empty(), true);
    }

    /** Starts a loop on a virtual board, and does not arm it. The plant moves from {@code x0} with safe outputs. */
    public void startDisarmed(Plant model, Controller controller, double... x0) {
        begin(model, controller, x0, Optional.empty(), false);
    }

    /** Starts an armed loop on the real firmware, emulated, with the wiring of a rig file. */
    public void start(Plant model, Controller controller, Path rigFile, double... x0) {
        begin(model, controller, x0, Optional.of(new Emulation(RigFile.read(rigFile), Optional.empty(), 0)), true);
    }

    /** Lets time pass, and returns what happened since the last call. */
    public Response run(double seconds) {
        live().step(Math.round(seconds / period));
        return new Response(Objects.requireNonNull(plant), live().takeRows());
    }

    public void set(String name, double value) {
        Map<String, Double> values = Map.of(name, value);
        operate(forced ? client -> client.setUnchecked(values) : client -> client.set(values));
    }

    public void arm() {
        operate(LoopClient::arm);
    }

    /** Starts to wait as {@code eigenloop arm --when-near} does, and returns. The wait goes on in {@link #run}, and {@link #status} shows it. */
    public void armWhenNear(ArmingWindow window) {
        operate(client -> WaitingLoop.unattended(live().testBed.connection(), window));
    }

    public void stop() {
        operate(LoopClient::stop);
    }

    /** Homes an encoder. */
    public void zero(String name) {
        operate(client -> client.zero(name));
    }

    /** Checks a controller, swaps it in, and runs its trial, as {@code eigenloop push} does. */
    public SwapResult push(Controller candidate) {
        return live().request(client -> Synthesis.push(client, candidate));
    }

    /** Runs an excitation to its end and records it, as {@code eigenloop excite} does. The next {@link #run} returns its signals too. */
    public void excite(Excitation excitation, Path recording) {
        live().excite(excitation, recording);
    }

    /** Adds a constant to one of the plant's inputs, unknown to the controller. */
    public void load(String input, double value) {
        live().testBed
                .rig
                .sharedPlant
                .load[Response.indexOf(input, Objects.requireNonNull(plant).inputs())] = value;
    }

    /** Changes a parameter of the plant's equations, unknown to the controller. */
    public void setParameter(String name, double value) {
        live().testBed.rig.sharedPlant.setParameters(Map.of(name, value));
    }

    /** Starts a fault at the next sample. A fault of the line meets each frame with this probability. */
    public void inject(Trouble trouble, double seconds, double probability) {
        live().inject(Fault.Kind.valueOf(trouble.name()), seconds, probability, "");
    }

    /** Puts noise on an encoder's first pin, from the next sample on. It needs the real firmware. */
    public void chatter(String encoder, double edgesPerSecond, double seconds) {
        live().inject(Fault.Kind.CHATTER, seconds, 1, 1 / edgesPerSecond, encoder);
    }

    /** Disconnects the chip on I2C that measures a signal, for a while. It needs the real firmware. */
    public void unplugSensor(String sensor, double seconds) {
        live().inject(Fault.Kind.UNPLUG_SENSOR, seconds, 1, sensor);
    }

    /** Freezes a sensor's reading for a while. */
    public void stick(String sensor, double seconds) {
        live().inject(Fault.Kind.STUCK, seconds, 1, sensor);
    }

    public LoopStatus status() {
        return live().testBed.client().status();
    }

    @Override
    public void afterEach(ExtensionContext context) {
        forced = false;
        draw = Draw.NOMINAL;
        end();
    }

    private void begin(Plant model, Controller controller, double[] x0, Optional<Emulation> emulation, boolean arm) {
        if (!controller.stations().isEmpty()) {
            throw new BadInputException("a LoopRig runs one daemon; test stations with a scenario");
        }
        end();
        plant = model;
        period = controller.requireTiming().period();
        live = new LiveRun(model, controller, x0, emulation, draw, arm, forced ? TestBed::force : testBed -> {});
    }

    private void end() {
        if (live != null) {
            live.close();
            live = null;
        }
    }

    private void operate(Consumer<LoopClient> action) {
        live().request(client -> {
            action.accept(client);
            return client;
        });
    }

    private LiveRun live() {
        return Objects.requireNonNull(live, "call start first");
    }
}
