package dev.eigenloop.hil;

import dev.eigenloop.hil.internal.rig.Row;
import dev.eigenloop.hil.internal.run.Bench;
import dev.eigenloop.hil.internal.run.ChildProcess;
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

    LiveLoop(Plant plant, Controller controller, double... x0) {
        bench = new Bench(plant, x0, controller, new Bench.Settings(true, false, 1, 280, 0));
        bench.stations().forEach(station -> station.startDaemon(true));
        bench.stations().forEach(Bench::awaitHandshake);
        run(1);
    }

    static LiveLoop ofMotor() {
        return new LiveLoop(
                PlantFile.read(Programs.EXAMPLES.resolve("faults/motor.json")),
                Programs.designed("faults/hold.toml"),
                5,
                0);
    }

    void run(int rows) {
        for (int done = 0; done < rows; ) {
            Optional<Row> row = bench.step();
            last = row.orElse(last);
            done += row.isPresent() ? 1 : 0;
        }
        bench.catchUp();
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
