package dev.eigenloop.synth.internal.plant.selection;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.synth.internal.plant.script.Numbers;
import dev.eigenloop.synth.internal.plant.script.Script;
import dev.eigenloop.synth.internal.plant.script.Traced;
import dev.eigenloop.synth.internal.plant.script.Value;
import dev.eigenloop.synth.internal.plant.script.Workspace;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What --model takes: finds the model that its text names, and writes the text that names a model. */
final class ModelFlag {
    static final int MOST_LISTED = 8;

    private final Assignments assignments;
    private final Candidates candidates;

    ModelFlag(Assignments assignments, Candidates candidates) {
        this.assignments = assignments;
        this.candidates = candidates;
    }

    Candidate model(String flag) {
        List<Candidate> matching = matching(flag);
        if (!matching.isEmpty()) {
            Candidate last = last(matching);
            return last.with(
                    usesOf(matching.stream().filter(each -> each.dynamics().equals(last.dynamics()))));
        }
        if (flag.chars().anyMatch(sign -> "({[*/+-^".indexOf(sign) >= 0)) {
            return ofExpression(flag);
        }
        List<String> names = Stream.of(flag.split(",")).map(String::strip).toList();
        if (names.size() > 1 && names.size() <= 5) {
            return ofParts(names);
        }
        return variable(flag)
                .flatMap(a -> BareMatrices.partners(a.name(), 1).stream()
                        .flatMap(name -> (assignments.isCurrent(a) ? variable(name) : assignments.beside(a, name, true))
                                .stream())
                        .findFirst()
                        .map(b -> Candidates.ofMatrices(
                                Candidate.Kind.NAMED,
                                new BareMatrices(
                                                assignments,
                                                a,
                                                b,
                                                assignments.isCurrent(a) ? Integer.MAX_VALUE : assignments.until(a) - 1)
                                        .parts(),
                                assignments.line(a),
                                Set.of())))
                .orElseThrow(() -> missing(
                        flag,
                        candidates.all.stream().map(Candidate::name).distinct().toList()));
    }

    /** Lists what --model would take for each. */
    String listed(List<Candidate> some) {
        List<String> flags =
                some.stream().map(each -> text(each, some)).distinct().toList();
        return String.join(", ", flags.subList(0, Math.min(MOST_LISTED, flags.size())))
                + (flags.size() > MOST_LISTED ? " and more" : "");
    }

    /** Returns the text that takes a model as it was before the script made it unknown, if it was known once. */
    Optional<String> beforeUnknown(Candidate unknown) {
        Optional<Workspace.Event> known = assignments.all.stream()
                .filter(event -> event.name().equals(unknown.name())
                        && event.line() < unknown.line()
                        && (unknown.kind() == Candidate.Kind.OBJECT
                                ? event.result().value() instanceof Value.Model
                                : event.result().value() instanceof Numbers a && a.rows() == a.columns()))
                .reduce((earlier, later) -> later);
        if (known.isEmpty() || unknown.kind() == Candidate.Kind.OBJECT) {
            return known.map(event -> event.name() + ":" + event.line());
        }
        return assignments
                .beside(known.get().result(), unknown.variables().get(1), true)
                .filter(b -> b.value() instanceof Numbers)
                .map(b -> new BareMatrices(assignments, known.get().result(), b, unknown.line())
                        .parts().stream()
                                .takeWhile(part -> !part.name().isEmpty() && part.value() instanceof Numbers)
                                .map(part ->
                                        part.name() + (assignments.isCurrent(part) ? "" : ":" + assignments.line(part)))
                                .collect(Collectors.joining(",")));
    }

    /** The line is needed where the name alone would take a later model. */
    private String text(Candidate model, List<Candidate> beside) {
        boolean isShared =
                beside.stream().anyMatch(other -> other.name().equals(model.name()) && other.line() != model.line());
        Candidate last = last(matching(model.name()));
        return isShared || (last.line() != model.line() && !last.dynamics().equals(model.dynamics()))
                ? model.name() + ":" + model.line()
                : model.variables().size() > 1 ? model.name().replaceFirst("\\.[Aa]$", "") : model.name();
    }

    private List<Candidate> matching(String flag) {
        return candidates.all.stream()
                .filter(each -> List.of(
                                each.name(),
                                each.name() + ":" + each.line(),
                                Assignments.scope(each.name()).replaceFirst("\\.$", ""))
                        .contains(flag))
                .toList();
    }

    private Candidate ofExpression(String expression) {
        Traced model = Script.evaluate(expression, assignments.workspace);
        if (!(model.value() instanceof Value.Model)) {
            throw new BadInputException("--model \"" + expression + "\" gives no model; make one with tf or ss");
        }
        return new Candidate(Candidate.Kind.OBJECT, List.of(expression), 0, model, model.origin(), Set.of());
    }

    private Candidate ofParts(List<String> names) {
        List<Traced> parts = names.stream()
                .map(name -> variable(name).orElseThrow(() -> missing(name, assignments.last.keySet())))
                .toList();
        Set<Candidate.Use> uses = usesOf(candidates.all.stream()
                .filter(each -> parts.stream().anyMatch(part -> part.origin().equals(each.dynamics()))));
        boolean isPolynomial = names.size() == 2
                && parts.get(1).value() instanceof Numbers below
                && below.rows() == 1
                && below.columns() > 1
                && parts.get(0).value() instanceof Numbers above
                && above.rows() == 1
                && (above.columns() > 1 || !names.get(0).matches("(?i)a.*"));
        return isPolynomial
                ? Candidates.ofPolynomials(
                        Candidate.Kind.NAMED, parts.get(0), parts.get(1), assignments.line(parts.get(1)), uses)
                : Candidates.ofMatrices(Candidate.Kind.NAMED, parts, assignments.line(parts.get(0)), uses);
    }

    /** Returns a variable as it is at the end, or with "A:12" as line 12 left it. */
    private Optional<Traced> variable(String name) {
        return Optional.ofNullable(assignments.last.get(name))
                .or(() -> assignments.all.stream()
                        .filter(event -> name.equals(event.name() + ":" + event.line()))
                        .map(Workspace.Event::result)
                        .reduce((earlier, later) -> later));
    }

    private static Candidate last(List<Candidate> some) {
        return some.stream()
                .reduce((earlier, later) ->
                        later.line() < earlier.line() || isSameAtTheEnd(later, earlier) ? earlier : later)
                .orElseThrow();
    }

    /** The C that stands at the end of a script says less than the one that stood when A and B were used. */
    private static boolean isSameAtTheEnd(Candidate named, Candidate used) {
        return named.kind() == Candidate.Kind.NAMED
                && named.dynamics().equals(used.dynamics())
                && named.variables().equals(used.variables());
    }

    private static Set<Candidate.Use> usesOf(Stream<Candidate> some) {
        return some.flatMap(each -> each.uses().stream()).collect(Collectors.toSet());
    }

    private static BadInputException missing(String name, Collection<String> known) {
        return new BadInputException(
                "--model names \"" + name + "\", which is no model here; " + Text.suggestion(name, known));
    }
}
