package dev.eigenloop.synth.internal.design.law;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.eigenloop.runtime.error.RefusedException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class LazyTest {
    @Test
    void aResultThatIsStartedAheadIsComputedOnce() {
        AtomicInteger calls = new AtomicInteger();
        Lazy<Integer> lazy = Lazy.of(calls::incrementAndGet).ahead();

        assertEquals(1, lazy.get());
        assertEquals(1, lazy.ahead().get());
    }

    @Test
    void aFailureAheadReachesWhoeverAsks() {
        Lazy<Integer> lazy = Lazy.<Integer>of(() -> {
                    throw new RefusedException("no");
                })
                .ahead();

        assertThrows(RefusedException.class, lazy::get);
    }
}
