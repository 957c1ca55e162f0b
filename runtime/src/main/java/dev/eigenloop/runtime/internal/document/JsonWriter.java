package dev.eigenloop.runtime.internal.document;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.eigenloop.runtime.matrix.Matrix;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import javax.annotation.Nullable;

/**
 * Writes maps, lists, matrices and scalars as JSON, with one row of a matrix on each line. Every double reads back
 * exactly; one that is not finite has no JSON form and is written as null.
 */
public final class JsonWriter {
    /** JSON text that is written as it is. */
    public record Verbatim(String json) {}

    private final StringBuilder out = new StringBuilder();

    private JsonWriter() {}

    public static String write(Object value) {
        JsonWriter writer = new JsonWriter();
        writer.value(value, "");
        return writer.out.toString();
    }

    /** Puts JSON on one line. A line break in JSON is never inside a string. */
    public static String oneLine(String json) {
        return json.strip().replaceAll("[\\r\\n]\\s*", " ");
    }

    private void value(@Nullable Object value, String indent) {
        if (value instanceof Matrix matrix) {
            value(List.of(matrix.toRows()), indent);
        } else if (value instanceof double[] numbers) {
            value(Arrays.stream(numbers).boxed().toList(), indent);
        } else if (value instanceof Map<?, ?> table) {
            container('{', table.entrySet(), table.values(), '}', indent);
        } else if (value instanceof List<?> list) {
            container('[', list, list, ']', indent);
        } else if (value instanceof Map.Entry<?, ?> member) {
            value(member.getKey(), indent);
            out.append(": ");
            value(member.getValue(), indent);
        } else if (value instanceof String text) {
            out.append('"')
                    .append(JsonStringEncoder.getInstance().quoteAsString(text))
                    .append('"');
        } else if (value instanceof Verbatim verbatim) {
            out.append(verbatim.json());
        } else if (value instanceof Double number && !Double.isFinite(number)) {
            out.append("null");
        } else {
            out.append(value);
        }
    }

    private void container(char open, Collection<?> items, Collection<?> values, char close, String indent) {
        boolean flat = values.stream()
                .allMatch(v -> v == null || v instanceof Number || v instanceof String || v instanceof Boolean);
        String inner = indent + "  ";
        String separator = flat ? "" : "\n" + inner;
        out.append(open);
        for (Object item : items) {
            out.append(separator);
            value(item, inner);
            separator = flat ? ", " : ",\n" + inner;
        }
        out.append(flat ? "" : "\n" + indent).append(close);
    }
}
