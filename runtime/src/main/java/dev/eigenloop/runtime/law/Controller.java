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
 * @param stations the parts of a decentralized law, each of which can run by itself; none for a centralised one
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
        List<Part> stations,
        String origin) {

    /** One station's share of the signals and of z, by index from 0. */
    public record Part(
            List<Integer> measurements, List<Integer> actuators, List<Integer> setpoints, List<Integer> states) {
        public Part {
            measurements = List.copyOf(measurements);
            actuators = List.copyOf(actuators);
            setpoints = List.copyOf(setpoints);
            states = List.copyOf(states);
        }
    }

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
        stations = List.copyOf(stations);
        if (!stations.isEmpty()) {
            StationLaws.requireSeparate(law, stations);
        }
    }

    /** Makes a centralised controller. */
    public Controller(
            String name,
            Law law,
            Optional<Timing> timing,
            List<Signal> measurements,
            List<Signal> actuators,
            List<Signal> setpoints,
            String origin) {
        this(name, law, timing, measurements, actuators, setpoints, List.of(), origin);
    }

    /** Returns the controller that one station runs, by its index from 0. */
    public Controller station(int index) {
        if (index < 0 || index >= stations.size()) {
            throw new BadInputException(
                    "\"" + name + "\" has " + (stations.isEmpty() ? "no stations" : "stations 1 to " + stations.size())
                            + ", and no station " + (index + 1));
        }
        Part part = stations.get(index);
        return new Controller(
                name,
                StationLaws.extract(law, part),
                timing,
                part.measurements.stream().map(measurements::get).toList(),
                part.actuators.stream().map(actuators::get).toList(),
                part.setpoints.stream().map(setpoints::get).toList(),
                origin);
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
        return new Controller(name, newLaw, timing, measurements, actuators, setpoints, stations, origin);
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
