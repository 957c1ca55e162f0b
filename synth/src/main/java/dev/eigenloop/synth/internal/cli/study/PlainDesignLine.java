package dev.eigenloop.synth.internal.cli.study;

import dev.eigenloop.synth.internal.cli.terminal.Terminal;
import dev.eigenloop.synth.internal.design.request.RequestFlags;
import dev.eigenloop.synth.model.ModelChoice;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Reads the everyday form of a design's command line: one file, the request's flags, --json and -o. Starting picocli takes
 * half as long as a small design does. Every other form is left to picocli, and so is every mistake of usage.
 */
public final class PlainDesignLine {
    private static final String JSON = "--json";
    private static final String OUTPUT = "-o";

    /** The label of each option's value, which is empty for one that takes none. */
    private final Map<String, String> labels = new HashMap<>();

    private final Map<String, String> values = new HashMap<>();
    private final List<String> operands = new ArrayList<>();

    private PlainDesignLine() {
        labels.put(JSON, "");
        labels.put(OUTPUT, "FILE");
        for (RequestFlags.Flag flag : RequestFlags.all()) {
            labels.put("--" + flag.name(), flag.label());
        }
    }

    /** Returns the command of a line that begins with "design", ready to run, or nothing if the line needs the full parser. */
    public static Optional<Runnable> parse(List<String> arguments, Terminal terminal) {
        PlainDesignLine line = new PlainDesignLine();
        try {
            return line.sort(arguments.listIterator(1)) ? Optional.of(line.command(terminal)) : Optional.empty();
        } catch (InvalidPathException forPicocliToReport) {
            return Optional.empty();
        }
    }

    /** Sorts the words into values and operands, and tells whether each is plainly one. */
    private boolean sort(Iterator<String> words) {
        while (words.hasNext()) {
            String word = words.next();
            if (!word.startsWith("-")) {
                operands.add(word);
                continue;
            }
            int sign = word.indexOf('=');
            String name = sign < 0 ? word : word.substring(0, sign);
            String label = labels.get(name);
            if (label == null || (label.isEmpty() && sign >= 0)) {
                return false;
            }
            String value = label.isEmpty()
                    ? "true"
                    : sign >= 0 ? word.substring(sign + 1) : words.hasNext() ? words.next() : "";
            if (!isPlain(value) || values.put(name, value) != null) {
                return false;
            }
        }
        return operands.size() == 1 && isPlain(operands.get(0));
    }

    /** To picocli a value with a dash may be another option, unless it begins a number; and it has rules for quotes. */
    private static boolean isPlain(String value) {
        return !value.isEmpty()
                && !value.contains("\"")
                && (!value.startsWith("-") || (value.length() > 1 && Character.isDigit(value.charAt(1))));
    }

    private Runnable command(Terminal terminal) {
        Map<String, String> flags = new LinkedHashMap<>();
        for (RequestFlags.Flag flag : RequestFlags.all()) {
            String value = values.get("--" + flag.name());
            if (value != null) {
                flags.put(flag.name(), value);
            }
        }
        DesignCommand command = new DesignCommand();
        command.terminal = terminal;
        command.file = Path.of(operands.get(0));
        command.json = values.containsKey(JSON);
        command.report = new ReportOption();
        command.output = new ControllerOutput();
        command.output.output =
                Optional.ofNullable(values.get(OUTPUT)).map(Path::of).orElse(null);
        return () -> command.design(flags, () -> ModelChoice.AUTOMATIC);
    }
}
