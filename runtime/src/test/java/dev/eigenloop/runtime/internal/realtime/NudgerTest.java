package dev.eigenloop.runtime.internal.realtime;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.eigenloop.runtime.law.Timing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class NudgerTest {
    @Test
    void theIntervalFollowsTheTimeThatACommandHas() {
        assertEquals(OptionalLong.of(250_000), Nudger.intervalNanos(new Timing(1e-3, 0)));
        assertEquals(OptionalLong.of(250_000), Nudger.intervalNanos(new Timing(1e-3, 1)));
        assertEquals(OptionalLong.of(500_000), Nudger.intervalNanos(new Timing(1e-3, 2)));
        assertEquals(OptionalLong.of(100_000), Nudger.intervalNanos(new Timing(1e-4, 1)));
        assertEquals(OptionalLong.empty(), Nudger.intervalNanos(new Timing(1e-2, 2)));
    }

    @Test
    void eachCoreHasOneThreadUntilItIsClosed() throws IOException, InterruptedException {
        assumeTrue(
                CompletableFuture.supplyAsync(() -> RealTime.prioritise(1), task -> new Thread(task).start())
                        .join(),
                "real-time priority is denied");
        List<Thread> threads;
        Nudger nudger = Nudger.start(OptionalLong.of(1_000_000));
        try (nudger) {
            assertEquals(RealTime.cores(), nudgedCores());
            threads = Thread.getAllStackTraces().keySet().stream()
                    .filter(thread -> thread.getName().equals("eigenloop-nudge"))
                    .toList();
        }
        for (Thread thread : threads) {
            thread.join(60_000);
            assertFalse(thread.isAlive());
        }
    }

    private static List<Integer> nudgedCores() throws IOException {
        List<Integer> cores = new ArrayList<>();
        try (Stream<Path> tasks = Files.list(Path.of("/proc/self/task"))) {
            for (Path task : tasks.toList()) {
                String status = statusOf(task);
                if (status.startsWith("Name:\teigenloop-nudge")) {
                    cores.add(Integer.valueOf(status.replaceAll("(?s).*Cpus_allowed_list:\t(\\S+).*", "$1")));
                }
            }
        }
        return cores.stream().sorted().toList();
    }

    private static String statusOf(Path task) {
        try {
            return Files.readString(task.resolve("status"));
        } catch (IOException ended) {
            return "";
        }
    }
}
