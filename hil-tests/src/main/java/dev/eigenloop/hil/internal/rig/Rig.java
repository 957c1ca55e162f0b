package dev.eigenloop.hil.internal.rig;

import dev.eigenloop.bridge.internal.board.Board;
import dev.eigenloop.bridge.internal.board.Session;
import dev.eigenloop.bridge.internal.protocol.BoardDescription;
import dev.eigenloop.bridge.internal.protocol.ChannelFormat;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.hot.Capacity;
import dev.eigenloop.runtime.internal.hot.Clock;
import dev.eigenloop.synth.internal.loop.Wiring;
import dev.eigenloop.synth.model.Plant;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * A plant wired to a board that owns the clock. The caller steps it, one period at a time.
 *
 * <p>Paced, a period takes its real time. If the rig itself is late, it moves its clock on instead of catching up, so
 * that every missed sample is the host's. In lockstep, a period ends when the answer is in, or at once if none can come.
 */
public final class Rig implements AutoCloseable {
    private static final long LISTEN_NANOS = 20_000_000;
    private static final long SHORTEST_PERIOD_NANOS = 10_000;

    public final Cable cable;
    /** Added to each input on its way into the plant. */
    public final double[] load;
    /** Readings that replace the true ones, by sensor. */
    public final Map<Integer, Double> falseReadings = new HashMap<>();
    /** Run in each period in which the rig would wait for an answer; throws to give up. */
    public Runnable whileWaiting = () -> {};
    /** The board does not read its port. */
    public boolean deaf;
    /** The host is known not to run. */
    public boolean hostFrozen;

    private final Wiring wiring;
    private final SimulatedPlant plant;
    private final Board board;
    private final boolean lockstep;
    private boolean powered = true;
    private long periodNanos;
    private long ticks;
    private long deadline;
    private long rows;
    private long elapsedNanos;
    private boolean started;
    private long lateTicks;
    private long sessions;

    /** Puts a plant behind a new pseudo-terminal at {@code link}. {@code wiring} says what the sensors measure. */
    public Rig(Wiring wiring, double[] x0, Path link, boolean lockstep, long seed) {
        this.wiring = wiring;
        this.lockstep = lockstep;
        Plant model = wiring.plant();
        int sensors = wiring.measurements().size();
        if (sensors > Capacity.MEASUREMENTS || model.inputs().size() > Capacity.ACTUATORS) {
            throw new RefusedException("a loop has at most " + Capacity.MEASUREMENTS + " measurements and "
                    + Capacity.ACTUATORS + " actuators");
        }
        plant = new SimulatedPlant(model, x0);
        load = new double[model.inputs().size()];
        cable = new Cable(link, seed);
        board = new Board(
                new BoardDescription(
                        "virtual rig",
                        lockstep,
                        Collections.nCopies(sensors, ChannelFormat.FLOAT32),
                        Collections.nCopies(load.length, ChannelFormat.FLOAT32)),
                this::achievablePeriod,
                frame -> cable.toHost.send(frame, ticks));
    }

    /** Tells whether the host has configured the board. */
    public boolean isConfigured() {
        return board.session().isPresent();
    }

    /** Returns how many times the board has been configured. */
    public long sessions() {
        return sessions;
    }

    public boolean isDriving() {
        return board.session().filter(Session::isDriving).isPresent();
    }

    /** Tells whether the plant has been commanded yet. Until then it rests where it started. */
    public boolean hasStarted() {
        return started;
    }

    /** Returns the tick of the last sample that reached the host, as on the wire; -1 for none. */
    public int lastTickHeard() {
        return cable.lastHeard();
    }

    /** Returns how often the rig itself was late by more than a quarter of a period. */
    public long lateTicks() {
        return lateTicks;
    }

    /** Returns what the sensors would report now. */
    public double[] readings() {
        double[] all = wiring.measuredStates().isEmpty() ? plant.outputs(withLoad(board.outputs())) : plant.states();
        double[] readings = wiring.measuredStates().isEmpty()
                ? all
                : wiring.measuredStates().stream().mapToDouble(i -> all[i]).toArray();
        falseReadings.forEach((sensor, value) -> readings[sensor] = value);
        return readings;
    }

