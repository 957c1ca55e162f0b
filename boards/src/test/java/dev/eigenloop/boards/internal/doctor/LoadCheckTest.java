package dev.eigenloop.boards.internal.doctor;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LoadCheckTest {
    @Test
    void asksForNoSettingWhereNudgesSuffice() {
        assertEquals(
                Finding.ok(
                        "with every core busy, 0 of 5000 samples came over 1 ms late, and 40 without the daemon's nudges"),
                finding(4, 0, 0));
    }

    @Test
    void givesTheCommandsThatReserveTheLastCoreIfThatHelped() {
        Finding finding = finding(4, 7, 1);

        assertEquals(Finding.Level.WARNING, finding.level());
        assertTrue(finding.text().endsWith("with core 3 left free, 1 did"), finding.text());
        for (String part : List.of("isolcpus=3 ", "echo 8 | sudo tee", "--cpu 3")) {
            assertTrue(finding.fix().contains(part), finding.fix());
        }
        assertTrue(finding(34, 7, 1).fix().contains("echo 2,00000000 |"));
    }

    @Test
    void reservesNoCoreInVainNorTheOnlyOne() {
        assertFalse(finding(4, 7, 7).fix().contains("isolcpus"));
        assertFalse(finding(1, 7, 0).fix().contains("isolcpus"));
    }

    private static Finding finding(int cores, long nudged, long spared) {
        return LoadCheck.finding(
                IntStream.range(0, cores).boxed().toList(),
                (busy, nudges) -> !nudges ? 40 : busy.size() == cores ? nudged : spared);
    }
}
