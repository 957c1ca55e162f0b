package dev.eigenloop.synth.internal.cli.operate;

import dev.eigenloop.runtime.client.LoopClient;
import dev.eigenloop.runtime.client.LoopStatus;
import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.state.LoopAddress;
import dev.eigenloop.synth.internal.cli.terminal.Terminal;
import dev.eigenloop.synth.internal.push.StartFile;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The short commands that act on a running loop. Each prints the state that follows. */
public final class OperatorCommands {
    private OperatorCommands() {}

    abstract static class Operation implements Runnable {
        @Mixin
        Terminal terminal;

        @Mixin
        LoopOptions loop;

        /** Acts on one loop, and returns what to print of it. */
        abstract String perform(LoopClient client);

        @Override
        public void run() {
            List<LoopAddress> addresses =
                    (this instanceof SetCommand || this instanceof Zero) ? List.of(loop.address()) : loop.addresses();
            Map<String, Supplier<String>> results = new LinkedHashMap<>();
            addresses.forEach(address -> results.put(address.name(), () -> perform(LoopClient.connect(address))));
            report(results);
        }

        /** Gets and reports each loop's result, whatever became of those before. */
        void report(Map<String, Supplier<String>> results) {
            List<String> failures = new ArrayList<>();
            boolean onlyBadInput = true;
            for (Map.Entry<String, Supplier<String>> result : results.entrySet()) {
                String prefix = results.size() > 1 ? result.getKey() + ": " : "";
                try {
                    result.getValue().get().lines().forEach(line -> terminal.line(prefix + line));
                } catch (RuntimeException | InternalError e) {
                    Throwable cause =
                            e instanceof CompletionException ? Objects.requireNonNullElse(e.getCause(), e) : e;
                    boolean expected = cause instanceof RefusedException || cause instanceof BadInputException;
                    failures.add(prefix + (expected ? cause.getMessage() : "unexpected error: " + cause));
                    onlyBadInput &= cause instanceof BadInputException;
                }
            }
            if (!failures.isEmpty()) {
                failures.subList(0, failures.size() - 1).forEach(terminal::note);
                String last = failures.get(failures.size() - 1);
                throw onlyBadInput ? new BadInputException(last) : new RefusedException(last);
            }
        }
    }

    @Command(
            description = "Makes the outputs safe, and exits with 1 unless the board confirms it. Signals stay live.",
            footer = {"%nExample:", "  eigenloop stop --on pi@raspberrypi"})
    public static final class Stop extends Operation {
        @Override
        String perform(LoopClient client) {
            client.stop();
            try {
                return StatusCommand.headline(client.status());
            } catch (RefusedException | BadInputException e) {
                return "stopped, and outputs are safe, though " + e.getMessage();
            }
        }

        /** Of several loops, each is looked for and stopped on a thread of its own, so that one that hangs delays no other. */
        @Override
        public void run() {
            Map<String, Supplier<String>> results = new LinkedHashMap<>();
            Set<String> names = new LinkedHashSet<>(loop.names());
            for (String name : names) {
                Supplier<String> stop = () -> perform(LoopClient.connect(LoopAddress.find(name)));
                results.put(name, names.size() == 1 ? stop : started(stop));
            }
            report(results);
        }

        private static Supplier<String> started(Supplier<String> stop) {
            return CompletableFuture.supplyAsync(stop, task -> new Thread(task, "stop").start())::join;
        }
    }

    @Command(
            description = "Makes an encoder's present position its home. A board's reset voids it.",
            footer = {"%nExample:", "  eigenloop zero angle"})
    public static final class Zero extends Operation {
        @Parameters(paramLabel = "NAME", description = "The measurement.")
        private String name;

        @Override
        String perform(LoopClient client) {
            client.zero(name);
            return StatusCommand.headline(client.status());
        }
    }

    @Command(
            description = "Returns to the controller that ran before the last swap, and undoes its --save.",
            footer = {"%nExample:", "  eigenloop rollback --on pi@raspberrypi"})
    public static final class Rollback extends Operation {
        private final List<Controller> running = new ArrayList<>();
        private final List<Runnable> afterwards = new ArrayList<>();

        @Override
        String perform(LoopClient client) {
            String takenBack = client.status().fingerprint();
            client.rollback();
            LoopStatus status = client.status();
            running.add(status.controller());
            StartFile.of(client)
                    .ifPresent(file -> afterwards.add(
                            () -> file.followRollback(takenBack, status.controller(), running, terminal::note)));
            return StatusCommand.headline(status);
        }

        /** A file holds every station's law, so files are looked at once all loops have been tried. */
        @Override
        public void run() {
            try {
                super.run();
            } finally {
                afterwards.forEach(Runnable::run);
            }
        }
    }
}
