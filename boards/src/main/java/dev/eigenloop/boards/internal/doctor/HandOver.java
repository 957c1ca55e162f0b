package dev.eigenloop.boards.internal.doctor;

import dev.eigenloop.boards.internal.posix.Pty;
import dev.eigenloop.boards.internal.rig.RigFile;
import dev.eigenloop.bridge.internal.host.SerialWire;
import dev.eigenloop.bridge.internal.host.Wire;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.document.Folders;
import dev.eigenloop.runtime.internal.document.TextFiles;
import dev.eigenloop.runtime.internal.hot.Clock;
import dev.eigenloop.runtime.internal.realtime.Nudger;
import dev.eigenloop.runtime.internal.realtime.RealTime;
import dev.eigenloop.runtime.law.Timing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;

/** Measures how promptly Linux hands over a terminal's bytes while cores are busy, on a pseudo-terminal of its own. */
final class HandOver {
    static final int SAMPLES = 5000;
    private static final Timing TIMING = new Timing(1e-3, 1);
    private static final long PERIOD_NANOS = Math.round(1e9 * TIMING.period());

    private HandOver() {}

    /** Sends a byte each period from the first core to the last, and returns how many took more than a period. */
    static long lateSamples(List<Integer> busyCores, boolean nudged) {
        AtomicBoolean done = new AtomicBoolean();
        Path folder = temporaryFolder();
        Nudger nudger = Nudger.start(nudged ? Nudger.intervalNanos(TIMING) : OptionalLong.empty());
        try (nudger;
                Pty board = new Pty(folder.resolve("port"))) {
            Wire wire = new SerialWire(folder.resolve("port"), RigFile.DEFAULT_BAUD);
            List<CompletableFuture<Void>> load = busyCores.stream()
                    .map(core -> onCore(core, () -> spin(done)))
                    .toList();
            try {
                return exchange(board, wire);
            } finally {
                done.set(true);
                load.forEach(CompletableFuture::join);
                wire.close();
            }
        } finally {
            Folders.delete(folder);
        }
    }

    private static long exchange(Pty board, Wire wire) {
        List<Integer> cores = RealTime.cores();
        long[] sent = new long[SAMPLES];
        long[] received = new long[SAMPLES];
        CompletableFuture<Void> sender = onCore(cores.get(0), () -> send(board, sent));
        onCore(cores.get(cores.size() - 1), () -> receive(wire, received, sender))
                .join();
        sender.join();
        return IntStream.range(0, SAMPLES)
                .filter(i -> received[i] == 0 || received[i] - sent[i] > PERIOD_NANOS)
                .count();
    }

    private static void send(Pty board, long[] sent) {
        RealTime.prioritise(RealTime.DEFAULT_PRIORITY);
        byte[] sample = new byte[1];
        for (int i = 0; i < SAMPLES; i++) {
            Clock.SYSTEM.pause(PERIOD_NANOS);
            sent[i] = System.nanoTime();
            board.write(sample);
        }
    }

    private static void receive(Wire wire, long[] received, CompletableFuture<Void> sender) {
        RealTime.prioritise(RealTime.DEFAULT_PRIORITY);
        byte[] bytes = new byte[64];
        for (int next = 0; next < SAMPLES; ) {
            int count = wire.read(bytes);
            if (count < 0 || (count == 0 && sender.isDone())) {
                return;
            }
            for (long now = System.nanoTime(); count > 0; count--) {
                received[next++] = now;
            }
        }
    }

    private static void spin(AtomicBoolean done) {
        while (!done.get()) {
            Thread.onSpinWait();
        }
    }

    private static CompletableFuture<Void> onCore(int core, Runnable task) {
        return CompletableFuture.runAsync(
                () -> {
                    RealTime.pin(core);
                    task.run();
                },
                pinned -> new Thread(pinned).start());
    }

    private static Path temporaryFolder() {
        try {
            return Files.createTempDirectory("eigenloop-doctor");
        } catch (IOException e) {
            throw new RefusedException("cannot make a temporary folder: " + TextFiles.reason(e), e);
        }
    }
}
