package dev.eigenloop.synth.internal.cli.terminal;

import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.document.JsonWriter;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import javax.annotation.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** Where a command's results and messages go. */
@Command
public final class Terminal {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec spec;

    private @Nullable PrintWriter out;
    private @Nullable PrintWriter err;

    /** For a mixin, which prints where its command line does. */
    public Terminal() {}

    /** For a command that picocli has not parsed, and that has no {@link #spec}. */
    public Terminal(PrintWriter out, PrintWriter err) {
        this.out = out;
        this.err = err;
    }

    public CommandSpec spec() {
        return spec;
    }

    public void print(String text) {
        PrintWriter results = out != null ? out : spec.commandLine().getOut();
        results.print(text);
        results.flush();
    }

    public void line(String text) {
        print(text + "\n");
    }

    /** Prints to stderr, which leaves stdout to the result. */
    public void note(String text) {
        (err != null ? err : spec.commandLine().getErr()).println("eigenloop: " + text);
    }

    /**
     * Runs a command that fills a JSON object. If {@code json} is set, the object is printed, also when the command is
     * refused, and then with "error".
     */
    public void withJson(boolean json, Consumer<Map<String, Object>> command) {
        Map<String, Object> result = new LinkedHashMap<>();
        try {
            command.accept(result);
        } catch (RefusedException e) {
            result.put("error", String.valueOf(e.getMessage()));
            printIf(json, result);
            throw e;
        }
        printIf(json, result);
    }

    private void printIf(boolean json, Map<String, Object> result) {
        if (json) {
            line(JsonWriter.write(result));
        }
    }
}
