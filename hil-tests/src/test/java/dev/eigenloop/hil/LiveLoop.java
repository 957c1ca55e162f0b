package dev.eigenloop.hil;

import dev.eigenloop.hil.internal.rig.Row;
import dev.eigenloop.hil.internal.run.Bench;
import dev.eigenloop.hil.internal.run.ChildProcess;
import dev.eigenloop.hil.internal.run.LiveRun;
import dev.eigenloop.runtime.client.LoopClient;
import dev.eigenloop.runtime.client.LoopStatus;
import dev.eigenloop.runtime.internal.hot.Clock;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.synth.files.PlantFile;
import dev.eigenloop.synth.model.Plant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** An armed daemon on a rig in lockstep, with clients as processes of their own. */
final class LiveLoop implements AutoCloseable {
    final Bench bench;
    Row last;

    private final LiveRun live;

    LiveLoop(Plant plant, Controller controller, double... x0) {
        live = new LiveRun(plant, controller, x0, Optional.empty());
        bench = live.bench;
    }

    static LiveLoop ofMotor() {
        return new LiveLoop(
                PlantFile.read(Programs.EXAMPLES.resolve("faults/motor.json")),
                Programs.designed("faults/hold.toml"),
                5,
                0);
    }

    void run(int rows) {
        live.step(rows);
        last = live.takeRows().stream().reduce((earlier, later) -> later).orElseThrow();
    }

    ChildProcess launch(Object... words) {
        return bench.launchClient(Programs.strings(words));
    }

    /** Runs a client to its end while the plant's time passes. */
    Programs command(Object... words) {
        return finish(launch(words));
    }

    Programs finish(ChildProcess client) {
        while (client.isAlive()) {
            run(5);
            Clock.SYSTEM.pause(2_000_000);
        }
        return new Programs(client.waitFor(), client.output());
    }

    /** Acts through the library while the plant's time passes; a loop takes requests between samples. */
    void operate(Consumer<LoopClient> action) {
        LoopClient client = bench.client();
        CompletableFuture<Void> done = CompletableFuture.runAsync(() -> action.accept(client));
        while (!done.isDone()) {
            run(1);
            Clock.SYSTEM.pause(1_000_000);
        }
        done.join();
    }

    LoopStatus status() {
        return bench.client().status();
    }

    @Override
    public void close() {
        bench.close();
    }
}
