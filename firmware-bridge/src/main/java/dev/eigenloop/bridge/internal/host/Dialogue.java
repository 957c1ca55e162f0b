package dev.eigenloop.bridge.internal.host;

import dev.eigenloop.bridge.internal.protocol.BoardDescription;
import dev.eigenloop.bridge.internal.protocol.Configuration;
import dev.eigenloop.bridge.internal.protocol.FrameReader;
import dev.eigenloop.bridge.internal.protocol.FrameWriter;
import dev.eigenloop.bridge.internal.protocol.PinUse;
import dev.eigenloop.bridge.internal.protocol.Protocol;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.hot.Clock;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;

/** The requests that come before a run. Each returns nothing if the board does not answer in time. */
public final class Dialogue {
    private static final long HELLO_WAIT_NANOS = 250_000_000;
    private static final long REPLY_WAIT_NANOS = 1_000_000_000;
    private static final int PINGS = 25;
    private static final int FEWEST_PINGS = 5;
    private static final long PING_BUDGET_NANOS = 200_000_000;

    private final Wire wire;
    private final FrameStream stream;
    private final Clock clock;
    private final FrameWriter out = new FrameWriter(Protocol.MAX_PAYLOAD);

    /** Never 0, which marks a board's own announcement. Starts anywhere, so that no old reply matches. */
    private int sequence = ThreadLocalRandom.current().nextInt(1, 0x10000);

    public Dialogue(Wire wire, Clock clock) {
        this(wire, new FrameStream(wire), clock);
    }

    Dialogue(Wire wire, FrameStream stream, Clock clock) {
        this.wire = wire;
        this.stream = stream;
        this.clock = clock;
    }

    public Optional<BoardDescription> greet() {
        stream.discard();
        out.begin(Protocol.HELLO, sequence);
        out.put(Protocol.VERSION, 1);
        return exchange(Protocol.BOARD, true, HELLO_WAIT_NANOS).map(BoardDescription::read);
    }

    /** Assigns pins, if there are any, and returns the board as it then is. */
    public Optional<BoardDescription> assign(BoardDescription board, List<PinUse> pins) {
        if (pins.isEmpty()) {
            return Optional.of(board);
        }
        if (!board.assignsPins()) {
            throw new RefusedException(
                    "the board \"" + board.name()
                            + "\" has channels of its own and takes no pins; flash Eigenloop's image, or give board = \"custom\" in the rig file");
        }
        out.begin(Protocol.PINS, sequence);
        out.put(pins.size(), 1);
        pins.forEach(pin -> pin.write(out));
        return exchange(Protocol.PINS_SET, true, REPLY_WAIT_NANOS)
                .map(reply -> reply.take(1))
                .flatMap(refused -> {
                    if (refused != 0) {
                        throw new RefusedException("the board \"" + board.name() + "\" cannot use pin "
                                + pins.get(Math.min(refused, pins.size()) - 1).pin()
                                + " as the rig says; check \"board\" in the rig file");
                    }
                    return greet();
                });
    }

    /** Times pings as long as a command, answered by pongs as long as a sample. */
    public Optional<LinkBudget> measure(BoardDescription board) {
        List<Long> trips = new ArrayList<>();
        long start = clock.nanos();
        while (trips.size() < PINGS && (trips.size() < FEWEST_PINGS || clock.nanos() - start < PING_BUDGET_NANOS)) {
            out.begin(Protocol.PING, sequence);
            out.put(board.samplePayload(), 2);
            for (int i = 2; i < board.commandPayload(); i++) {
                out.put(0, 1);
            }
            long sent = clock.nanos();
            if (exchange(Protocol.PONG, false, REPLY_WAIT_NANOS).isEmpty()) {
                return Optional.empty();
            }
            trips.add(clock.nanos() - sent);
        }
        Collections.sort(trips);
        return Optional.of(new LinkBudget(board, wire.baud(), trips.get(trips.size() / 2) / 1e9));
    }

    Optional<FrameReader> configure(BoardDescription board, Configuration configuration) {
        out.begin(Protocol.CONFIGURE, sequence);
        configuration.write(board, out);
        return exchange(Protocol.CONFIGURED, true, REPLY_WAIT_NANOS);
    }

    /** Sends the frame in {@link #out} and waits for its reply. A reply to an earlier try of it will do. */
    private Optional<FrameReader> exchange(int replyType, boolean afterJunk, long waitNanos) {
        byte[] bytes = out.toBytes(afterJunk);
        stream.write(bytes, bytes.length);
        long start = clock.nanos();
        while (stream.hasBytes() || clock.nanos() - start < waitNanos) {
            if (!stream.hasBytes() && !stream.fill()) {
                wire.close();
                return Optional.empty();
            }
            if (stream.next() == FrameReader.Result.FRAME
                    && stream.frame.type() == replyType
                    && stream.frame.sequence() == sequence) {
                sequence = sequence % 0xffff + 1;
                stream.acknowledge();
                return Optional.of(stream.frame);
            }
        }
        return Optional.empty();
    }
}
