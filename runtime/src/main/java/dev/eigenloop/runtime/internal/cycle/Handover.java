package dev.eigenloop.runtime.internal.cycle;

import dev.eigenloop.runtime.internal.hot.HotPath;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Passes one {@link Order} from the desk's thread to the loop's and back, with no lock and no waiting.
 *
 * <pre>
 * WITH_DESK --post--> POSTED --take--> WITH_LOOP --finish--> WITH_DESK
 *                        '--withdraw--> WITH_DESK
 * </pre>
 *
 * Only the thread that has the order touches it, so the loop sees a law whole or not at all.
 */
@HotPath
final class Handover<T> {
    private static final int WITH_DESK = 0;
    private static final int POSTED = 1;
    private static final int WITH_LOOP = 2;

    final T order;
    /** The nonce of the newest stop. A stop goes past whatever order is waiting. */
    volatile long stop;

    private final AtomicInteger phase = new AtomicInteger(WITH_DESK);

    Handover(T order) {
        this.order = order;
    }

    /** Desk: tells whether the order is the desk's to read and fill. */
    boolean isWithDesk() {
        return phase.get() == WITH_DESK;
    }

    /** Desk: offers the order to the loop. */
    void post() {
        phase.set(POSTED);
    }

    /** Desk: takes the order back, unless the loop has taken it. */
    boolean withdraw() {
        return phase.compareAndSet(POSTED, WITH_DESK);
    }

    /** Loop: takes the order, if one is posted. */
    boolean take() {
        return phase.get() == POSTED && phase.compareAndSet(POSTED, WITH_LOOP);
    }

    /** Loop: returns the order with its answer. */
    void finish() {
        phase.set(WITH_DESK);
    }
}
