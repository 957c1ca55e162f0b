package dev.eigenloop.synth.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.runtime.internal.document.JsonReader;
import dev.eigenloop.runtime.internal.document.Node;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.stream.Stream;

/** What a command line printed, and its exit code. */
record Outcome(int exit, String out, String err) {
    /** Runs words split at spaces, in which "@" stands for {@code folder}. */
    static Outcome of(Path folder, String words) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        String[] arguments = Stream.of(words.split(" +"))
                .map(word -> word.replace("@", folder + "/"))
                .toArray(String[]::new);
        int exit = Main.run(arguments, new PrintWriter(out, true), new PrintWriter(err, true));
        return new Outcome(exit, out.toString(), err.toString());
    }

    Node json() {
        return JsonReader.parse(out, "stdout");
    }

    /** Asserts an exit code, and one line on stderr that holds {@code text}. */
    void assertFails(int code, String text) {
        assertEquals(code, exit, err);
        assertTrue(err.contains(text), err);
        assertEquals(1, err.lines().count(), err);
    }
}
