package dev.eigenloop.synth.internal.json;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.synth.model.DesignRequest;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The one table of a request's flags, which the command line, design files and controller files share. */
public final class RequestFlags {
    /**
     * A flag.
     *
     * @param label what its value looks like; empty for a switch
     * @param write gives the text back from a request, and empty text if the flag was not given
     */
    public record Flag(
            String name,
            String label,
            String help,
            BiConsumer<DesignRequest.Builder, String> read,
            Function<DesignRequest, String> write) {}

    private static final List<Flag> FLAGS = List.of(
            new Flag(
                    "feedback",
                    "state|output",
                    "What is measured (default: output if the plant has C, else state).",
                    (b, text) -> b.feedback(Typed.choice(text, DesignRequest.Feedback.class)),
                    r -> r.feedback().map(Typed::name).orElse("")),
            new Flag(
                    "measured",
                    "1,2",
                    "Feed back only these states.",
                    (b, text) -> b.measured(Typed.indices(text)),
                    r -> Typed.join(JsonValues.fromOne(r.measured()))),
            new Flag(
                    "inputs",
                    "1,2",
                    "The inputs to use (default: all).",
                    (b, text) -> b.inputs(Typed.indices(text)),
                    r -> Typed.join(JsonValues.fromOne(r.inputs()))),
            new Flag(
                    "order",
                    "N|auto",
                    "The controller's states besides integrators, or a list with one for each station; 0 is u = v - Ky even with delay (default: the fewest).",
                    (b, text) -> b.order(
                            text.equals("auto")
                                    ? List.of()
                                    : Typed.items(text).stream()
                                            .map(Typed::integer)
                                            .toList()),
                    r -> Typed.join(r.order())),
            new Flag(
                    "stations",
                    "1,2:1,2;3:3,4",
                    "Inputs:outputs of each station, in place of the plant's; \"all\" for one.",
                    (b, text) -> b.stations(TypedGroups.stations(text)),
                    r -> TypedGroups.ofStations(r.stations())),
            new Flag(
                    "integral",
                    "",
                    "Integrate each setpoint's error, for zero steady-state error.",
                    (b, text) -> b.integral(Typed.truth(text)),
                    r -> r.integral() ? "true" : ""),
            new Flag(
                    "track",
                    "NAMES",
                    "The outputs that get setpoints (default: the first that can follow one).",
                    (b, text) -> b.track(Typed.names(text)),
                    r -> Typed.join(r.track())),
            new Flag(
                    "poles",
                    "LIST",
                    "The closed loop's poles: s-plane, or z-plane for a plant with dt. With fewer poles than states, state feedback moves the slowest modes.",
                    (b, text) -> b.poles(Typed.complexList(text)),
                    r -> Typed.exact(r.poles())),
            new Flag(
                    "poles-by-input",
                    "LIST;LIST",
                    "The poles, as the share that each input in turn places.",
                    (b, text) -> b.polesByInput(TypedGroups.complexLists(text)),
                    r -> r.polesByInput().stream().map(Typed::exact).collect(Collectors.joining(";"))),
            new Flag(
                    "jordan",
                    "0:2,2",
                    "Repeated poles, each with the sizes of its Jordan blocks; join several with \";\".",
                    (b, text) -> b.jordan(TypedGroups.jordan(text)),
                    r -> TypedGroups.ofJordan(r.jordan())),
            new Flag(
                    "eigenvectors",
                    "FILE",
                    "A JSON list with a wanted eigenvector for each pole; null is a free entry.",
                    (b, text) -> b.eigenvectors(TypedGroups.vectors(text)),
                    r -> TypedGroups.ofVectors(r.eigenvectors())),
            new Flag(
                    "stabilize",
                    "",
                    "Make every mode decay, with a modest gain.",
                    (b, text) -> {
                        if (Typed.truth(text) && b.build().decay().isEmpty()) {
                            b.decay(0);
                        }
                    },
                    r -> ""),
            new Flag(
                    "decay",
                    "RATE",
                    "Make every mode decay at least this fast, in 1/s.",
                    (b, text) -> b.decay(Typed.number(text)),
                    r -> optional(r.decay())),
            new Flag(
                    "damping",
                    "RATIO",
                    "Give every mode at least this damping ratio.",
                    (b, text) -> b.damping(Typed.number(text)),
                    r -> optional(r.damping())),
            new Flag(
                    "lqr",
                    "",
                    "Minimise x'Qx + u'Ru. With output feedback this is LQG.",
                    (b, text) -> b.lqr(Typed.truth(text)),
                    r -> r.lqr() ? "true" : ""),
            new Flag(
                    "Q",
                    "5,4,1",
                    "The weight on the states: one number, a diagonal, or rows joined by \";\" (default: 1).",
                    (b, text) -> b.q(TypedGroups.matrix(text)),
                    r -> TypedGroups.ofMatrix(r.q())),
            new Flag(
                    "R",
                    "1",
                    "The weight on the inputs (default: 1).",
                    (b, text) -> b.r(TypedGroups.matrix(text)),
                    r -> TypedGroups.ofMatrix(r.r())),
            new Flag(
                    "reduce",
                    "ORDER",
                    "Design the regulator on this many dominant modes.",
                    (b, text) -> b.reduce(Typed.integer(text)),
                    r -> Typed.join(r.reduce().stream().boxed().toList())),
            new Flag(
                    "observer",
                    "full|reduced",
                    "Use state feedback behind an observer.",
                    (b, text) -> b.observer(Typed.choice(text, DesignRequest.Observer.class)),
                    r -> r.observer().map(Typed::name).orElse("")),
            new Flag(
                    "observer-poles",
                    "LIST",
                    "The observer's poles (default: faster than --poles).",
                    (b, text) -> b.observerPoles(Typed.complexList(text)),
                    r -> Typed.exact(r.observerPoles())),
            new Flag(
                    "W",
                    "1",
                    "A Kalman filter's process noise, on the states (default: BB' and a little on each state).",
                    (b, text) -> b.processNoise(TypedGroups.matrix(text)),
                    r -> TypedGroups.ofMatrix(r.processNoise())),
            new Flag(
                    "V",
                    "1",
                    "Its sensor noise (default: 1).",
                    (b, text) -> b.sensorNoise(TypedGroups.matrix(text)),
                    r -> TypedGroups.ofMatrix(r.sensorNoise())),
            new Flag(
                    "objective",
                    "robust|gain",
                    "Spend spare freedom on insensitive poles (the default) or on a small gain.",
                    (b, text) -> b.objective(Typed.choice(text, DesignRequest.Objective.class)),
                    r -> Typed.name(r.objective())),
            new Flag(
                    "rate",
                    "HZ",
                    "Design for a loop sampled at this rate.",
                    (b, text) -> b.rate(Typed.number(text)),
                    r -> optional(r.rate())),
            new Flag(
                    "delay",
                    "PERIODS",
                    "From sample to command, 0 to 4 (default: 1 with --rate, 0 for a plant with dt).",
                    (b, text) -> b.delay(Typed.integer(text)),
                    r -> Typed.join(r.delay().stream().boxed().toList())),
            new Flag(
                    "tolerance",
                    "ERROR",
                    "The largest relative pole error (default: 1e-3).",
                    (b, text) -> b.tolerance(Typed.number(text)),
                    r -> String.valueOf(r.tolerance())),
            new Flag(
                    "seed",
                    "N",
                    "The seed of a search (default: 1).",
                    (b, text) -> b.seed(Typed.integer(text)),
                    r -> String.valueOf(r.seed())),
            new Flag(
                    "time-limit",
                    "SECONDS",
                    "When a search gives up (default: 25).",
                    (b, text) -> b.timeLimit(Typed.number(text)),
                    r -> ""));

    private RequestFlags() {}

    public static List<Flag> all() {
        return FLAGS;
    }

    public static List<String> names() {
        return FLAGS.stream().map(Flag::name).toList();
    }

    /** Sets the flag of this name, without its dashes, from the text that a user typed. */
    public static void read(String name, String text, DesignRequest.Builder request) {
        Flag flag = FLAGS.stream()
                .filter(each -> each.name.equals(name))
                .findAny()
                .orElseThrow(() ->
                        new BadInputException("\"" + name + "\" is not a flag; " + Text.suggestion(name, names())));
        try {
            flag.read.accept(request, text.strip());
        } catch (BadInputException e) {
            throw new BadInputException(name + ": " + e.getMessage(), e);
        }
    }

    /** Returns the flags that repeat a request. */
    static Map<String, String> write(DesignRequest request) {
        Map<String, String> flags = new LinkedHashMap<>();
        FLAGS.forEach(flag -> flags.put(flag.name, flag.write.apply(request)));
        flags.values().removeIf(String::isEmpty);
        return flags;
    }

    private static String optional(OptionalDouble value) {
        return Typed.join(value.stream().boxed().toList());
    }
}