    /** Resets the board and keeps it from running. Its outputs fall to 0. */
    public void powerOff() {
        board.reset();
        cable.resetTicks();
        powered = false;
    }

    /** Starts the board: the junk of a boot loader, and then its announcement. */
    public void powerOn() {
        powered = true;
        cable.toHost.send(cable.toHost.junk(), ticks);
        board.announce();
        cable.deliver(ticks);
    }

    /** Answers the host for a moment without letting the plant's time pass, as during a handshake. */
    public void idle() {
        if (!exchange(LISTEN_NANOS)) {
            Clock.SYSTEM.pause(LISTEN_NANOS);
        }
        deadline = System.nanoTime();
    }

    /** Runs one period. Returns its row, unless the plant has not started. The board must have been configured once. */
    public Optional<Row> step() {
        ticks++;
        Optional<Session> session = board.session();
        session.ifPresent(running -> {
            periodNanos = achievablePeriod(running.configuration().periodNanos());
            running.advance();
        });
        double[] states = plant.states();
        double[] outputs = plant.outputs(withLoad(board.outputs()));
        double[] readings = readings();
        int heardBefore = cable.lastHeard();
        board.sendSample(readings);
        cable.deliver(ticks);
        if (lockstep) {
            awaitAnswer(session, cable.lastHeard() != heardBefore);
        } else {
            awaitDeadline();
        }
        started |= session.filter(Session::wasCommanded).isPresent();
        if (!started) {
            return Optional.empty();
        }
        double[] inputs = board.outputs();
        plant.advance(withLoad(inputs), periodNanos / 1e9);
        elapsedNanos += periodNanos;
        return Optional.of(new Row(rows++, elapsedNanos - periodNanos, readings, states, outputs, inputs));
    }

    /** Returns the period in nanoseconds, once the board has ticked. */
    public long periodNanos() {
        return periodNanos;
    }

    @Override
    public void close() {
        cable.close();
    }

    private long achievablePeriod(long asked) {
        OptionalDouble dt = wiring.plant().dt();
        return dt.isPresent() ? Math.round(dt.getAsDouble() * 1e9) : Math.max(SHORTEST_PERIOD_NANOS, asked);
    }

    private void awaitAnswer(Optional<Session> session, boolean sampleArrived) {
        boolean expected = sampleArrived && !deaf && !hostFrozen;
        int delay = session.map(running -> running.configuration().delay()).orElse(0);
        int answer = (cable.lastHeard() + delay) & 0xffff;
        while (exchange(expected ? LISTEN_NANOS : 0)
                && expected
                && cable.lastNamed() != answer
                && board.session().equals(session)) {
            whileWaiting.run();
        }
    }

    private void awaitDeadline() {
        long now = System.nanoTime();
        if (now - deadline > periodNanos / 4) {
            lateTicks += started ? 1 : 0;
            deadline = now;
        }
        deadline += periodNanos;
        for (long left = deadline - now; left > 0; left = deadline - System.nanoTime()) {
            if (!exchange(left)) {
                Clock.SYSTEM.pause(Math.min(left, LISTEN_NANOS));
            }
        }
        // What the host sent while the rig was not running did come in time.
        exchange(0);
    }

    /** Moves bytes both ways, waiting at most this long. Tells whether the board is listening to a host. */
    private boolean exchange(long waitNanos) {
        if (deaf) {
            return false;
        }
        boolean present = cable.listen(ticks, waitNanos);
        Optional<Session> before = board.session();
        byte[] bytes = cable.toBoard.arrived(ticks);
        if (powered) {
            board.receive(bytes, bytes.length);
        }
        cable.deliver(ticks);
        if (!board.session().equals(before)) {
            cable.resetTicks();
            sessions += isConfigured() ? 1 : 0;
        }
        return present;
    }

    private double[] withLoad(double[] inputs) {
        double[] sum = inputs.clone();
        Arrays.setAll(sum, i -> inputs[i] + load[i]);
        return sum;
    }
}
