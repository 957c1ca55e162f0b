package dev.eigenloop.synth.internal.plant.selection;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.plant.lti.LinearModel;
import dev.eigenloop.synth.internal.plant.script.ModelProperties;
import dev.eigenloop.synth.internal.plant.script.Traced;
import dev.eigenloop.synth.internal.plant.script.Value;
import dev.eigenloop.synth.internal.plant.script.Workspace;
import dev.eigenloop.synth.model.ModelChoice;
import dev.eigenloop.synth.model.Plant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The model that was taken from a script or a workspace.
 *
 * @param note says which variables that was, and in which time base
 */
public record Selection(Value.Model model, String note) {
    /** Finds the plant, or refuses with the cause and the flag that settles it. Messages call the file {@code source}. */
    public static Selection plant(Workspace workspace, ModelChoice choice, String source) {
        return of(
                workspace,
                choice,
                source,
                (assignments, candidates) -> new Elimination(assignments, candidates).plants());
    }

    /** Finds the one model of a file, or else its one controller. */
    public static Selection controller(Workspace workspace, ModelChoice choice, String source) {
        return of(workspace, choice, source, (assignments, candidates) -> {
            List<Candidate> current = candidates.all.stream()
                    .filter(each -> each.kind() == Candidate.Kind.OBJECT
                            && assignments.isCurrent(each.model())
                            && !each.name().matches("[sz]"))
                    .toList();
            List<Candidate> named = current.stream().filter(Roles::isController).toList();
            return !named.isEmpty()
                    ? named
                    : !current.isEmpty() ? current : new Elimination(assignments, candidates).plants();
        });
    }

    /** Tells whether these are the variables of an exported law, whose F, G and H would pass for a plant's. */
    public static boolean isExportedLaw(Workspace workspace) {
        return workspace
                .variables()
                .keySet()
                .containsAll(List.of("K", "H", "F", "G", "E", "M", "L", "N", "Ts", "delay"));
    }

    /** Returns it as a plant, with the names and units that the model has for its signals. */
    public Plant asPlant(String name, String source) {
        try {
            Plant plant = model.system().realised().plant().withName(name);
            List<Signal> states = labelled(plant.states(), "state");
            try {
                return plant.withSignals(
                        states,
                        labelled(plant.inputs(), "input"),
                        plant.hasOutputs() ? labelled(plant.outputs(), "output") : states);
            } catch (BadInputException namesClash) {
                return plant;
            }
        } catch (BadInputException e) {
            throw new BadInputException(source + ": " + e.getMessage(), e);
        }
    }

    private List<Signal> labelled(List<Signal> signals, String role) {
        List<String> names = ModelProperties.texts(model, role + "name", signals.size());
        List<String> units = ModelProperties.texts(model, role + "unit", signals.size());
        return Dense.range(0, signals.size()).stream()
                .map(i -> {
                    Signal own = signals.get(i);
                    return new Signal(
                            names.isEmpty() || names.get(i).isBlank()
                                    ? own.name()
                                    : names.get(i).strip().replaceAll("[=\\p{Cntrl}]", " "),
                            units.isEmpty() ? "" : units.get(i),
                            0,
                            own.min(),
                            own.max(),
                            own.maxRate(),
                            0,
                            own.stuckAfter());
                })
                .toList();
    }

    private static Selection of(
            Workspace workspace,
            ModelChoice choice,
            String source,
            BiFunction<Assignments, Candidates, List<Candidate>> rule) {
        if (choice.name().isEmpty() && isExportedLaw(workspace)) {
            throw new BadInputException(
                    source
                            + " is a law that \"eigenloop design\" exported, not a model; its controller file is the .json beside it");
        }
        Assignments assignments;
        Candidate chosen;
        ModelFlag flag;
        try {
            Candidates candidates = Candidates.of(workspace);
            assignments = candidates.assignments;
            flag = new ModelFlag(assignments, candidates);
            chosen = choice.name()
                    .map(flag::model)
                    .orElseGet(() ->
                            only(rule.apply(candidates.assignments, candidates), candidates.assignments, candidates));
        } catch (BadInputException e) {
            throw new BadInputException(source + ": " + e.getMessage(), e);
        }
        String what = listed(chosen.variables());
        if (chosen.model().value() instanceof Value.Unknown unknown) {
            throw new BadInputException(place(source, unknown.line()) + ": " + unknown.reason()
                    + (unknown.line() > 0 && unknown.line() != chosen.line()
                            ? "; " + chosen.name() + ", on line " + chosen.line() + ", depends on that"
                            : "")
                    + flag.beforeUnknown(chosen)
                            .map(text -> "; --model " + text + " takes what was known before")
                            .orElse(""));
        }
        try {
            return timed(chosen, assignments, choice, "took " + what + " from " + place(source, chosen.line()));
        } catch (BadInputException e) {
            throw new BadInputException(
                    place(source, chosen.line()) + ": the model is " + what + ", and " + e.getMessage(), e);
        }
    }

