package dev.eigenloop.synth.internal.push;

import dev.eigenloop.runtime.client.LoopClient;
import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.file.ControllerFile;
import dev.eigenloop.runtime.internal.check.LawCheck;
import dev.eigenloop.runtime.internal.document.TextFiles;
import dev.eigenloop.runtime.internal.engine.Fingerprint;
import dev.eigenloop.runtime.internal.rundir.ControllerStore;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.state.LoopAddress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The controller file that a loop starts from, which a save replaces and a rollback puts back. */
public final class StartFile {
    private final Path file;
    private final ControllerStore store;

    private StartFile(Path file, LoopAddress address) {
        this.file = file;
        store = new ControllerStore(address.directory(), address.name());
    }

    public static Optional<StartFile> of(LoopClient client) {
        return client.startFile().map(file -> new StartFile(file, client.address()));
    }

    /** The path comes from the mapped file, so it is replaced only if it holds a controller now. */
    static StartFile toSave(LoopClient client) {
        StartFile start = of(client)
                .orElseThrow(() -> new RefusedException("--save needs a loop that was started from a controller file"));
        try {
            Path real = start.file;
            if (Files.exists(real)) {
                ControllerFile.read(real);
                real = real.toRealPath();
            }
            if (!Files.isWritable(real.resolveSibling("."))) {
                throw new RefusedException("--save cannot write " + real + "; nothing was changed");
            }
        } catch (IOException e) {
            throw TextFiles.unreadable(start.file, e);
        }
        return start;
    }

    /** Writes a controller over each file, once, and keeps what they held for a rollback. Stations may share a file. */
    static void save(Controller candidate, List<StartFile> starts, Consumer<String> notes) {
        starts.stream()
                .filter(start -> Files.exists(start.file))
                .forEach(start -> start.store.putReplaced(TextFiles.read(start.file)));
        for (Path file : starts.stream().map(StartFile::path).distinct().toList()) {
            boolean existed = Files.exists(file);
            ControllerFile.write(candidate, file);
            // With no file to take permissions from, the umask must not hide it from the loop's user.
            if (!existed) {
                file.toFile().setReadable(true, false);
            }
            notes.accept("saved as " + file);
        }
        if (!starts.isEmpty() && !LawCheck.of(candidate).faults().isEmpty()) {
            notes.accept("warning: eigenloopd will start with this controller only if it is given --force");
        }
    }

    public Path path() {
        return file;
    }

    /** Returns the fingerprint of the law that the loop of {@code running} would start with, if the file can be read. */
    public Optional<String> fingerprint(Controller running) {
        try {
            return Files.isRegularFile(file)
                    ? Optional.of(fingerprint(ControllerFile.read(file), running))
                    : Optional.empty();
        } catch (BadInputException unreadable) {
            return Optional.empty();
        }
    }

    /**
     * After a rollback, undoes the save of the law that was taken back, or says what the file holds.
     *
     * @param rolledBack the controllers that now run in all the loops that were rolled back together
     */
    public void followRollback(
            String takenBack, Controller running, List<Controller> rolledBack, Consumer<String> notes) {
        if (takenBack.equals(Fingerprint.of(running)) || !fingerprint(running).equals(Optional.of(takenBack))) {
            return;
        }
        String obstacle = "";
        try {
            Optional<String> replaced = store.replaced()
                    .filter(text -> runsWhole(ControllerFile.parse(text, "the copy of " + file), rolledBack));
            if (replaced.isPresent()) {
                TextFiles.writeAtomically(file, replaced.get());
                notes.accept("restored " + file + " to what it held before --save");
                return;
            }
        } catch (RefusedException | BadInputException e) {
            obstacle = " (" + e.getMessage() + ")";
        }
        notes.accept("warning: " + file + " still holds the law that was taken back, " + takenBack + obstacle
                + ", and a restart would run it; push the controller that you want with --save");
    }

    /** Tells whether a controller, or every one of its stations, is among those that run. */
    private static boolean runsWhole(Controller stored, List<Controller> running) {
        List<String> laws = running.stream().map(Fingerprint::of).toList();
        return laws.contains(Fingerprint.of(stored))
                || (!stored.stations().isEmpty()
                        && stations(stored).map(Fingerprint::of).allMatch(laws::contains));
    }

    private static String fingerprint(Controller stored, Controller running) {
        for (int i = 0; i < stored.stations().size(); i++) {
            if (actuators(stored.station(i)).equals(actuators(running))) {
                return Fingerprint.of(stored.station(i));
            }
        }
        return Fingerprint.of(stored);
    }

    private static List<String> actuators(Controller controller) {
        return controller.actuators().stream().map(Signal::name).toList();
    }

    private static Stream<Controller> stations(Controller stored) {
        return IntStream.range(0, stored.stations().size()).mapToObj(stored::station);
    }
}
