package dev.eigenloop.runtime.law;

import dev.eigenloop.runtime.error.BadInputException;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Takes a decentralized law apart. */
final class StationLaws {
    private StationLaws() {}

    static Law extract(Law law, Controller.Part part) {
        List<Integer> y = part.measurements();
        List<Integer> u = part.actuators();
        List<Integer> z = part.states();
        return new Law(
                law.k().selectRows(u).selectColumns(y),
                law.h().selectRows(u).selectColumns(z),
                law.f().selectRows(z).selectColumns(z),
                law.g().selectRows(z).selectColumns(y),
                law.e().selectRows(z).selectColumns(part.setpoints()),
                law.m().selectRows(z).selectColumns(u),
                law.l().selectRows(z).selectColumns(u),
                law.n().selectRows(u).selectColumns(part.setpoints()),
                law.predictor().stream()
                        .filter(past -> z.contains(past.state()))
                        .map(past ->
                                new Law.PastCommand(z.indexOf(past.state()), u.indexOf(past.actuator()), past.age()))
                        .toList());
    }

    /** Refuses stations that share an actuator or a state, or that need anything of each other. */
    static void requireSeparate(Law law, List<Controller.Part> parts) {
        List<Integer> actuators =
                parts.stream().flatMap(part -> part.actuators().stream()).toList();
        List<Integer> states =
                parts.stream().flatMap(part -> part.states().stream()).toList();
        if (!fits(actuators, law.k().rows())
                || !fits(states, law.order())
                || !parts.stream()
                        .allMatch(part -> fits(part.measurements(), law.k().columns())
                                && fits(part.setpoints(), law.n().columns()))) {
            throw new BadInputException(
                    "the stations must name each of the law's actuators and states at most once, and only signals that it has");
        }
        if (parts.stream().mapToLong(part -> entries(extract(law, part))).sum() != entries(law)) {
            throw new BadInputException("the law has entries that belong to no one station");
        }
    }

    private static boolean fits(List<Integer> indices, int count) {
        return Set.copyOf(indices).size() == indices.size() && indices.stream().allMatch(i -> i >= 0 && i < count);
    }

    private static long entries(Law law) {
        return Stream.of(law.k(), law.h(), law.f(), law.g(), law.e(), law.m(), law.l(), law.n())
                .flatMapToDouble(term -> Arrays.stream(term.toArray()))
                .filter(entry -> entry != 0)
                .count();
    }
}
