package dev.eigenloop.hil.bench;

import dev.eigenloop.runtime.client.LoopClient;
import dev.eigenloop.runtime.client.SwapPlan;
import dev.eigenloop.runtime.file.ControllerFile;
import dev.eigenloop.runtime.internal.hot.Clock;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.state.LoopAddress;
import java.nio.file.Path;

/** Swaps a controller file into the default loop ten times a second, until it is ended. */
public final class Swapper {
    private Swapper() {}

    public static void main(String[] arguments) {
        Controller controller = ControllerFile.read(Path.of(arguments[0]));
        LoopClient client = LoopClient.connect(LoopAddress.named(LoopAddress.DEFAULT_NAME));
        for (long due = System.nanoTime(); ; due += 100_000_000) {
            Clock.SYSTEM.pause(due - System.nanoTime());
            client.swap(controller, running -> SwapPlan.withTrial(0.05));
        }
    }
}
