package dev.eigenloop.synth.internal.cli.operate;

import dev.eigenloop.synth.internal.cli.terminal.Terminal;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;

/**
 * Reads the everyday forms of stop, set and status into the same commands that picocli would fill, since picocli takes
 * several times as long to start as they take to run. Every other form is left to picocli, and so is every mistake of usage.
 */
public final class PlainCommandLine {
    private static final String NAME = "--name";

    private final List<String> names = new ArrayList<>();
    private final List<String> flags = new ArrayList<>();
    private final List<String> operands = new ArrayList<>();

    private PlainCommandLine() {}

    /** Returns the command, ready to run, or nothing if the line needs the full parser. */
    public static Optional<Runnable> parse(List<String> arguments, Terminal terminal) {
        PlainCommandLine line = new PlainCommandLine();
        if (arguments.isEmpty() || !line.sort(arguments.listIterator(1))) {
            return Optional.empty();
        }
        return switch (arguments.get(0)) {
            case "stop" -> line.stop(terminal);
            case "set" -> line.set(terminal);
            case "status" -> line.status(terminal);
            default -> Optional.empty();
        };
    }

    /** Sorts the words into names, flags and operands, and tells whether every name is plainly one. */
    private boolean sort(Iterator<String> words) {
        while (words.hasNext()) {
            String word = words.next();
            if (word.equals(NAME) && words.hasNext()) {
                names.addAll(List.of(words.next().split(",", -1)));
            } else if (word.startsWith(NAME + "=")) {
                names.addAll(List.of(word.substring(NAME.length() + 1).split(",", -1)));
            } else {
                (word.startsWith("-") ? flags : operands).add(word);
            }
        }
        for (String name : names) {
            // To picocli these may be another option, a quotation that holds a comma, or no name at all.
            if (name.isEmpty() || name.startsWith("-") || name.contains("\"")) {
                return false;
            }
        }
        return true;
    }

    private Optional<Runnable> stop(Terminal terminal) {
        return flags.isEmpty() && operands.isEmpty() ? wired(new OperatorCommands.Stop(), terminal) : Optional.empty();
    }

    private Optional<Runnable> set(Terminal terminal) {
        SetCommand set = new SetCommand(Optional.empty());
        set.assignments = operands;
        set.force = flags.remove("--force");
        return flags.isEmpty() ? wired(set, terminal) : Optional.empty();
    }

    private Optional<Runnable> status(Terminal terminal) {
        StatusCommand status = new StatusCommand();
        status.terminal = terminal;
        status.loop = LoopOptions.named(names);
        status.json = flags.remove("--json");
        return flags.isEmpty() && operands.isEmpty() ? Optional.of(status) : Optional.empty();
    }

    private Optional<Runnable> wired(OperatorCommands.Operation operation, Terminal terminal) {
        operation.terminal = terminal;
        operation.loop = LoopOptions.named(names);
        return Optional.of(operation);
    }
}