    private static Selection timed(Candidate chosen, Assignments assignments, ModelChoice choice, String note) {
        Value.Model model = (Value.Model) chosen.model().value();
        double period = model.system().period();
        String aside = "";
        if (chosen.kind() == Candidate.Kind.OBJECT
                && period != LinearModel.UNSPECIFIED
                && choice.discrete()
                        .filter(discrete -> discrete != (model.system().period() > 0))
                        .isPresent()) {
            if (period > 0 || choice.period().isEmpty()) {
                throw new BadInputException("it says itself that it is "
                        + (period > 0 ? "discrete" : "continuous; --rate samples it") + "; --model picks another");
            }
        }
        if (choice.period().isPresent()) {
            period = choice.period().getAsDouble();
        } else if (chosen.kind() != Candidate.Kind.OBJECT) {
            PeriodRule rule = new PeriodRule(assignments, chosen);
            Optional<Traced> variable = rule.period(choice.discrete());
            period = variable.map(found -> found.value().scalar(found.name())).orElse(0.0);
            aside = variable.map(found -> ", from " + found.name())
                    .or(() -> rule.namesake().map(name -> "; " + name + " is not taken for its period"))
                    .orElse("");
        }
        if (!(period >= 0 && Double.isFinite(period))) {
            throw new BadInputException("it is discrete, but its period is not specified; give --period SECONDS");
        }
        return new Selection(
                new Value.Model(model.system().withPeriod(period), model.properties()),
                note
                        + (period == 0
                                ? ", in continuous time"
                                : ", in discrete time with a period of " + Text.number(period) + " s")
                        + aside);
    }

    private static Candidate only(List<Candidate> found, Assignments assignments, Candidates candidates) {
        if (found.size() == 1) {
            return found.get(0);
        }
        if (!found.isEmpty()) {
            throw several(found, candidates);
        }
        Optional<Candidate> unreadable =
                candidates.all.stream().filter(each -> each.system().isEmpty()).findFirst();
        Optional<Traced> a = Stream.of("A", "a")
                .map(assignments.last::get)
                .filter(Objects::nonNull)
                .filter(each -> each.value() instanceof Value.Unknown)
                .findFirst();
        if (candidates.all.isEmpty() && a.isPresent()) {
            return Candidates.ofMatrices(
                    Candidate.Kind.NAMED, List.of(a.get(), a.get()), assignments.line(a.get()), Set.of());
        }
        return unreadable
                .filter(each -> candidates.all.stream()
                        .allMatch(other -> other.system()
                                .map(system -> system.order() == 0)
                                .orElse(true)))
                .orElseThrow(() -> new BadInputException(
                        candidates.all.isEmpty()
                                ? "it needs the matrices A and B, num and den, or an ss, tf or zpk object; it has "
                                        + (assignments.last.isEmpty()
                                                ? "nothing"
                                                : assignments.last.keySet().stream()
                                                        .limit(12)
                                                        .collect(Collectors.joining(", ")))
                                        + "; give --model A,B,C or --model NUM,DEN with its own names, or an expression of tf or ss"
                                : "it holds only what seem to be controllers, closed loops or gains ("
                                        + new ModelFlag(assignments, candidates).listed(candidates.all)
                                        + "); pick one with --model"));
    }

    /** Names the rivals, and what is made of them, since the plant is often that. */
    private static BadInputException several(List<Candidate> rivals, Candidates candidates) {
        ModelFlag flag = new ModelFlag(candidates.assignments, candidates);
        List<Candidate> others = new Elimination(candidates.assignments, candidates).alternativesTo(rivals);
        return new BadInputException("it holds several different models (" + flag.listed(rivals)
                + "); pick one with --model, which also takes an expression such as \"G1*G2\" or \"sys{2}\""
                + rivals.stream()
                        .filter(each -> rivals.stream().anyMatch(each::isMadeAgainAs))
                        .findFirst()
                        .map(each -> "; line " + each.line() + " makes several of " + each.name()
                                + ", and --model takes the last")
                        .orElse("")
                + (others.isEmpty() ? "" : "; it also has " + flag.listed(others)));
    }

    private static String listed(List<String> names) {
        return names.size() == 1
                ? names.get(0)
                : String.join(", ", names.subList(0, names.size() - 1)) + " and " + names.get(names.size() - 1);
    }

    private static String place(String source, int line) {
        return line > 0 ? source + ":" + line : source;
    }
}
