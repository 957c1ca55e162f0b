package dev.eigenloop.hil;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.hil.internal.cli.HilMain;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.synth.Synthesis;
import dev.eigenloop.synth.files.DesignFile;
import dev.eigenloop.synth.internal.cli.Main;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Runs Eigenloop's command lines inside the test's own process. */
record Programs(int exit, String output) {
    static final Path EXAMPLES = Path.of(System.getProperty("eigenloop.checkout"), "examples");

    static Programs eigenloop(Object... words) {
        StringWriter text = new StringWriter();
        PrintWriter out = new PrintWriter(text, true);
        return new Programs(Main.run(strings(words), out, out), text.toString());
    }

    static Programs hil(Object... words) {
        StringWriter text = new StringWriter();
        PrintWriter out = new PrintWriter(text, true);
        return new Programs(HilMain.run(strings(words), out, out), text.toString());
    }

    static String[] strings(Object... words) {
        return Stream.of(words).map(String::valueOf).toArray(String[]::new);
    }

    static Controller designed(String example) {
        return Synthesis.design(DesignFile.read(EXAMPLES.resolve(example))).controller();
    }

    void assertEnds(int code, String text) {
        assertEquals(code, exit, output);
        assertTrue(output.contains(text), output);
        assertFalse(output.contains("\tat "), output);
    }
}
