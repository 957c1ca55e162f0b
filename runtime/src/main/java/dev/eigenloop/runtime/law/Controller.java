package dev.eigenloop.runtime.law;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.text.Text;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A law with all that it takes to run it.
 *
 * @param timing empty for a continuous law, which can be studied but not run
 * @param origin a JSON object with the plant, request and verification that the law came from, or {@code "{}"}; the
 *     runtime carries it and does not read it
 */
public record Controller(
        String name,
        Law law,
        Optional<Timing> timing,
        List<Signal> measurements,
        List<Signal> actuators,
        List<Signal> setpoints,
        String origin) {
    public static final String NO_ORIGIN = "{}";

    public Controller {
        measurements = List.copyOf(measurements);
        actuators = List.copyOf(actuators);
        setpoints = List.copyOf(setpoints);
        requireCount("measurement", measurements, law.k().columns());
        requireCount("actuator", actuators, law.k().rows());
        requireCount("setpoint", setpoints, law.n().columns());
        if (measurements.isEmpty() || actuators.isEmpty()) {
            throw new BadInputException("a controller needs at least one measurement and one actuator");
        }
        // A setpoint may share the name of the measurement that it steers.
        requireDistinct(measurements, actuators);
        requireDistinct(setpoints, actuators);
    }

    /** Returns a sampled controller whose signals are y1.., u1.. and r1.., without limits. */
    public static Controller of(String name, Law law, Timing timing) {
        return new Controller(
                name,
                law,
                Optional.of(timing),
                Signal.numbered("y", law.k().columns()),
                Signal.numbered("u", law.k().rows()),
                Signal.numbered("r", law.n().columns()),
                NO_ORIGIN);
    }

    public Controller withLaw(Law newLaw) {
        return new Controller(name, newLaw, timing, measurements, actuators, setpoints, origin);
    }

    /**
     * Returns the timing.
     *
     * @throws RefusedException if the law is continuous, or a textbook design
     */
    public Timing requireTiming() {
        if (timing.filter(Timing::algebraic).isPresent()) {
            throw new RefusedException(
                    "\"" + name
                            + "\" is a textbook design, which solves u = v - K (Cx + Du) within one sample; it can be studied but not run; design it again with --delay 1");
        }
        return timing.orElseThrow(() -> new RefusedException("\"" + name
                + "\" is a continuous-time design, which can be studied but not run; design it again with --rate HZ"));
    }

    private static void requireCount(String role, List<Signal> signals, int count) {
        if (signals.size() != count) {
            throw new BadInputException(
                    "the law has " + Text.count(count, role) + ", but the controller lists " + signals.size());
        }
    }

    private static void requireDistinct(List<Signal> some, List<Signal> others) {
        Set<String> names = new HashSet<>();
        for (Signal signal : Stream.concat(some.stream(), others.stream()).toList()) {
            if (!names.add(signal.name())) {
                throw new BadInputException("two signals are named \"" + signal.name() + "\"");
            }
        }
    }
}
