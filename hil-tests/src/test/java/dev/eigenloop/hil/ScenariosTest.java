package dev.eigenloop.hil;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.hil.internal.run.RunOptions;
import dev.eigenloop.hil.internal.run.RunReport;
import dev.eigenloop.hil.internal.run.ScenarioRun;
import dev.eigenloop.hil.internal.scenario.ScenarioFile;
import dev.eigenloop.runtime.client.LoopStatus;
import dev.eigenloop.runtime.internal.document.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every scenario under examples/, in lockstep. */
class ScenariosTest {
    private static final Path SOAK = Programs.EXAMPLES.resolve("soak/scenario.toml");

    static List<Path> scenarios() throws IOException {
        try (Stream<Path> files = Files.walk(Programs.EXAMPLES)) {
            return files.filter(file -> file.toString().endsWith(".toml") && !file.equals(SOAK))
                    .filter(file -> TextFiles.read(file).contains("[[expect]]"))
                    .sorted()
                    .toList();
        }
    }

    /** A fit takes too long to repeat. */
    static List<Path> scenariosWithNoFit() throws IOException {
        return scenarios().stream()
                .filter(file -> !TextFiles.read(file).contains("identify ="))
                .toList();
    }

    private static RunReport run(Path file, OptionalDouble duration, boolean zeroGain) {
        return ScenarioRun.run(
                ScenarioFile.read(file, duration, Optional.empty()),
                new RunOptions(Optional.of(true), zeroGain, true, Optional.empty(), Optional.empty(), Optional.empty()),
                line -> {});
    }

    @ParameterizedTest
    @MethodSource("scenarios")
    void passes(Path file) {
        RunReport report = run(file, OptionalDouble.empty(), false);
        assertTrue(report.passed(), report::summary);
        assertTrue(report.peakResidentBytes() <= 64e6, report::summary);
    }

    @ParameterizedTest
    @MethodSource("scenariosWithNoFit")
    void failsWithItsGainZeroed(Path file) {
        Programs.hil("run", file, "--lockstep", "--zero-gain", "--trial", 0).assertEnds(1, "Verdict: FAIL");
    }

    @Test
    void nothingIsAllocatedIn200000SamplesAnd200SwapsUnderEpsilon() {
        RunReport report = run(SOAK, OptionalDouble.of(200), false);
        LoopStatus end = report.status().orElseThrow();
        assertTrue(report.passed(), report::summary);
        assertTrue(end.samples() >= 200_000);
        assertEquals(200, end.swaps());
        assertEquals(OptionalLong.of(0), end.allocatedBytes());
    }

    @Test
    void theSoakFailsWithItsGainZeroed() {
        assertFalse(run(SOAK, OptionalDouble.of(12), true).passed());
    }
}
