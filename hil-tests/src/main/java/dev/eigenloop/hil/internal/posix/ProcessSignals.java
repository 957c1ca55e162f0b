package dev.eigenloop.hil.internal.posix;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import dev.eigenloop.runtime.internal.hot.Clock;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Objects;
import java.util.stream.Stream;

/** Freezes and thaws a process. */
public final class ProcessSignals {
    private static final int SIGCONT = 18;
    private static final int SIGSTOP = 19;

    static {
        Native.register(Platform.C_LIBRARY_NAME);
    }

    private ProcessSignals() {}

    /** Returns once every thread of the process has stopped. */
    public static void freeze(ProcessHandle process) {
        kill((int) process.pid(), SIGSTOP);
        File threads = new File("/proc/" + process.pid() + "/task");
        while (process.isAlive()
                && !Stream.of(Objects.requireNonNullElse(threads.listFiles(), new File[0]))
                        .allMatch(ProcessSignals::isStopped)) {
            Clock.SYSTEM.pause(1_000_000);
        }
    }

    public static void thaw(ProcessHandle process) {
        if (process.isAlive()) {
            kill((int) process.pid(), SIGCONT);
        }
    }

    private static native int kill(int pid, int signal);

    private static boolean isStopped(File thread) {
        try {
            return Files.readString(thread.toPath().resolve("status")).contains("State:\tT");
        } catch (IOException ended) {
            return true;
        }
    }
}
