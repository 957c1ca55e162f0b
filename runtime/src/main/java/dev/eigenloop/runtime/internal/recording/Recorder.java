package dev.eigenloop.runtime.internal.recording;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.document.TextFiles;
import dev.eigenloop.runtime.internal.hot.Clock;
import dev.eigenloop.runtime.internal.link.Sample;
import dev.eigenloop.runtime.internal.mapped.Connection;
import dev.eigenloop.runtime.internal.mapped.Dashboard;
import dev.eigenloop.runtime.internal.mapped.Identity;
import dev.eigenloop.runtime.internal.mapped.Telemetry;
import dev.eigenloop.runtime.internal.rundir.ControllerStore;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.state.LoopAddress;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.function.BooleanSupplier;

/** Copies a loop's telemetry ring to a file. It only reads the ring, so the loop never waits for it or for the disk. */
public final class Recorder implements AutoCloseable {
    private static final long POLL_NANOS = 10_000_000;

    private final Connection connection;
    private final Path file;
    private final FileChannel channel;
    private final Telemetry ring;
    private final Dashboard rowStatus;
    private final Sample rowSample;
    private final RowFormatter formatter;
    private long next;
    private long written;
    private long lost;
    private long wholeBytes;

    /** Starts at the loop's next sample. Refuses to replace a file that holds something, unless told to. */
    public Recorder(LoopAddress address, Path file, boolean overwrite) {
        this.file = file;
        connection = new Connection(address);
        Identity identity = connection.identity();
        ring = new Telemetry(connection.memory(), identity.measurements(), identity.actuators());
        rowStatus = new Dashboard(identity.measurements(), identity.actuators());
        rowSample = new Sample(identity.measurements(), identity.actuators());
        ControllerStore store = new ControllerStore(address.directory(), address.name());
        Dashboard status = connection.status();
        formatter = new RowFormatter(store, store.get(status.controller));
        next = status.rows;
        try {
            if (!overwrite && Files.isRegularFile(file) && Files.size(file) > 0) {
                throw new RefusedException(file + " exists; choose another name, or replace it with --force");
            }
            channel = FileChannel.open(
                    file, StandardOpenOption.CREATE, StandardOpenOption.WRITE, StandardOpenOption.TRUNCATE_EXISTING);
        } catch (IOException e) {
            throw new BadInputException("cannot write " + file + ": " + TextFiles.reason(e), e);
        }
    }

    public double period() {
        return connection.identity().period();
    }

    public long written() {
        return written;
    }

    /** Returns the rows that the loop overwrote before they were read. */
    public long lost() {
        return lost;
    }

    /** Records until {@code limit} rows are written, {@code stop} says so, or the loop ends. */
    public void run(long limit, BooleanSupplier stop) {
        boolean last = false;
        while (!last && written < limit) {
            Clock.SYSTEM.pause(POLL_NANOS);
            last = stop.getAsBoolean() || !connection.isAlive();
            drain(limit);
        }
    }

    /** Writes the rows that have come since the last call, as whole lines in one write. */
    public void drain(long limit) {
        long end = rowStatus.read(connection.memory())
                        && rowStatus.token == connection.identity().token()
                ? rowStatus.rows
                : next;
        StringBuilder text = new StringBuilder(wholeBytes == 0 ? formatter.header() : "");
        long rows = 0;
        long gap = Math.max(0, end - ring.slots() - next);
        for (next += gap; next < end && written + rows < limit; next++) {
            if (ring.read(next, rowStatus, rowSample)) {
                noteGap(gap, text);
                gap = 0;
                formatter.row(ring, rowStatus, rowSample, text);
                rows++;
            } else {
                gap++;
            }
        }
        noteGap(gap, text);
        write(text.toString());
        written += rows;
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            throw failure(e);
        }
    }

    private void noteGap(long rows, StringBuilder text) {
        if (rows > 0) {
            lost += rows;
            formatter.lost(rows, text);
        }
    }

    private void write(String text) {
        ByteBuffer bytes = ByteBuffer.wrap(text.getBytes(StandardCharsets.UTF_8));
        try {
            while (bytes.hasRemaining()) {
                channel.write(bytes);
            }
            wholeBytes += bytes.limit();
        } catch (IOException e) {
            try {
                channel.truncate(wholeBytes);
            } catch (IOException notAFile) {
                e.addSuppressed(notAFile);
            }
            throw failure(e);
        }
    }

    private RefusedException failure(IOException cause) {
        return new RefusedException(
                "cannot write " + file + ": " + TextFiles.reason(cause) + "; it keeps the first "
                        + Text.count(written, "row") + ", and the loop runs on",
                cause);
    }
}
