package dev.eigenloop.hil.internal.rig;

import dev.eigenloop.boards.internal.posix.Pty;
import dev.eigenloop.bridge.internal.protocol.FrameReader;
import dev.eigenloop.bridge.internal.protocol.Protocol;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import javax.annotation.Nullable;

/**
 * Joins the board to a pseudo-terminal through two {@link SerialLine}s. It decodes what really reaches the host and what the
 * host really sends, which is how a rig in lockstep knows whether an answer will come.
 */
public final class Cable implements AutoCloseable {
    public final SerialLine toHost;
    public final SerialLine toBoard;

    private final Path link;
    private final FrameReader hostHears = new FrameReader();
    private final FrameReader hostSays = new FrameReader();
    private final ByteArrayOutputStream partial = new ByteArrayOutputStream();
    private final byte[] buffer = new byte[512];
    private volatile @Nullable Pty pty;
    private int lastHeard = -1;
    private int lastNamed = -1;

    Cable(Path link, long seed) {
        this.link = link;
        toHost = new SerialLine(seed);
        toBoard = new SerialLine(seed + 1);
        plug();
    }

    /** Makes a new pseudo-terminal at the same link. */
    public void plug() {
        pty = new Pty(link);
    }

    /** Unplugs. */
    @Override
    public void close() {
        Pty open = pty;
        pty = null;
        if (open != null) {
            open.close();
        }
    }

    /** Forgets the ticks of a session that has ended. */
    void resetTicks() {
        lastHeard = -1;
        lastNamed = -1;
    }

    /** Returns the tick, as on the wire, of the last whole sample that reached the host; -1 for none. */
    int lastHeard() {
        return lastHeard;
    }

    /** Returns the tick that the host's last command named; -1 for none. */
    int lastNamed() {
        return lastNamed;
    }

    /** Returns the baud rate of a host that is there. */
    int hostBaud() {
        Pty open = pty;
        return open == null ? 0 : Math.max(1, open.baud());
    }

    /** Hands the host what has arrived by now. */
    void deliver(long now) {
        byte[] bytes = toHost.arrived(now);
        Pty open = pty;
        int written = open == null || bytes.length == 0 ? 0 : open.write(bytes);
        for (int i = 0; i < written; i++) {
            if (hostHears.feed(bytes[i]) == FrameReader.Result.FRAME && hostHears.type() == Protocol.SAMPLE) {
                lastHeard = hostHears.sequence();
            }
        }
    }

    /** Waits at most this long for the host's bytes, and puts them on the line. Tells whether a host is there. */
    boolean listen(long now, long waitNanos) {
        Pty open = pty;
        int count = open == null ? -1 : open.read(buffer, waitNanos);
        for (int i = 0; i < count; i++) {
            if (hostSays.feed(buffer[i]) == FrameReader.Result.FRAME && hostSays.type() == Protocol.COMMAND) {
                lastNamed = hostSays.sequence();
            }
            partial.write(buffer[i]);
            // What a boot loader is sent does not end in a zero.
            if (buffer[i] == 0 || (i == count - 1 && count < buffer.length)) {
                toBoard.send(partial.toByteArray(), now);
                partial.reset();
            }
        }
        return count >= 0;
    }
}
