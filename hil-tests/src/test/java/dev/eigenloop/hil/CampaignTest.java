package dev.eigenloop.hil;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Random faults against the real images. {@code -Deigenloop.campaign=500} runs that many seeds, and {@code -Deigenloop.family=pico} or {@code avr} one family. */
class CampaignTest {
    @ParameterizedTest
    @CsvSource({"avr, 4", "pico, 2"})
    @Timeout(value = 1, unit = TimeUnit.DAYS)
    void thePinsAreSafeWithoutAFreshCommandAndTheStatusClaimsNoMore(String family, long usual) {
        Assumptions.assumeTrue(System.getProperty("eigenloop.family", family).equals(family));
        long first = Long.getLong("eigenloop.seed", 1);
        long seeds = Long.getLong("eigenloop.campaign", usual);
        List<String> failures = new CopyOnWriteArrayList<>();
        long[] totals = LongStream.range(first, first + seeds)
                .parallel()
                .mapToObj(seed -> {
                    try {
                        return new Campaign(seed, family.equals("pico"), Optional.empty()).run();
                    } catch (AssertionError e) {
                        failures.add(e.getMessage());
                        return new long[3];
                    }
                })
                .reduce(new long[3], (a, b) -> new long[] {a[0] + b[0], a[1] + b[1], a[2] + b[2]});
        assertTrue(failures.isEmpty(), () -> String.join("\n\n", failures));
        System.out.printf(
                "%s: %d seeds, %d faults, %d emulated milliseconds checked, %d of them driving%n",
                family, seeds, totals[0], totals[1], totals[2]);
        assertTrue(totals[2] > totals[1] / 20, "the loop hardly ran");
    }

    @Test
    void itFindsWhatIsWrongWithTheFirstReleasesImage() {
        String found = assertThrows(
                        AssertionError.class,
                        () -> LongStream.rangeClosed(1, 10)
                                .forEach(seed ->
                                        new Campaign(seed, false, Optional.of(EmulatedLoop.FIRST_RELEASE)).run()))
                .getMessage();
        assertTrue(found.startsWith("the pins drive") || found.startsWith("an armed loop has lost counts"), found);
    }
}
