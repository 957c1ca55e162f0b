package dev.eigenloop.bridge.internal.host;

import dev.eigenloop.bridge.internal.protocol.BoardDescription;
import dev.eigenloop.bridge.internal.protocol.Configuration;
import dev.eigenloop.bridge.internal.protocol.FrameReader;
import dev.eigenloop.bridge.internal.protocol.FrameWriter;
import dev.eigenloop.bridge.internal.protocol.Protocol;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.hot.Clock;
import dev.eigenloop.runtime.internal.link.Link;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.law.Timing;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;

/** Finds the board, checks that it and the link suit the controller, and configures it. */
final class Handshake {
    private static final long HELLO_WAIT_NANOS = 250_000_000;
    private static final long REPLY_WAIT_NANOS = 1_000_000_000;
    private static final long RETRY_NANOS = 100_000_000;
    private static final int PINGS = 25;
    private static final int FEWEST_PINGS = 5;
    private static final long PING_BUDGET_NANOS = 200_000_000;
    /** About what a ceramic resonator is off by in any case. */
    private static final double PERIOD_TOLERANCE = 0.005;

    private final Controller controller;
    private final Timing timing;
    private final Wire wire;
    private final FrameStream stream;
    private final Clock clock;
    private final FrameWriter out = new FrameWriter(Protocol.MAX_PAYLOAD);
    /** Never 0, which marks a board's own announcement. Starts anywhere, so that no old reply matches. */
    private int sequence = ThreadLocalRandom.current().nextInt(1, 0x10000);

    Handshake(Controller controller, Wire wire, FrameStream stream, Clock clock) {
        this.controller = controller;
        this.timing = controller.requireTiming();
        this.wire = wire;
        this.stream = stream;
        this.clock = clock;
        if (timing.period() > Configuration.MAX_PERIOD_SECONDS
                || Link.watchdogPeriods(timing) > Configuration.MAX_WATCHDOG) {
            throw new RefusedException("the serial protocol cannot run at " + Text.number(timing.rate()) + " Hz");
        }
    }

    /** Makes one attempt. Returns the board once it is sending samples. */
    Optional<BoardDescription> attempt() {
        Optional<BoardDescription> board = wire.reopen() ? greet() : Optional.empty();
        if (board.isPresent() && (board.get().virtualClock() || measure(board.get())) && configure(board.get())) {
            return board;
        }
        clock.pause(RETRY_NANOS);
        return Optional.empty();
    }

    private Optional<BoardDescription> greet() {
        stream.discard();
        out.begin(Protocol.HELLO, sequence);
        out.put(Protocol.VERSION, 1);
        if (!exchange(Protocol.BOARD, true, HELLO_WAIT_NANOS)) {
            return Optional.empty();
        }
        BoardDescription board = BoardDescription.read(stream.frame);
        int measurements = controller.measurements().size();
        int actuators = controller.actuators().size();
        if (board.sensors().size() != measurements || board.actuators().size() != actuators) {
            throw new RefusedException("the board \"" + board.name() + "\" has "
                    + Text.count(board.sensors().size(), "sensor") + " and "
                    + Text.count(board.actuators().size(), "actuator") + ", but the controller needs " + measurements
                    + " and " + actuators
                    + (board.sensors().size() == measurements
                            ? ""
                            : "; state feedback needs a sensor for every state (eigenloop-hil serve --states)"));
        }
        return Optional.of(board);
    }

    /** Times pings as long as a command, answered by pongs as long as a sample. */
    private boolean measure(BoardDescription board) {
        List<Long> trips = new ArrayList<>();
        long start = clock.nanos();
        while (trips.size() < PINGS && (trips.size() < FEWEST_PINGS || clock.nanos() - start < PING_BUDGET_NANOS)) {
            out.begin(Protocol.PING, sequence);
            out.put(board.samplePayload(), 2);
            for (int i = 2; i < board.commandPayload(); i++) {
                out.put(0, 1);
            }
            long sent = clock.nanos();
            if (!exchange(Protocol.PONG, false, REPLY_WAIT_NANOS)) {
                return false;
            }
            trips.add(clock.nanos() - sent);
        }
        Collections.sort(trips);
        new LinkBudget(board, wire.baud(), trips.get(trips.size() / 2) / 1e9).require(timing);
        return true;
    }

    private boolean configure(BoardDescription board) {
        long period = Math.round(timing.period() * 1e9);
        List<Double> safe = controller.actuators().stream().map(Signal::safe).toList();
        for (int i = 0; i < safe.size(); i++) {
            if (board.actuators().get(i).clip(safe.get(i)) != safe.get(i)) {
                throw new RefusedException("the board's channel cannot carry the safe value of "
                        + controller.actuators().get(i).name());
            }
        }
        out.begin(Protocol.CONFIGURE, sequence);
        new Configuration(
                        period,
                        timing.delay(),
                        Link.watchdogPeriods(timing),
                        IntStream.range(0, board.sensors().size()).boxed().toList(),
                        IntStream.range(0, safe.size()).boxed().toList(),
                        safe)
                .write(board, out);
        if (!exchange(Protocol.CONFIGURED, true, REPLY_WAIT_NANOS)) {
            return false;
        }
        int result = stream.frame.take(1);
        long achieved = Configuration.readPeriod(stream.frame);
        if (result != Protocol.ACCEPTED && result != Protocol.BAD_PERIOD) {
            throw new RefusedException("the board refused "
                    + (result == Protocol.BAD_DELAY ? "a delay of " + timing.delay() : "its channels or safe values"));
        }
        if (result == Protocol.BAD_PERIOD || Math.abs((double) achieved / period - 1) > PERIOD_TOLERANCE) {
            throw new RefusedException("the board cannot sample at " + Text.number(timing.rate())
                    + " Hz; design with --rate " + Text.number(1e9 / achieved) + ", the nearest that it can");
        }
        return true;
    }

    /** Sends the frame in {@link #out} and waits for its reply. A reply to an earlier try of it will do. */
    private boolean exchange(int replyType, boolean afterJunk, long waitNanos) {
        byte[] bytes = out.toBytes(afterJunk);
        stream.write(bytes, bytes.length);
        long start = clock.nanos();
        while (stream.hasBytes() || clock.nanos() - start < waitNanos) {
            if (!stream.hasBytes() && !stream.fill()) {
                wire.close();
                return false;
            }
            if (stream.next() == FrameReader.Result.FRAME
                    && stream.frame.type() == replyType
                    && stream.frame.sequence() == sequence) {
                sequence = sequence % 0xffff + 1;
                stream.acknowledge();
                return true;
            }
        }
        return false;
    }
}
