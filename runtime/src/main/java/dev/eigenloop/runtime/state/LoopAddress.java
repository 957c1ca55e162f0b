package dev.eigenloop.runtime.state;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.rundir.LoopLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/**
 * The folder and the name under which a loop and its clients meet.
 *
 * @param directory the run folder; whoever can write to it can operate the loop
 */
public record LoopAddress(Path directory, String name) {
    public static final String DEFAULT_NAME = "default";
    private static final int LONGEST_NAME = 64;
    private static final String VARIABLE = "EIGENLOOP_RUN_DIR";
    private static final Path SERVICE_DIRECTORY = Path.of("/run/eigenloop");

    public LoopAddress {
        if (!isName(name)) {
            throw new BadInputException("\"" + name + "\" cannot name a loop; use up to " + LONGEST_NAME
                    + " letters, digits, \"_\", \"-\" and \".\"");
        }
    }

    /** Returns the default name of the loop that runs a station, by its index from 0. */
    public static String stationName(int index) {
        return "station" + (index + 1);
    }

    /** Returns where a new loop goes: {@code $EIGENLOOP_RUN_DIR} if set, and else the user's private run folder. */
    public static LoopAddress named(String name) {
        Optional<Path> chosen = environment(VARIABLE);
        return new LoopAddress(chosen.isPresent() ? chosen.get() : privateDirectory(), name);
    }

    /** Returns where a client looks: as {@link #named}, or the system service's folder if the loop runs there. */
    public static LoopAddress find(String name) {
        if (environment(VARIABLE).isPresent()) {
            return named(name);
        }
        LoopAddress service = new LoopAddress(SERVICE_DIRECTORY, name);
        LoopAddress own;
        try {
            own = named(name);
            if (LoopLock.isHeld(own.directory, name)) {
                return own;
            }
        } catch (RefusedException e) {
            // A private folder that cannot be used must not hide the service's loop.
            if (LoopLock.isHeld(SERVICE_DIRECTORY, name)) {
                return service;
            }
            throw e;
        }
        return LoopLock.isHeld(SERVICE_DIRECTORY, name) ? service : own;
    }

    /** A pattern would take as long to load as a stop takes to be served. */
    private static boolean isName(String name) {
        boolean valid = !name.isEmpty() && name.length() <= LONGEST_NAME;
        for (int i = 0; valid && i < name.length(); i++) {
            char c = name.charAt(i);
            valid = (c < 128 && Character.isLetterOrDigit(c)) || c == '_' || (i > 0 && (c == '.' || c == '-'));
        }
        return valid;
    }

    /** Has no lambda, since the class archive is made in another folder, and one that it lacks costs every client milliseconds. */
    private static Path privateDirectory() {
        Optional<Path> runtime = environment("XDG_RUNTIME_DIR");
        return runtime.isPresent() && Files.isWritable(runtime.get())
                ? runtime.get().resolve("eigenloop")
                : LoopLock.privateTemporaryDirectory();
    }

    private static Optional<Path> environment(String variable) {
        return Optional.ofNullable(System.getenv(variable))
                .filter(value -> !value.isEmpty())
                .map(Path::of);
    }
}
