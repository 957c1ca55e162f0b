package dev.eigenloop.runtime.file;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Law;
import dev.eigenloop.runtime.law.Laws;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.law.Timing;
import dev.eigenloop.runtime.matrix.Matrix;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ControllerFileTest {
    private static final String SMALL = """
            {"format": "eigenloop-controller", "version": 1, "name": "small",
             "timing": {"period": 0.01, "delay": 1},
             "measurements": ["y"], "actuators": ["u"],
             "law": {"K": [[2]], "F": [[0.5]], "G": [[1]], "H": [[3]]}}
            """;

    private static Controller random(Random random) {
        Law law =
                Laws.random(random, random.nextInt(5), 1 + random.nextInt(4), 1 + random.nextInt(3), random.nextInt(3));
        return Controller.of("a \"name\" \\ é", law, new Timing(random.nextDouble(), random.nextInt(5)));
    }

    @Test
    void everyFiniteDoubleComesBackBitForBit() {
        Random random = new Random(1);
        for (int trial = 0; trial < 300; trial++) {
            Matrix k = Matrix.build(3, 9, (i, j) -> {
                double any = Double.longBitsToDouble(random.nextLong());
                return Double.isFinite(any) ? any : Double.MIN_VALUE;
            });
            Controller controller = Controller.of("bits", Law.ofGain(k), new Timing(0.001, 1));
            assertEquals(controller, ControllerFile.parse(ControllerFile.format(controller), "text"));
        }
    }

    @Test
    void everyShapeOfLawComesBack(@TempDir Path folder) {
        Random random = new Random(2);
        for (int trial = 0; trial < 200; trial++) {
            Controller controller = random(random);
            ControllerFile.write(controller, folder.resolve("c.json"));
            assertEquals(controller, ControllerFile.read(folder.resolve("c.json")));
        }
        assertArrayEquals(new String[] {"c.json"}, folder.toFile().list());
    }

    @Test
    void limitsAndSafeValuesComeBack() {
        double none = Double.POSITIVE_INFINITY;
        Controller controller = Laws.withSignals(
                ControllerFile.parse(SMALL, "small"),
                List.of(new Signal("y", "K", 300, 250, none, none, 0, 2)),
                List.of(new Signal("u", "W", 40, 0, 100, 5, 1, none)));
        assertEquals(controller, ControllerFile.parse(ControllerFile.format(controller), "text"));
    }

    @Test
    void aMutatedFileIsRefusedByNameOrIsASoundController() {
        Random random = new Random(3);
        String alphabet = "{}[]\",:-+.eE0123456789 ntf\\";
        int refused = 0;
        for (int trial = 0; trial < 5000; trial++) {
            StringBuilder text = new StringBuilder(ControllerFile.format(random(random)));
            for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
                int at = random.nextInt(text.length());
                String inserted = random.nextBoolean() ? "" : "" + alphabet.charAt(random.nextInt(alphabet.length()));
                text.replace(at, at + random.nextInt(6), inserted);
            }
            try {
                Controller read = ControllerFile.parse(text.toString(), "mutant");
                assertEquals(read, ControllerFile.parse(ControllerFile.format(read), "again"));
            } catch (BadInputException e) {
                assertTrue(e.getMessage().startsWith("mutant"), e.getMessage());
                refused++;
            }
        }
        assertTrue(refused > 2500, refused + " refused");
    }

    @Test
    void aFileCutAnywhereIsRefused() {
        String whole = SMALL.strip();
        for (int length = 0; length < whole.length(); length++) {
            String cut = whole.substring(0, length);
            assertThrows(BadInputException.class, () -> ControllerFile.parse(cut, "cut"), cut);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    [[2]]        | [[null]]          | small:4
                    [[2]]        | [[1e999]]         | finite
                    [[2]]        | [[2, 1]]          | G is 1x1
                    "version": 1 | "version": 2      | reads version 1
                    "delay": 1   | "delay": 5        | 0 to 4
                    "G": [[1]],  | ''                | G
                    "timing"     | "timming"         | timing
                    ["u"]        | ["y"]             | two signals
                    [[3]]}}      | [[3]]}} x         | small:4
                    "K": [[2]]   | "K": 1, "K": [[2]] | K
                    """)
    void damageIsNamed(String sound, String damaged, String expected) {
        String message = assertThrows(
                        BadInputException.class, () -> ControllerFile.parse(SMALL.replace(sound, damaged), "small"))
                .getMessage();
        assertTrue(message.contains(expected), message);
    }
}
