package dev.eigenloop.runtime.internal.hot;

import java.util.concurrent.locks.LockSupport;

/** Monotonic time, handed in so that tests can supply their own. */
@HotPath
public interface Clock {
    Clock SYSTEM = new Monotonic();

    long nanos();

    /** Waits for about this long. May return early. */
    void pause(long nanos);

    /** The system's clock. */
    @HotPath
    final class Monotonic implements Clock {
        private Monotonic() {}

        @Override
        public long nanos() {
            return System.nanoTime();
        }

        @Override
        public void pause(long nanos) {
            LockSupport.parkNanos(nanos);
        }
    }
}
