package dev.eigenloop.hil.internal.scenario;

import dev.eigenloop.runtime.internal.document.Node;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * Something that goes wrong.
 *
 * @param seconds how long it lasts; infinite for the rest of the run
 * @param interval the delay, or the time between batches or between edges
 * @param source where the fault stands in its file
 */
public record Fault(
        Kind kind,
        double at,
        double seconds,
        Direction direction,
        double probability,
        double interval,
        String signal,
        Optional<Path> design,
        Node source) {

    /** The faults, each with the keys that it takes besides "kind". */
    public enum Kind {
        DROP("at for direction probability"),
        CORRUPT("at for direction probability"),
        DUPLICATE("at for direction probability"),
        JUNK("at for direction probability"),
        LOGIN("at for direction probability"),
        DELAY("at for direction probability by"),
        BATCH("at for direction every"),
        SLOW_START("for"),
        REBOOT("at for"),
        DEAF("at for"),
        UNPLUG("at for"),
        STUCK("at for signal"),
        NAN("at for signal"),
        FREEZE_DAEMON("at for"),
        TERMINATE_DAEMON("at for"),
        KILL_DAEMON("at for"),
        EMERGENCY_STOP("at for"),
        HANG("at for"),
        CHATTER("at for signal rate"),
        LIMIT_SWITCH("at for"),
        UNPLUG_SENSOR("at for signal"),
        STUCK_BUS("at for"),
        KILL_CLIENT("at push"),
        GARBAGE("at"),
        SAME_NAME("at"),
        SAME_PORT("at"),
        FULL_DISK("at");

        private final String keys;

        Kind(String keys) {
            this.keys = keys;
        }

        List<String> keys() {
            return List.of(("kind station " + keys).split(" "));
        }
    }

    /** Which frames a fault of the line meets. */
    public enum Direction {
        TO_HOST,
        TO_BOARD,
        BOTH
    }
}
