package dev.eigenloop.hil.internal.rig;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.document.TextFiles;
import dev.eigenloop.runtime.internal.text.Csv;
import dev.eigenloop.runtime.law.Signal;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.annotation.Nullable;

/** Writes a rig's rows as CSV: {@code t,y1..yp,u1..um}. */
public final class RigLog implements AutoCloseable {
    private final @Nullable Path file;
    private final Writer writer;

    /** Opens a log; with no file, rows go nowhere. */
    public RigLog(@Nullable Path file, int sensors, int inputs) {
        this.file = file;
        try {
            writer = file == null ? Writer.nullWriter() : Files.newBufferedWriter(file);
        } catch (IOException e) {
            throw new BadInputException("cannot write " + file + ": " + TextFiles.reason(e), e);
        }
        List<String> columns = new ArrayList<>(List.of("t"));
        Signal.numbered("y", sensors).forEach(y -> columns.add(y.name()));
        Signal.numbered("u", inputs).forEach(u -> columns.add(u.name()));
        write(Csv.line(columns));
    }

    public void add(Row row) {
        if (file != null) {
            StringBuilder line = new StringBuilder(
                    BigDecimal.valueOf(row.nanos, 9).stripTrailingZeros().toPlainString());
            Csv.append(line, row.sensed);
            Csv.append(line, row.inputs);
            write(line.append('\n').toString());
        }
    }

    @Override
    public void close() {
        try {
            writer.close();
        } catch (IOException e) {
            throw failure(e);
        }
    }

    /** Each row is flushed, so that the log can be followed, and is whole if the rig is killed. */
    private void write(String line) {
        try {
            writer.write(line);
            writer.flush();
        } catch (IOException e) {
            throw failure(e);
        }
    }

    private RefusedException failure(IOException cause) {
        return new RefusedException("cannot write " + file + ": " + TextFiles.reason(cause), cause);
    }
}
