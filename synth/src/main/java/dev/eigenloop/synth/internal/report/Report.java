package dev.eigenloop.synth.internal.report;

import dev.eigenloop.runtime.internal.document.TextFiles;
import dev.eigenloop.runtime.internal.text.Text;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One HTML file that works offline. All text that it is given stays text. */
public final class Report {
    private static final int MOST_PLOTS = 24;

    private final String title;
    private final StringBuilder body = new StringBuilder();

    /** Starts a report with its verdict. */
    public Report(String title, boolean good, String verdict) {
        this.title = title;
        body.append("<p class=\"verdict " + (good ? "good" : "bad") + "\">" + Text.escaped(verdict) + "</p>\n<h1>"
                + Text.escaped(title) + "</h1>\n");
    }

    public Report heading(String text) {
        body.append("<h2>" + Text.escaped(text) + "</h2>\n");
        return this;
    }

    public Report paragraph(String text) {
        body.append("<p>" + Text.escaped(text) + "</p>\n");
        return this;
    }

    /** Adds text that is laid out already. */
    public Report listing(String text) {
        body.append("<pre>" + text.lines().map(Text::escaped).collect(Collectors.joining("\n")) + "</pre>\n");
        return this;
    }

    /** Adds a table whose first row is its header. */
    public Report table(List<List<String>> rows) {
        return table(rows, row -> false);
    }

    /** Adds a table, and marks the first cell of each row that {@code failed}; the row after the header is 0. */
    public Report table(List<List<String>> rows, IntPredicate failed) {
        body.append("<div class=\"table\"><table>\n");
        for (int i = 0; i < rows.size(); i++) {
            String tag = i == 0 ? "th" : "td";
            boolean bad = i > 0 && failed.test(i - 1);
            List<String> cells = rows.get(i);
            body.append(IntStream.range(0, cells.size())
                    .mapToObj(j -> "<" + tag + (bad && j == 0 ? " class=\"bad\">" : ">") + Text.escaped(cells.get(j))
                            + "</" + tag + ">")
                    .collect(Collectors.joining("", "<tr>", "</tr>\n")));
        }
        body.append("</table></div>\n");
        return this;
    }

    public Report plots(List<Plot> plots) {
        body.append("<div class=\"plots\">\n");
        plots.stream()
                .limit(MOST_PLOTS)
                .forEach(plot -> body.append(
                        "<figure><script type=\"application/json\">" + plot.toJson() + "</script></figure>\n"));
        body.append("</div>\n");
        return plots.size() > MOST_PLOTS
                ? paragraph("Only the first " + MOST_PLOTS + " of " + plots.size() + " are shown.")
                : this;
    }

    public Report poles(PoleMap map) {
        body.append(map.toSvg());
        return this;
    }

    public void write(Path file) {
        TextFiles.writeAtomically(file, PageAssets.page(title, body.toString(), "report.js"));
    }
}
