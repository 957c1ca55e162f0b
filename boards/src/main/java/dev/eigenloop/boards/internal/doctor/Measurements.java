package dev.eigenloop.boards.internal.doctor;

import dev.eigenloop.boards.internal.rig.BoardLoad;
import dev.eigenloop.boards.internal.rig.RigDescription;
import dev.eigenloop.bridge.internal.host.BoardSearch;
import dev.eigenloop.bridge.internal.host.LinkBudget;
import dev.eigenloop.bridge.internal.host.PinAssignment;
import dev.eigenloop.bridge.internal.host.SerialPorts;
import dev.eigenloop.bridge.internal.host.SerialWire;
import dev.eigenloop.bridge.internal.host.SetupRequests;
import dev.eigenloop.bridge.internal.host.Wire;
import dev.eigenloop.bridge.internal.protocol.BoardDescription;
import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.hot.Clock;
import dev.eigenloop.runtime.internal.realtime.RealTime;
import dev.eigenloop.runtime.internal.text.Text;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;

/** The checks that try things out. */
final class Measurements {
    private static final int WAKE_UPS = 1000;
    private static final long PERIOD_NANOS = 1_000_000;

    private Measurements() {}

    static Finding nativeLibrary() {
        try {
            SerialPorts.load();
            return Finding.ok("the serial library loads");
        } catch (RefusedException e) {
            return Finding.problem("the serial library does not load", String.valueOf(e.getMessage()));
        }
    }

    /** Returns the 99.9th percentile, in seconds, of how late a thread like the loop's wakes. */
    static double wakeUpJitter() {
        long[] late = new long[WAKE_UPS];
        CompletableFuture.runAsync(
                        () -> {
                            RealTime.request(RealTime.DEFAULT_PRIORITY, OptionalInt.empty());
                            for (int i = 0; i < WAKE_UPS; i++) {
                                long deadline = System.nanoTime() + PERIOD_NANOS;
                                Clock.SYSTEM.pause(PERIOD_NANOS);
                                late[i] = Math.max(0, System.nanoTime() - deadline);
                            }
                        },
                        task -> new Thread(task).start())
                .join();
        Arrays.sort(late);
        return late[WAKE_UPS - 2] / 1e9;
    }

    static List<Finding> board(Path port, int baud, Optional<RigDescription> rig, double jitter) {
        Wire wire = null;
        try {
            wire = new SerialWire(port, baud);
            SetupRequests setup = new SetupRequests(wire, Clock.SYSTEM);
            BoardSearch search = new BoardSearch(
                    wire,
                    setup,
                    Clock.SYSTEM,
                    rig.map(RigDescription::bootSeconds).orElse(BoardSearch.BOOT_SECONDS));
            Optional<BoardDescription> board = search.find()
                    .flatMap(found ->
                            setup.assign(found, rig.map(RigDescription::allPins).orElse(PinAssignment.NONE)));
            Optional<LinkBudget> link = board.flatMap(setup::measure);
            if (link.isEmpty()) {
                return List.of(Finding.problem("no board answers on " + port, search.diagnosis()));
            }
            double ceiling = rig.filter(each -> each.board().isPresent())
                    .map(each -> new BoardLoad(each, each.wired()).highestRate())
                    .orElse(Double.MAX_VALUE);
            IntFunction<String> rate = delay -> Text.number(Math.floor(
                    Math.min(ceiling, link.get().withMoreLatency(jitter).highestRate(delay))));
            Finding answers = Finding.ok("\"" + board.orElseThrow().name() + "\" answers on " + port + " within "
                    + Text.duration(link.get().roundTrip()) + "; the highest safe rate is " + rate.apply(1) + " Hz, or "
                    + rate.apply(2) + " Hz with --delay 2"
                    + (board.get().virtualClock()
                            ? "; but its clock is virtual, so this says nothing of a real link"
                            : ""));
            return board.get().isOutdated()
                    ? List.of(answers, Finding.warning(BoardDescription.OUTDATED))
                    : List.of(answers);
        } catch (BadInputException | RefusedException e) {
            return List.of(Finding.problem("the board cannot be used", String.valueOf(e.getMessage())));
        } finally {
            if (wire != null) {
                wire.close();
            }
        }
    }
}
