package dev.eigenloop.runtime.internal.cycle;

import dev.eigenloop.runtime.internal.hot.HotPath;

/**
 * Counts the bytes that the whole process allocates, compiler and library threads included, as the growth of the used
 * heap. That is exact only without thread-local allocation buffers ({@code -XX:-UseTLAB}, as the daemon runs), so the
 * meter first tests whether it can see one small object, and reports -1 if not.
 */
@HotPath
final class AllocationMeter {
    private final Runtime runtime = Runtime.getRuntime();
    private final boolean exact;
    private long lastUsed;
    private long total;

    AllocationMeter() {
        int seen = 0;
        Object[] probes = new Object[8];
        for (int i = 0; i < probes.length; i++) {
            long before = used();
            probes[i] = new long[1];
            seen += used() != before ? 1 : 0;
        }
        exact = seen == probes.length;
        reset();
    }

    void reset() {
        lastUsed = used();
        total = 0;
    }

    long sinceReset() {
        if (!exact) {
            return -1;
        }
        long used = used();
        // A fall means a collection, and only an allocation causes one: count it too.
        total += Math.abs(used - lastUsed);
        lastUsed = used;
        return total;
    }

    private long used() {
        return runtime.totalMemory() - runtime.freeMemory();
    }
}
