package dev.eigenloop.synth.internal.cli;

import dev.eigenloop.runtime.file.ControllerFile;
import dev.eigenloop.runtime.internal.cycle.LoopHost;
import dev.eigenloop.runtime.internal.hot.Clock;
import dev.eigenloop.runtime.internal.link.Link;
import dev.eigenloop.runtime.internal.link.PacedLink;
import dev.eigenloop.runtime.internal.program.Program;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.state.LoopAddress;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Designs a controller, and operates a loop of it that drives nothing, so that bin/archive-classes sees what those commands
 * load. It holds the default loop's name meanwhile, so its commands reach no other loop.
 */
public final class Rehearsal {
    private Rehearsal() {}

    /** Takes a design file with a setpoint and a rate, and the controller file to write. */
    public static void main(String[] arguments) throws InterruptedException {
        run("design", arguments[0], "-o", arguments[1]);
        Controller controller = ControllerFile.read(Path.of(arguments[1]));
        String setpoint = controller.setpoints().get(0).name() + "=0";
        LoopAddress address = LoopAddress.named(LoopAddress.DEFAULT_NAME);
        try (LoopHost host = new LoopHost(controller, address, arguments[1], Optional.empty());
                Link link = new PacedLink(controller, y -> Arrays.fill(y, 0), u -> {}, Clock.SYSTEM)) {
            Thread loop = new Thread(() -> host.run(link, (state, cause, signal) -> {}, false, () -> 0));
            loop.start();
            try {
                for (String line : List.of("arm", "set " + setpoint, "status", "status --json", "stop", "status")) {
                    run(line.split(" "));
                }
            } finally {
                host.end();
                loop.join();
            }
        }
    }

    private static void run(String... arguments) {
        PrintWriter out = Program.writer(System.out);
        if (Main.run(arguments, out, out) != 0) {
            throw new IllegalStateException("eigenloop " + String.join(" ", arguments) + " failed");
        }
    }
}
