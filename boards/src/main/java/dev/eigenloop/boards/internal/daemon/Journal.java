package dev.eigenloop.boards.internal.daemon;

import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.cycle.Witness;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.state.Cause;
import dev.eigenloop.runtime.state.LoopState;
import java.io.PrintWriter;
import java.nio.file.Path;

/** The daemon's messages. There are none while it is armed, since making one allocates; see the status instead. */
final class Journal implements Witness {
    private final PrintWriter err;
    private final Controller controller;
    private final Path port;
    /** Made early: the first formatting of a number keeps the compiler busy, and allocating, for a while. */
    private final String running;

    private String lastRefusal = "";

    Journal(PrintWriter err, Controller controller, Path port) {
        this.err = err;
        this.controller = controller;
        this.port = port;
        running = "running at " + controller.requireTiming();
    }

    @Override
    public void entered(LoopState state, Cause cause, int signal) {
        lastRefusal = "";
        String why = cause == Cause.NONE ? "" : cause.describe(controller, signal) + "; ";
        say(state.label() + ": " + why
                + switch (state) {
                    case CONNECTING ->
                        "waiting for the board on " + port + " (if this lasts, check firmware and --baud)";
                    case DISARMED, FAULTED -> "outputs are safe until \"eigenloop arm\"";
                    case ARMED, ON_TRIAL -> running;
                });
    }

    /** Reports, once, why a board that came back will not do. */
    void refused(RefusedException refusal) {
        String message = String.valueOf(refusal.getMessage());
        if (!message.equals(lastRefusal)) {
            lastRefusal = message;
            say(message);
        }
    }

    void say(String message) {
        err.println("eigenloopd: " + message);
    }
}
