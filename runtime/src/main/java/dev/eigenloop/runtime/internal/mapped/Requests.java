package dev.eigenloop.runtime.internal.mapped;

import dev.eigenloop.runtime.internal.engine.LawImage;
import dev.eigenloop.runtime.internal.hot.Capacity;
import dev.eigenloop.runtime.internal.hot.Words;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;

/**
 * Writes requests: [token, id, kind, arguments].
 *
 * <pre>
 * ARM
 * SET       count, then for each [1 for a setpoint or 0 for v, the setpoint's key or the actuator's index, value]
 * SWAP      id of the controller that must be running, trial samples, envelope, fade samples, the law's image
 * ROLLBACK  fade samples
 * </pre>
 */
public final class Requests {
    public static final int ARM = 1;
    public static final int SET = 2;
    public static final int SWAP = 3;
    public static final int ROLLBACK = 4;
    public static final int MAX_ASSIGNMENTS = Capacity.SETPOINTS + Capacity.ACTUATORS;
    static final int MAX_WORDS = 8 + LawImage.MAX_WORDS;

    /** A new value for a setpoint, given by key, or for an actuator's v, given by index. */
    public record Assignment(boolean setpoint, long target, double value) {}

    private Requests() {}

    public static Consumer<Words> arm() {
        return out -> out.put(ARM);
    }

    public static Consumer<Words> set(List<Assignment> assignments) {
        return out -> {
            out.put(SET);
            out.put(assignments.size());
            for (Assignment assignment : assignments) {
                out.put(assignment.setpoint ? 1 : 0);
                out.put(assignment.target);
                out.putDouble(assignment.value);
            }
        };
    }

    public static Consumer<Words> swap(
            long runningId, long trialSamples, double envelope, long fadeSamples, Words image) {
        return out -> {
            out.put(SWAP);
            out.put(runningId);
            out.put(trialSamples);
            out.putDouble(envelope);
            out.put(fadeSamples);
            out.putAll(image.array(), image.length());
        };
    }

    public static Consumer<Words> rollback(long fadeSamples) {
        return out -> {
            out.put(ROLLBACK);
            out.put(fadeSamples);
        };
    }

    /** Writes a request, rings the doorbell, and returns the request's id. */
    public static long post(SharedMemory memory, long token, Consumer<Words> request) {
        long id = ThreadLocalRandom.current().nextLong() | 1;
        Words words = new Words(MAX_WORDS);
        words.put(token);
        words.put(id);
        request.accept(words);
        memory.request.write(words);
        memory.ring(id);
        return id;
    }

    /** Asks the loop to stop, and returns the nonce that the status shows once it has. */
    public static long postStop(SharedMemory memory, long token) {
        long nonce = ThreadLocalRandom.current().nextLong() | 1;
        Words words = new Words(2);
        words.put(token);
        words.put(nonce);
        memory.stop.write(words);
        return nonce;
    }
}
