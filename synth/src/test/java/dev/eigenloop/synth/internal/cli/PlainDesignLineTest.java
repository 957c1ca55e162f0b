package dev.eigenloop.synth.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.eigenloop.synth.internal.cli.study.PlainDesignLine;
import dev.eigenloop.synth.internal.cli.terminal.Terminal;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlainDesignLineTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            true  | PLANT --poles=-1,-2
            true  | --json --poles -1+1j,-1-1j PLANT --rate 50 -o OUT
            true  | PLANT --integral --poles=-1,-2,-3 --rate=50
            true  | PLANT --rate fast --poles=slow
            true  | PLANT --poles=-1,-2,-3 --json
            true  | PLANT --poles=-1,-2 --rate 50 -o PLANT
            true  | PLANT
            false | PLANT --poles=-1,-2 --poles=-3,-4
            false | PLANT --poles --json
            false | PLANT --poles
            false | PLANT --poles=
            false | PLANT --poles="-1,-2"
            false | PLANT --integral=false --poles=-1,-2
            false | PLANT PLANT --poles=-1,-2
            false | PLANT --pole=-1,-2
            false | PLANT --poles=-1,-2 --continuous
            false | --poles=-1,-2
            false | PLANT --help
            """)
    void aLineEndsAsItDoesWithTheFullParser(boolean plain, String line, @TempDir Path folder) throws IOException {
        Path plant = Files.writeString(folder.resolve("plant.json"), "{\"A\": [[0, 1], [0, 0]], \"B\": [[0], [1]]}");
        String[] words = Stream.of(("design " + line).split(" "))
                .map(word -> word.replace("OUT", folder.resolve("out.json").toString())
                        .replace("PLANT", plant.toString()))
                .toArray(String[]::new);
        PrintWriter unused = new PrintWriter(new StringWriter());

        assertEquals(
                plain,
                PlainDesignLine.parse(List.of(words), new Terminal(unused, unused))
                        .isPresent());
        assertEquals(outcome(words, false), outcome(words, true));
    }

    private static Outcome outcome(String[] words, boolean mayBePlain) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        PrintWriter results = new PrintWriter(out, true);
        PrintWriter messages = new PrintWriter(err, true);
        int exit = mayBePlain ? Main.run(words, results, messages) : Main.runWithFullParser(words, results, messages);
        return new Outcome(exit, out.toString(), err.toString());
    }
}
