package dev.eigenloop.hil.internal.run;

import dev.eigenloop.runtime.client.SwapResult;
import dev.eigenloop.runtime.internal.hot.Clock;
import dev.eigenloop.runtime.internal.mapped.Outcome;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.synth.internal.push.Push;
import dev.eigenloop.synth.internal.push.StationPush;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;

/** Plays a push to several stations. In lockstep the rig waits for the client, so its deadlines do not depend on the machine. */
final class StationOperator {
    /** Within this many of the first station's periods, every station has had a sample. */
    private static final int STEPS_TO_SERVE = 2;

    private final List<Bench> benches;
    private final AtomicLong looks = new AtomicLong();
    private final Map<Long, Integer> stepsByRequest = new HashMap<>();

    StationOperator(List<Bench> benches) {
        this.benches = benches;
    }

    SwapResult push(Push options, Controller candidate) {
        Runnable idle = () -> {
            looks.incrementAndGet();
            Clock.SYSTEM.pause(100_000);
        };
        return new StationPush(options, candidate, note -> {}, idle)
                .run(
                        benches.stream()
                                .filter(bench -> bench.daemon().isAlive())
                                .map(Bench::client)
                                .toList(),
                        List.of());
    }

    /** Before each step until it is over, waits until the client needs time to pass. */
    void keepPace(Agenda agenda, BooleanSupplier over) {
        benches.forEach(Bench::catchUp);
        long seen = looks.get();
        while (!over.getAsBoolean()
                && looks.get() < seen + 2
                && benches.stream().noneMatch(this::hasRequestToServe)) {
            Clock.SYSTEM.pause(100_000);
        }
        if (!over.getAsBoolean()) {
            agenda.atNextStep(() -> keepPace(agenda, over));
        }
    }

    private boolean hasRequestToServe(Bench bench) {
        return bench.daemon().isAlive()
                && bench.connection()
                        .lastReply()
                        .filter(reply -> reply.outcome() == Outcome.QUEUED)
                        .filter(reply -> stepsByRequest.merge(reply.id(), 1, Integer::sum) <= STEPS_TO_SERVE)
                        .isPresent();
    }
}
