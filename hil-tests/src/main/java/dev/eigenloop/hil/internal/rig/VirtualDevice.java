package dev.eigenloop.hil.internal.rig;

import dev.eigenloop.bridge.internal.board.Board;
import dev.eigenloop.bridge.internal.board.Session;
import dev.eigenloop.bridge.internal.protocol.BoardDescription;
import dev.eigenloop.bridge.internal.protocol.ChannelFormat;
import dev.eigenloop.bridge.internal.protocol.Protocol;
import dev.eigenloop.runtime.law.Controller;
import java.util.Collections;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/** The protocol's own board, with a float for each channel. */
final class VirtualDevice implements Device {
    private static final long SHORTEST_PERIOD_NANOS = 10_000;

    private final Board board;
    private final OptionalDouble dt;
    private long setups;

    /** A plant with {@code dt} can run at no other period. */
    VirtualDevice(Controller.Part channels, boolean lockstep, OptionalDouble dt, Consumer<byte[]> transmit) {
        this.dt = dt;
        board = new Board(
                new BoardDescription(
                        "virtual rig",
                        lockstep ? Protocol.VIRTUAL_CLOCK : 0,
                        Collections.nCopies(channels.measurements().size(), ChannelFormat.FLOAT32),
                        Collections.nCopies(channels.actuators().size(), ChannelFormat.FLOAT32)),
                this::achievablePeriod,
                transmit);
    }

    @Override
    public Optional<Setup> setup() {
        return board.session()
                .map(Session::configuration)
                .map(asked -> new Setup(setups, achievablePeriod(asked.periodNanos()), asked.delay()));
    }

    @Override
    public void beginTick() {
        board.session().ifPresent(Session::advance);
    }

    @Override
    public void sample(double[] readings) {
        board.sendSample(readings);
    }

    @Override
    public void receive(byte[] bytes) {
        Optional<Session> before = board.session();
        board.receive(bytes, bytes.length);
        setups += board.session().equals(before) ? 0 : 1;
    }

    @Override
    public double[] outputs() {
        return board.outputs();
    }

    @Override
    public boolean isDriving() {
        return board.session().filter(Session::isDriving).isPresent();
    }

    @Override
    public boolean wasCommanded() {
        return board.session().filter(Session::wasCommanded).isPresent();
    }

    @Override
    public void powerOff() {
        board.reset();
    }

    @Override
    public void powerOn() {
        board.announce();
    }

    private long achievablePeriod(long asked) {
        return dt.isPresent() ? Math.round(dt.getAsDouble() * 1e9) : Math.max(SHORTEST_PERIOD_NANOS, asked);
    }
}
