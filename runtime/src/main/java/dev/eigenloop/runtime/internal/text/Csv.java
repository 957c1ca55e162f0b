package dev.eigenloop.runtime.internal.text;

import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Collectors;

/** Comma-separated lines, as in RFC 4180, without line breaks inside cells. */
public final class Csv {
    private Csv() {}

    /** Joins cells of text, quoting where needed. A cell that a spreadsheet would run as a formula gets a "'" first. */
    public static String line(List<String> cells) {
        return cells.stream()
                .map(cell -> cell.matches("[=+@#-].*") ? "'" + cell : cell)
                .map(cell -> cell.matches(".*[,\"].*") ? '"' + cell.replace("\"", "\"\"") + '"' : cell)
                .collect(Collectors.joining(",", "", "\n"));
    }

    /** Appends each number after a comma, with the digits that it takes to read it back exactly. */
    public static void append(StringBuilder line, double... numbers) {
        for (double number : numbers) {
            line.append(',').append(number);
        }
    }

    /** Returns the time of a tick, without the rounding noise of a product such as 3 * 0.1. */
    public static String time(long tick, double period) {
        return BigDecimal.valueOf(period).multiply(BigDecimal.valueOf(tick)).toPlainString();
    }
}
