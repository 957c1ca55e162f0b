package dev.eigenloop.bridge.internal.host;

import dev.eigenloop.bridge.internal.protocol.BoardDescription;
import dev.eigenloop.bridge.internal.protocol.Configuration;
import dev.eigenloop.bridge.internal.protocol.FrameReader;
import dev.eigenloop.bridge.internal.protocol.FrameWriter;
import dev.eigenloop.bridge.internal.protocol.Protocol;
import dev.eigenloop.runtime.internal.hot.Clock;
import java.util.Arrays;
import java.util.Optional;

/** The requests that come before a run. Each returns nothing if the board does not answer in time. */
public final class SetupRequests {
    private static final long HELLO_WAIT_NANOS = 250_000_000;
    private static final long REPLY_WAIT_NANOS = 1_000_000_000;
    private static final int PHASES = 16;
    private static final int PINGS_PER_PHASE = 3;

    private final Wire wire;
    private final FrameStream stream;
    private final Clock clock;
    private final FrameWriter out = new FrameWriter(Protocol.MAX_PAYLOAD);

    /** Never 0, which marks a board's own announcement. It starts from the clock, so that no old reply matches. */
    private int sequence;

    private boolean gone;
    private boolean heardBytes;
    private boolean heardFrames;
    private boolean heardFrameJustNow;

    public SetupRequests(Wire wire, Clock clock) {
        this(wire, new FrameStream(wire), clock);
    }

    SetupRequests(Wire wire, FrameStream stream, Clock clock) {
        this.wire = wire;
        this.stream = stream;
        this.clock = clock;
        sequence = 1 + Math.floorMod(clock.nanos(), 0xffff);
    }

    Optional<BoardDescription> greet() {
        stream.discard();
        out.begin(Protocol.HELLO, sequence);
        out.put(Protocol.VERSION, 1);
        return exchange(Protocol.BOARD, true, HELLO_WAIT_NANOS).map(BoardDescription::read);
    }

    /** Assigns pins, if there are any, and returns the board as it then is. */
    public Optional<BoardDescription> assign(BoardDescription board, PinAssignment pins) {
        if (pins.entries().isEmpty()) {
            return Optional.of(board);
        }
        pins.requireFit(board);
        out.begin(Protocol.PINS, sequence);
        out.put(pins.entries().size(), 1);
        pins.entries().forEach(pin -> pin.write(out));
        return exchange(Protocol.PINS_SET, true, REPLY_WAIT_NANOS)
                .map(reply -> reply.take(1))
                .flatMap(refused -> {
                    if (refused != 0) {
                        throw pins.refusal(board, refused);
                    }
                    return greet();
                });
    }

    /**
     * Measures the round trip at its worst phase.
     *
     * <p>A USB bridge holds a reply until its own timer fires, so pings that follow each other lock onto that timer, and
     * take a multiple of its period. A loop's ticks come at any phase of it. So pauses sweep the pings over one such trip,
     * and a median at each phase keeps the host's own hiccups out.
     */
    public Optional<LinkBudget> measure(BoardDescription board) {
        long locked = 0;
        long worst = 0;
        for (int phase = 0; phase < PHASES; phase++) {
            long[] trips = new long[PINGS_PER_PHASE];
            for (int i = 0; i < trips.length; i++) {
                clock.pause(locked * phase / PHASES);
                long sent = clock.nanos();
                if (!ping(board)) {
                    return Optional.empty();
                }
                trips[i] = clock.nanos() - sent;
            }
            Arrays.sort(trips);
            locked = phase == 0 ? trips[trips.length / 2] : locked;
            worst = Math.max(worst, trips[trips.length / 2]);
        }
        return Optional.of(new LinkBudget(board, wire.baud(), wire.hasBaud(), worst / 1e9));
    }

    /** A ping is as long as a command, and its pong as long as a sample. */
    private boolean ping(BoardDescription board) {
        out.begin(Protocol.PING, sequence);
        out.put(board.samplePayload(), 2);
        for (int i = 2; i < board.commandPayload(); i++) {
            out.put(0, 1);
        }
        return exchange(Protocol.PONG, false, REPLY_WAIT_NANOS).isPresent();
    }

    /** Reads once, and tells whether a frame came. */
    boolean listen() {
        heardFrameJustNow = false;
        if (stream.hasBytes() || fill()) {
            while (stream.hasBytes()) {
                nextIsFrame();
            }
        }
        return heardFrameJustNow;
    }

    void discard() {
        stream.discard();
    }

    /** Tells whether the wire has failed, and has been closed. */
    boolean isGone() {
        return gone;
    }

    boolean reopen() {
        gone = !wire.reopen();
        return !gone;
    }

    /** Tells whether anything has come since the board last answered. */
    boolean hasHeardBytes() {
        return heardBytes;
    }

    boolean hasHeardFrames() {
        return heardFrames;
    }

    /** Tells whether any frame came during the last request. */
    boolean heardFrameJustNow() {
        return heardFrameJustNow;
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
        heardFrameJustNow = false;
        long start = clock.nanos();
        while (stream.hasBytes() || clock.nanos() - start < waitNanos) {
            if (!stream.hasBytes() && !fill()) {
                return Optional.empty();
            }
            if (nextIsFrame() && stream.frame.type() == replyType && stream.frame.sequence() == sequence) {
                sequence = sequence % 0xffff + 1;
                stream.acknowledge();
                heardBytes = false;
                heardFrames = false;
                return Optional.of(stream.frame);
            }
        }
        return Optional.empty();
    }

    private boolean fill() {
        gone = !stream.fill();
        if (gone) {
            wire.close();
        }
        heardBytes |= stream.hasBytes();
        return !gone;
    }

    private boolean nextIsFrame() {
        boolean frame = stream.next() == FrameReader.Result.FRAME;
        heardFrames |= frame;
        heardFrameJustNow |= frame;
        return frame;
    }
}
