package dev.eigenloop.synth.internal.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.runtime.internal.document.Node;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.Fixtures;
import dev.eigenloop.synth.Oracle;
import dev.eigenloop.synth.Samples;
import dev.eigenloop.synth.files.PlantFile;
import dev.eigenloop.synth.model.Complex;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DesignCommandTest {
    @TempDir
    private Path folder;

    private Outcome run(String words) {
        return Outcome.of(folder, words);
    }

    @BeforeEach
    void writePlants() throws IOException {
        Files.writeString(folder.resolve("p.json"), "{\"A\": [[0, 1], [4, 0]], \"B\": [[0], [1]]}");
        Files.writeString(folder.resolve("weak.json"), "{\"A\": [[0, 1], [4, 0]], \"B\": [[0], [0.1]]}");
        Files.writeString(folder.resolve("stuck.json"), "{\"A\": [[-1, 0], [0, -2]], \"B\": [[1], [0]]}");
        Files.writeString(folder.resolve("short.json"), "{\"A\": [[0, 1], [4, 0]], \"B\": [[0], [1], [2]]}");
        Files.writeString(folder.resolve("huge.json"), "{\"A\": [[0, 1],\n[1e999, 0]], \"B\": [[0], [1]]}");
        Files.writeString(folder.resolve("d.toml"), "plant = \"p.json\"\npoles = [-1, -2]\nrate = 50\n");
        Files.writeString(folder.resolve("typo.toml"), "plant = \"p.json\"\npoels = [-1, -2]\n");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            design @none.json --poles=-1,-2          | 2 | none.json
            design @short.json --poles=-1,-2         | 2 | B is 3x1, but A is 2x2
            design @huge.json --poles=-1,-2          | 2 | huge.json:2
            design @p.json --poles=-1+1j,-2          | 2 | -1+1j lacks its conjugate
            design @p.json --poles=-1,-2,-3          | 2 | only 2 states
            design @p.json --poles=-1,two            | 2 | "two"
            design @p.json --poles=-1,-2 --inputs 2  | 2 | input 2
            design @p.json --poles=-1,-2 --delay 1   | 2 | --rate
            design @p.json --poles=-1,-2 -o @p.json  | 2 | is the input
            design @typo.toml                        | 2 | "poles"
            design @stuck.json --poles=-3,-4         | 1 | the mode -2 cannot be moved
            design @p.json                           | 2 | say what the loop should do
            design @p.json --lqr --poles=-1,-2       | 2 | no other goal
            design @p.json --lqr --Q 1,-1            | 2 | semidefinite
            design @p.json --lqr --R 1,1             | 2 | there is 1 input
            design @p.json --jordan 0                | 2 | pole:sizes
            design @p.json --stabilize --stations 2:1 | 2 | input 2
            design @p.json --poles=-1 --eigenvectors @no.json | 2 | no.json
            reduce @p.json --order 2                 | 2 | below the plant's 2
            analyze @p.json --omega fast             | 2 | "fast"
            check @p.json                            | 2 | not a controller file
            status --name nobody-runs-this           | 1 | nobody-runs-this
            """)
    void aMistakeGetsOneMessageThatNamesIt(String words, int exit, String text) {
        run(words).assertFails(exit, text);
    }

    @Test
    void everyCommandHasHelpWithAnExampleAndCompletes() {
        String completion = run("completion").out();
        Main.withEveryCommand().getSubcommands().keySet().stream()
                .filter(name -> !name.equals("remote"))
                .forEach(name -> {
                    assertTrue(
                            run(name + " --help").out().matches("(?s)[^\033]*Example.*eigenloop " + name + ".*"), name);
                    assertTrue(completion.contains(name));
                });
        assertTrue(completion.contains("--poles"));
    }

    @Test
    void jsonHoldsTheLawOrTheError() {
        Node json = run("design @p.json --poles=-1,-2 --json").json();
        Oracle.assertNear(Samples.matrix("6 3"), json.get("K").matrix(), 1e-15);
        assertEquals(0, json.get("order").integer());
        assertTrue(json.find("F").isEmpty());

        Node refused = run("design @stuck.json --poles=-3,-4 --json").json();
        assertTrue(refused.get("error").text().contains("-2"));
        assertTrue(refused.find("K").isEmpty());
    }

    @Test
    void aDesignFileIsItsFlagsAndFlagsOverrideIt() {
        assertEquals(
                run("design @p.json --poles=-1,-2 --rate 50 --json").out(),
                run("design @d.toml --json").out());
        assertEquals(
                80, run("design @d.toml --rate 80 --json").json().get("rate").number(), 1e-12);
    }

    @Test
    void checkRecomputesTheLoopOnAnyPlant() {
        assertEquals(0, run("design @d.toml -o @c.json").exit());
        assertEquals(
                -1,
                Fixtures.complexes(run("check @c.json --json").json().get("sPoles"))
                        .get(0)
                        .re(),
                1e-10);
        run("check @c.json --plant @weak.json").assertFails(1, "unstable, with a pole at s = 1.");
    }

    @Test
    void analyzeReduceAndSimulateKeepTheirContracts() throws IOException {
        Node json = run("analyze @stuck.json --transfer --omega 1 --json").json();
        assertEquals(List.of(Complex.real(-2)), Fixtures.complexes(json.get("uncontrollable")));
        assertEquals(List.of(Complex.real(-2)), Fixtures.complexes(json.get("fixedModes")));
        assertEquals(1, json.get("minimalOrder").integer());
        assertArrayEquals(
                new double[] {1, 1},
                json.get("transfer").list().get(0).list().get(0).get("den").numbers());
        assertArrayEquals(
                new double[] {0.5, -0.5},
                json.get("response").list().get(0).list().get(0).list().get(0).numbers(),
                1e-15);

        assertEquals(
                0,
                run("reduce @stuck.json --order 1 --method chidambara -o @small.json")
                        .exit());
        assertEquals(
                Matrix.column(-1), PlantFile.read(folder.resolve("small.json")).a());

        run("design @d.toml -o @c.json");
        Node step = run("simulate @c.json --step x1=2 --duration 20 -o @step.csv --json")
                .json();
        assertEquals(2, step.get("outputs").get("x1").get("last").number(), 1e-6);
        assertEquals(1002, Files.readAllLines(folder.resolve("step.csv")).size());
    }

    @Test
    void eigenvectorsComeFromAFileWithFreeEntries() throws IOException {
        Files.writeString(folder.resolve("v.json"), "{\"poles\": [-3, \"-2\"], \"eigenvectors\": [null, [1, \"1\"]]}");
        Oracle.assertNear(
                Samples.matrix("2 -1"),
                run("design @stuck.json --eigenvectors @v.json --json")
                        .json()
                        .get("K")
                        .matrix(),
                1e-13);
    }

    @Test
    void aDesignThatFailsItsVerificationWritesNothing() {
        run("design @p.json --poles=-1.1,-2.3 --rate 30 --tolerance 1e-30 -o @c.json")
                .assertFails(1, "misses its poles");
        assertFalse(Files.exists(folder.resolve("c.json")));
    }
}
