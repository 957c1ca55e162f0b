package dev.eigenloop.synth.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlainErrorsTest {
    /** No loop has any of these names. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "stop --name never-started",
                "stop --name never-started,a/b,never-started",
                "stop --name .hidden",
                "status --json --name never-started",
                "status --name never-started,nor-this",
                "set --name never-started",
                "set x=0,5 --name never-started",
                "set \uFFFD=1 --name never-started"
            })
    void aPlainLineFailsAsItDoesWithTheFullParser(String line) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int exit = Main.runWithFullParser(line.split(" "), new PrintWriter(out, true), new PrintWriter(err, true));

        assertNotEquals(0, exit);
        assertEquals(new Outcome(exit, out.toString(), err.toString()), Outcome.of(Path.of(""), line));
    }
}
