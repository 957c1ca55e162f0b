package dev.eigenloop.hil.internal.rig;

import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.hot.Capacity;
import dev.eigenloop.runtime.internal.hot.Clock;
import dev.eigenloop.runtime.law.Controller;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * A plant wired to a board that owns the clock. The caller steps it, one period at a time.
 *
 * <p>Paced, a period takes its real time. If the rig itself is late, it moves its clock on instead of catching up, so
 * that every missed sample is the host's. In lockstep, a period ends when the answer is in, or at once if none can come.
 */
public final class Rig implements AutoCloseable {
    private static final long LISTEN_NANOS = 20_000_000;
    private static final long BOOT_LISTEN_NANOS = 1_000_000;

    /** The pieces of a period in which an encoder's speed is taken as even. */
    private static final int LEGS = 8;

    public final Cable cable;
    public final SharedPlant sharedPlant;
    /** Run in each period in which the rig would wait for an answer; throws to give up. */
    public Runnable whileWaiting = () -> {};
    /** The board does not read its port. */
    public boolean deaf;
    /** The host is known not to run. */
    public boolean hostFrozen;

    private final Controller.Part channels;
    private final Device board;
    private final boolean lockstep;
    private boolean hostPresent;
    private long periodNanos;
    private long ticks;
    private long deadline;
    private long rows;

    private boolean started;
    private long lateTicks;
    private long sessions;
    private boolean booting;
    private long attachment = 1;

    /** Puts a whole plant behind a new pseudo-terminal at {@code link}. */
    public Rig(SharedPlant sharedPlant, Path link, boolean lockstep, long seed) {
        this(sharedPlant, sharedPlant.allChannels(), link, lockstep, seed, Optional.empty());
    }

    /** Puts one station's sensors and actuators behind a new pseudo-terminal. */
    public Rig(
            SharedPlant sharedPlant,
            Controller.Part channels,
            Path link,
            boolean lockstep,
            long seed,
            Optional<Device.Maker> firmware) {
        this.sharedPlant = sharedPlant;
        this.channels = channels;
        this.lockstep = lockstep;
        int sensors = channels.measurements().size();
        if (sensors > Capacity.MEASUREMENTS || channels.actuators().size() > Capacity.ACTUATORS) {
            throw new RefusedException("a loop has at most " + Capacity.MEASUREMENTS + " measurements and "
                    + Capacity.ACTUATORS + " actuators");
        }
        cable = new Cable(link, seed);
        Consumer<byte[]> transmit = frame -> cable.toHost.send(frame, ticks);
        try {
            board = firmware.map(maker -> maker.make(transmit))
                    .orElseGet(() -> new VirtualDevice(
                            channels,
                            lockstep,
                            sharedPlant.measuredPlant.plant().dt(),
                            transmit));
        } catch (RuntimeException e) {
            cable.close();
            throw e;
        }
    }

    /** Makes a virtual board take this long to start whenever its port is opened. Firmware has its own boot loader. */
    public void bootFor(double seconds) {
        if (board instanceof VirtualDevice virtual) {
            virtual.bootFor(seconds);
        }
    }

    /** Returns what only real firmware has. */
    public Optional<Device.Firmware> firmware() {
        return board.firmware();
    }

    /** Returns the plant's inputs that this board drives. */
    public List<Integer> actuators() {
        return channels.actuators();
    }

    /** Tells whether the host has configured the board. */
    public boolean isConfigured() {
        return board.setup().isPresent();
    }

    /** Returns how many times the board has been configured. */
    public long sessions() {
        return sessions;
    }

    public boolean isDriving() {
        return board.isDriving();
    }

