package dev.eigenloop.runtime.internal.realtime;

import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import com.sun.jna.Platform;
import dev.eigenloop.runtime.internal.hot.Clock;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalInt;

/** Asks for SCHED_FIFO, a fixed core, no timer slack and locked memory. A denial is reported, never an error. */
public final class RealTime {
    /** Below the 50 of threaded interrupt handlers, which must run for a sample to arrive. */
    public static final int DEFAULT_PRIORITY = 49;

    static final long NOT_ASKED = 1L << 62;
    private static final int SCHED_FIFO = 1;
    private static final int PR_SET_TIMERSLACK = 29;
    /** MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT. Without the last, all that the JVM has reserved becomes resident. */
    private static final int LOCK_WHAT_IS_TOUCHED = 1 | 2 | 4;

    private static final int MASK_BYTES = 128;

    private RealTime() {}

    /**
     * Applies the settings to the calling thread, and returns the bits of what was granted.
     *
     * @param priority 1 to 99, or 0 to ask for nothing
     * @param cpu the core; by default the last that the process may use, and only with real-time priority, since an
     *     ordinary thread that is pinned must queue behind others
     */
    public static long request(int priority, OptionalInt cpu) {
        if (priority == 0) {
            return NOT_ASKED;
        }
        try {
            boolean fifo = prioritise(priority);
            List<Integer> cores = cores();
            boolean pinned =
                    (fifo || cpu.isPresent()) && !cores.isEmpty() && pin(cpu.orElse(cores.get(cores.size() - 1)));
            boolean slack = Libc.prctl(PR_SET_TIMERSLACK, new NativeLong(1)) == 0;
            boolean locked = Libc.mlockall(LOCK_WHAT_IS_TOUCHED) == 0;
            return (fifo ? RealTimePrivilege.PRIORITY.bit() : 0)
                    | (pinned ? RealTimePrivilege.AFFINITY.bit() : 0)
                    | (slack ? RealTimePrivilege.TIMER_SLACK.bit() : 0)
                    | (locked ? RealTimePrivilege.LOCKED_MEMORY.bit() : 0);
        } catch (LinkageError noNativeAccess) {
            return 0;
        }
    }

    /** Ends JNA's cleaner thread, which wakes after 30 s and allocates. For a process that has no other use for JNA. */
    public static void retireNativeAccess() {
        for (Thread thread : Thread.getAllStackTraces().keySet()) {
            while (thread.getName().equals("JNA Cleaner") && thread.isAlive()) {
                thread.interrupt();
                Clock.SYSTEM.pause(1_000_000);
            }
        }
    }

    /** Returns the cores that the calling thread may use, in order, or none if they cannot be asked for. */
    public static List<Integer> cores() {
        byte[] allowed = new byte[MASK_BYTES];
        try {
            return Libc.sched_getaffinity(0, new NativeLong(MASK_BYTES), allowed) == 0
                    ? BitSet.valueOf(allowed).stream().boxed().toList()
                    : List.of();
        } catch (LinkageError noNativeAccess) {
            return List.of();
        }
    }

    /** Gives the calling thread a SCHED_FIFO priority, and tells whether that was granted. Needs native access. */
    public static boolean prioritise(int priority) {
        return Libc.sched_setscheduler(0, SCHED_FIFO, new int[] {priority}) == 0;
    }

    /** Keeps the calling thread on one core, and tells whether that was granted. Needs native access. */
    public static boolean pin(int core) {
        BitSet chosen = new BitSet();
        chosen.set(core);
        return Libc.sched_setaffinity(0, new NativeLong(MASK_BYTES), Arrays.copyOf(chosen.toByteArray(), MASK_BYTES))
                == 0;
    }

    private static final class Libc {
        static {
            Native.register(Platform.C_LIBRARY_NAME);
        }

        static native int sched_setscheduler(int thread, int policy, int[] priority);

        static native int sched_getaffinity(int thread, NativeLong size, byte[] mask);

        static native int sched_setaffinity(int thread, NativeLong size, byte[] mask);

        static native int prctl(int option, NativeLong value);

        static native int mlockall(int flags);
    }
}
