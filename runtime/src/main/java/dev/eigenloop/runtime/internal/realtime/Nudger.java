package dev.eigenloop.runtime.internal.realtime;

import dev.eigenloop.runtime.internal.hot.Clock;
import dev.eigenloop.runtime.law.Timing;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.Semaphore;

/**
 * Makes each core choose its next task several times a period.
 *
 * <p>Linux hands a serial port's bytes over in a kernel worker of ordinary priority. Woken on a busy core, it may have to wait
 * for the scheduler's next tick, 1 to 10 ms away, although its turn comes within microseconds. A real-time thread that wakes
 * and sleeps again brings that choice forward, and changes no setting of the host.
 */
public final class Nudger implements AutoCloseable {
    /** The lowest, so that a nudge delays no other real-time thread. */
    private static final int PRIORITY = 1;

    private static final int NUDGES_PER_DEADLINE = 4;
    private static final long SHORTEST_INTERVAL_NANOS = 100_000;
    /** Two of the slowest tick that Linux is built with. A loop with this much time can wait for the tick. */
    private static final double AMPLE_SECONDS = 0.02;

    private volatile boolean closed;

    private Nudger() {}

    /** Returns the time between nudges that a loop needs, or nothing if it needs none. */
    public static OptionalLong intervalNanos(Timing timing) {
        double deadline = Math.max(1, timing.delay()) * timing.period();
        return deadline >= AMPLE_SECONDS
                ? OptionalLong.empty()
                : OptionalLong.of(Math.max(SHORTEST_INTERVAL_NANOS, Math.round(1e9 * deadline / NUDGES_PER_DEADLINE)));
    }

    /**
     * Starts a thread on each core that the calling one may use, unless there is no interval or real-time priority is denied.
     * Once it has returned, they neither allocate nor call JNA.
     */
    public static Nudger start(OptionalLong intervalNanos) {
        Nudger nudger = new Nudger();
        if (intervalNanos.isPresent()) {
            Semaphore ready = new Semaphore(0);
            List<Integer> cores = RealTime.cores();
            for (int core : cores) {
                Thread thread = new Thread(() -> nudger.run(core, intervalNanos.getAsLong(), ready), "eigenloop-nudge");
                thread.setDaemon(true);
                thread.start();
            }
            ready.acquireUninterruptibly(cores.size());
        }
        return nudger;
    }

    @Override
    public void close() {
        closed = true;
    }

    private void run(int core, long intervalNanos, Semaphore ready) {
        boolean granted;
        try {
            granted = RealTime.prioritise(PRIORITY) && RealTime.pin(core);
            // The first pause links native code, which allocates.
            Clock.SYSTEM.pause(1);
        } finally {
            ready.release();
        }
        while (granted && !closed) {
            Clock.SYSTEM.pause(intervalNanos);
        }
    }
}