    /** Lets the plant move from now on, though it has had no command. */
    public void release() {
        started = true;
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

    /** Resets the board and keeps it from running. Its outputs fall to 0. */
    public void powerOff() {
        board.powerOff();
        cable.resetTicks();
    }

    /** Starts the board: the junk of a boot loader, and then its announcement. */
    public void powerOn() {
        cable.toHost.send(cable.toHost.junk(), ticks);
        board.powerOn();
        cable.deliver(ticks);
    }

    /** Answers the host for a moment without letting the plant's time pass, as during a handshake. */
    public void idle() {
        long wait = booting || !hostPresent ? BOOT_LISTEN_NANOS : LISTEN_NANOS;
        if (!exchange(wait, true)) {
            Clock.SYSTEM.pause(wait);
        }
        deadline = System.nanoTime();
    }

    /** Runs one period. Returns its row, unless the plant has not started. The board must have been configured once. */
    public Optional<Row> step() {
        Row row = tick();
        if (!started) {
            return Optional.empty();
        }
        rows++;
        int legs =
                board.followsMotion() && sharedPlant.measuredPlant.plant().dt().isEmpty() ? LEGS : 1;
        for (int leg = 1; leg <= legs; leg++) {
            sharedPlant.run(periodNanos * leg / legs - periodNanos * (leg - 1) / legs);
            if (leg < legs) {
                board.passThrough((double) leg / legs, own(sharedPlant.readings()));
            }
        }
        return Optional.of(row);
    }

    /** Runs the board's part of a period, in which the plant's time stands still. */
    public Row tick() {
        ticks++;
        Optional<Device.Setup> session = board.setup();
        session.ifPresent(running -> periodNanos = running.periodNanos());
        board.beginTick();
        driveInputs();
        double[] outputs = sharedPlant.outputs();
        double[] readings = sharedPlant.readings();
        int heardBefore = cable.lastHeard();
        board.feel(sharedPlant.inertialMotion());
        board.sample(own(readings));
        sharedPlant.nextSample();
        cable.deliver(ticks);
        if (lockstep) {
            awaitAnswer(session, cable.lastHeard() != heardBefore);
        } else {
            awaitDeadline();
        }
        started |= board.wasCommanded();
        driveInputs();
        return new Row(rows, sharedPlant.nanos(), readings, sharedPlant.states(), outputs, sharedPlant.inputs.clone());
    }

    /** Returns the period in nanoseconds, once the board has ticked. */
    public long periodNanos() {
        return periodNanos;
    }

    @Override
    public void close() {
        cable.close();
        board.close();
    }

    private void awaitAnswer(Optional<Device.Setup> session, boolean sampleArrived) {
        boolean expected = sampleArrived && !deaf && !hostFrozen;
        int delay = session.map(Device.Setup::delay).orElse(0);
        int answer = (cable.lastHeard() + delay) & 0xffff;
        while (exchange(expected ? LISTEN_NANOS : 0)
                && expected
                && cable.lastNamed() != answer
                && board.setup().equals(session)) {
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
        return exchange(waitNanos, false);
    }

    private boolean exchange(long waitNanos, boolean idle) {
        if (deaf) {
            return false;
        }
        followAttachment();
        boolean present = cable.listen(ticks, waitNanos);
        Optional<Device.Setup> before = board.setup();
        if (present != hostPresent || board.firmware().isPresent()) {
            board.setPort(present ? cable.hostBaud() : 0);
        }
        hostPresent = present;
        booting = idle && board.boot();
        board.receive(cable.toBoard.arrived(ticks));
        cable.deliver(ticks);
        if (!board.setup().equals(before)) {
            cable.resetTicks();
            sessions += isConfigured() ? 1 : 0;
        }
        return present;
    }

    /** A reset takes a board's own USB port away, and brings a new one. */
    private void followAttachment() {
        if (board.attachment() != attachment) {
            attachment = board.attachment();
            cable.close();
            board.setPort(0);
            if (attachment != 0) {
                cable.plug();
            }
        }
    }

    private double[] own(double[] readings) {
        return channels.measurements().stream().mapToDouble(i -> readings[i]).toArray();
    }

    private void driveInputs() {
        double[] outputs = board.outputs();
        IntStream.range(0, outputs.length)
                .forEach(i -> sharedPlant.inputs[channels.actuators().get(i)] =
                        sharedPlant.applied(channels.actuators().get(i), outputs[i]));
    }
}
