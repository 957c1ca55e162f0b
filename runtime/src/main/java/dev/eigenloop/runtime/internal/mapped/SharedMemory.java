package dev.eigenloop.runtime.internal.mapped;

import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.document.TextFiles;
import dev.eigenloop.runtime.internal.hot.ColdPath;
import dev.eigenloop.runtime.internal.hot.HotPath;
import dev.eigenloop.runtime.internal.rundir.RunFiles;
import dev.eigenloop.runtime.state.LoopAddress;
import java.io.IOException;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/**
 * The layout of the mapped file, in 64-bit words of the machine's byte order.
 *
 * <pre>
 * doorbell   client  the id of the request below, written last
 * identity   loop    {@link Identity}
 * stop       client  [token, nonce]; needs no lock, so a hung client cannot block a stop
 * reply      loop    [request id, outcome, detail]
 * status     loop    {@link Dashboard}
 * request    client  {@link Requests}
 * ring       loop    {@link Telemetry} rows, to the end of the file
 * </pre>
 *
 * The loop reads only the doorbell, the stop and the request, and keeps rewriting the rest from its own copies.
 */
@HotPath
public final class SharedMemory {
    public static final int FILE_BYTES = 4 << 20;
    private static final int DOORBELL = 0;

    public final SealedRecord identity;
    public final SealedRecord stop;
    public final SealedRecord reply;
    public final SealedRecord status;
    public final SealedRecord request;
    final LongBuffer words;

    public SharedMemory(ByteBuffer bytes) {
        words = bytes.order(ByteOrder.nativeOrder()).asLongBuffer();
        identity = new SealedRecord(words, DOORBELL + 1, Identity.MAX_WORDS);
        stop = new SealedRecord(words, identity.end(), 2);
        reply = new SealedRecord(words, stop.end(), 3);
        status = new SealedRecord(words, reply.end(), Dashboard.MAX_WORDS);
        request = new SealedRecord(words, status.end(), Requests.MAX_WORDS);
    }

    /** Maps a loop's file. With {@code clear}, first fills it with zeros, so that a full disk is met now. */
    @ColdPath
    public static SharedMemory map(LoopAddress address, boolean clear) {
        Path file = file(address);
        try (FileChannel channel = RunFiles.open(file)) {
            ByteBuffer zeros = ByteBuffer.allocate(clear ? 1 << 16 : 0);
            for (long at = 0; clear && at < FILE_BYTES; ) {
                at += channel.write(zeros.clear(), at);
            }
            return new SharedMemory(channel.map(FileChannel.MapMode.READ_WRITE, 0, FILE_BYTES));
        } catch (IOException e) {
            throw new RefusedException("cannot map " + file + ": " + TextFiles.reason(e), e);
        }
    }

    @ColdPath
    public static Path file(LoopAddress address) {
        return address.directory().resolve(address.name() + ".loop");
    }

    public long doorbell() {
        long id = words.get(DOORBELL);
        VarHandle.acquireFence();
        return id;
    }

    /** Announces the request with this id. Zero withdraws the last one. */
    public void ring(long id) {
        VarHandle.releaseFence();
        words.put(DOORBELL, id);
        VarHandle.fullFence();
    }
}
