package dev.eigenloop.hil;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.boards.internal.rig.RigDescription;
import dev.eigenloop.boards.internal.rig.RigFile;
import dev.eigenloop.boards.internal.rig.WiredSignal;
import dev.eigenloop.bridge.internal.host.SerialLink;
import dev.eigenloop.hil.internal.emulator.EmulatedBoard;
import dev.eigenloop.hil.internal.emulator.Emulation;
import dev.eigenloop.runtime.internal.cycle.SteppedDaemon;
import dev.eigenloop.runtime.internal.hot.WordBuffer;
import dev.eigenloop.runtime.internal.link.Link;
import dev.eigenloop.runtime.internal.mapped.Requests;
import dev.eigenloop.runtime.internal.mapped.StatusBlock;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Law;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.law.Timing;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.runtime.state.LoopState;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The daemon's link and loop against an image, all in emulated time, so its timeouts and its measurement of the link are
 * in force. The law has no feedback: each actuator gets its v.
 */
final class EmulatedLoop implements AutoCloseable {
    static final Path FIRST_RELEASE = CompatibilityTest.VERSION_1.resolve("firmware/atmega328p-500000.hex");

    final RigDescription rig;
    final Controller controller;
    final EmulatedBoard board;
    final List<String> notes = new ArrayList<>();
    final EmulatedPort port;
    SteppedDaemon daemon;

    /** Where the shafts are, once their present move is over. */
    final double[] positions;

    EmulatedLoop(Emulation emulation, double rate, int delay) {
        rig = emulation.rig();
        Map<Boolean, List<Signal>> signals = rig.wired().stream()
                .collect(Collectors.partitioningBy(
                        WiredSignal::isActuator,
                        Collectors.mapping(each -> Signal.named(each.name()), Collectors.toList())));
        List<Signal> sensors = signals.get(false);
        List<Signal> actuators = signals.get(true);
        controller = rig.signals()
                .apply(new Controller(
                        "open",
                        Law.ofGain(Matrix.zeros(actuators.size(), sensors.size())),
                        Optional.of(new Timing(1 / rate, delay)),
                        sensors,
                        actuators,
                        List.of(),
                        Controller.NO_ORIGIN));
        rig.plan(controller);
        board = new EmulatedBoard(emulation, sensors, actuators);
        positions = new double[sensors.size()];
        board.pins.move(positions, board.now() + 1);
        port = new EmulatedPort(board, rig.baud());
        startDaemon();
    }

    /** Reads a rig from its text, in which a semicolon ends a line. */
    static Emulation rig(String text) {
        try {
            Path file = Files.writeString(Files.createTempFile("rig", ".toml"), text.replace(';', '\n'));
            RigDescription rig = RigFile.read(file);
            Files.delete(file);
            return new Emulation(rig, Optional.empty(), 0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Takes the place of the daemon, as after a kill. */
    void startDaemon() {
        Link link = new SerialLink(controller, rig.plan(controller), port, port, notes::add);
        daemon = new SteppedDaemon(controller, link, port);
    }

    double seconds() {
        return board.now() / EmulatedBoard.HERTZ;
    }

    StatusBlock status() {
        return daemon.status();
    }

    void run(double seconds) {
        for (double end = seconds() + seconds; seconds() < end; ) {
            daemon.pass();
        }
    }

    /** Returns the seconds that it took, and fails if they are more than the limit. */
    double until(Predicate<StatusBlock> condition, double limit) {
        double start = seconds();
        while (!condition.test(status())) {
            assertTrue(
                    seconds() - start < limit, () -> status().state + ", " + status().fault + ", " + Set.copyOf(notes));
            daemon.pass();
        }
        return seconds() - start;
    }

    void request(WordBuffer request) {
        daemon.post(request);
        for (int i = 0; i < 3; i++) {
            daemon.pass();
        }
    }

    /** Connects, and drives every actuator with one value. */
    EmulatedLoop drive(double value) {
        until(status -> status.connected && status.tick >= 0, 5);
        request(Requests.set(IntStream.range(0, controller.actuators().size())
                .mapToObj(i -> new Requests.Assignment(false, i, value))
                .toList()));
        request(Requests.arm());
        run(0.05);
        assertEquals(LoopState.ARMED, status().state, () -> status().fault.toString());
        assertEquals(value, board.pins.outputs()[0], 0.1);
        return this;
    }

    /** Starts to turn every shaft at a speed, in its units a second, for some time. */
    void turn(double speed, double seconds) {
        board.pins.move(positions, board.now() + 1);
        // Unlike speeds keep the encoders' edges from coming together.
        Arrays.setAll(
                positions, i -> positions[i] + Math.rint(speed * seconds * (i % 2 == 0 ? 1 : -1) * (1 - 0.003 * i)));
        board.pins.move(positions, board.now() + EmulatedBoard.cycles(seconds));
    }

    /** From now on, the analog inputs and the chips on I2C follow this function of the seconds since now. */
    void follow(DoubleFunction<double[]> readings) {
        long start = board.now();
        Runnable sense = () -> {
            long ahead = board.now() + EmulatedBoard.cycles(1e-3);
            board.pins.sense(readings.apply((ahead - start) / EmulatedBoard.HERTZ), ahead);
        };
        sense.run();
        port.eachMillisecond = sense;
    }

    /** Returns the fault in the words of the status. */
    String fault() {
        return status().fault.describe(controller, status().faultSignal);
    }

    void set(int actuator, double value) {
        request(Requests.set(List.of(new Requests.Assignment(false, actuator, value))));
        run(3 * controller.requireTiming().period());
    }

    void stop() {
        daemon.postStop();
        until(status -> status.outputsSafe && !status.state.isArmed(), 0.3);
    }

    /** Connects and arms, with every actuator at 0. */
    EmulatedLoop arm() {
        until(status -> status.connected && status.tick >= 0, 5);
        request(Requests.arm());
        run(0.01);
        assertEquals(LoopState.ARMED, status().state, this::fault);
        return this;
    }

    boolean pinsAreSafe() {
        return Arrays.equals(board.pins.safe(), board.pins.outputs()) && !board.pins.isEnabled();
    }

    @Override
    public void close() {
        board.close();
    }
}
