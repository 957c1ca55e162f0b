package dev.eigenloop.synth.internal.plant.selection;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.synth.internal.numerics.linalg.Lapack;
import dev.eigenloop.synth.internal.plant.script.Numbers;
import dev.eigenloop.synth.internal.plant.script.Origin;
import dev.eigenloop.synth.internal.plant.script.Traced;
import dev.eigenloop.synth.internal.plant.script.Value;
import dev.eigenloop.synth.model.Complex;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Decides whether bare matrices or polynomials are discrete. A Ts beside them is often a period for later, or a settling time. */
final class PeriodRule {
    private static final Pattern PERIOD = Pattern.compile("(?i)ts|dt|tsam|t_s");

    /** These count only where the model is computed from them, or is known to be discrete. */
    private static final Pattern MAYBE_PERIOD = Pattern.compile("(?i)t|h|t[a0ed]|delta_?t|.*(sampl|period).*");

    private final Assignments assignments;
    private final Candidate candidate;
    private final Map<String, Traced> scope;
    private final Set<Origin> lineage;

    PeriodRule(Assignments assignments, Candidate candidate) {
        this.assignments = assignments;
        this.candidate = candidate;
        scope = assignments.within(Assignments.scope(candidate.name()));
        lineage = candidate.model().origin().lineage();
    }

    /** Returns the variable that is the period; none if the model is continuous. */
    Optional<Traced> period(Optional<Boolean> discrete) {
        List<Traced> named = variables(PERIOD);
        List<Traced> ingredients = Stream.concat(named.stream(), variables(MAYBE_PERIOD).stream())
                .filter(each -> lineage.contains(each.origin()))
                .toList();
        if (!discrete.orElseGet(() -> isDiscrete(named, ingredients))) {
            return Optional.empty();
        }
        List<Traced> periods =
                !named.isEmpty() ? named : !ingredients.isEmpty() ? ingredients : variables(MAYBE_PERIOD);
        if (periods.stream().map(Traced::value).distinct().count() != 1) {
            throw new BadInputException("it is discrete, but "
                    + (periods.isEmpty()
                            ? "no variable gives its period"
                            : periods.stream().map(Traced::name).collect(Collectors.joining(" and "))
                                    + " give different periods")
                    + "; give --period SECONDS");
        }
        return Optional.of(periods.get(0));
    }

    /** Returns a variable that has the name of a period, if there is one. */
    Optional<String> namesake() {
        return variables(PERIOD).stream().map(Traced::name).findFirst();
    }

    private boolean isDiscrete(List<Traced> named, List<Traced> ingredients) {
        boolean usedSo = candidate.uses().contains(Candidate.Use.DISCRETE);
        if (usedSo && candidate.uses().contains(Candidate.Use.CONTINUOUS)) {
            throw open("it is used both as a continuous model and as a discrete one");
        }
        if (usedSo || candidate.uses().contains(Candidate.Use.CONTINUOUS)) {
            return usedSo;
        }
        List<Origin> factors = assignments.all.stream()
                .flatMap(event -> iteratedBy(event.result().origin()).stream())
                .toList();
        if (factors.contains(candidate.dynamics())) {
            return true;
        }
        if (factors.stream()
                .anyMatch(factor -> factor.step.equals("-") && factor.parents.equals(List.of(candidate.dynamics())))) {
            throw new BadInputException(
                    candidate.name()
                            + " is used as the coefficient of a difference equation, with a minus sign; give the plant as --model \"tf(NUM, DEN, PERIOD)\"");
        }
        if (named.stream().anyMatch(this::scalesDynamics)) {
            return false;
        }
        List<Complex> poles =
                Lapack.eigenvalues(candidate.system().orElseThrow().realised().a());
        double radius = poles.stream().mapToDouble(Complex::abs).max().orElse(0);
        double least = poles.stream().mapToDouble(Complex::re).min().orElse(0);
        double most = poles.stream().mapToDouble(Complex::re).max().orElse(0);
        // Sampling puts poles near z = 1 and to the right of 0, and none to the left of -1.
        boolean looksSampled = most > 0.3 && (radius <= 1 + 1e-6 || (least > -1e-6 && radius <= 2));
        boolean looksContinuous = least < -1 - 1e-6 || (radius > 2 && least <= 0);
        if (candidate.uses().contains(Candidate.Use.ROOT_LOCUS)) {
            return looksSampled && !named.isEmpty();
        }
        if (named.isEmpty() && ingredients.isEmpty()) {
            if (!looksContinuous && String.join(",", candidate.variables()).matches("(G,H|Phi,Gam(ma)?)(,.*)?")) {
                throw new BadInputException(
                        "their names are those of a sampled plant, but nothing gives a period; give --period SECONDS, or --continuous");
            }
            if (poles.size() > 1
                    && most > 0.3
                    && least > 0
                    && (radius <= 1 + 1e-6
                            || poles.stream()
                                    .allMatch(pole -> pole.minus(Complex.ONE).abs() < 0.3))) {
                throw new BadInputException(
                        "its poles are those of a sampled plant, but nothing gives a period; give --period SECONDS, or --continuous");
            }
            return false;
        }
        if (looksSampled || named.isEmpty()) {
            return looksSampled;
        }
        if (assignments.holdsOnlyAModel(Assignments.scope(candidate.name()))) {
            if (least >= -1 - 1e-6) {
                return true;
            }
        } else if (looksContinuous
                || (ingredients.isEmpty()
                        && most <= 1e-9 * radius
                        && candidate.dynamics().lineage().stream()
                                .filter(step -> !step.name.isEmpty())
                                .anyMatch(step -> !step.name.equals(candidate.dynamics().name)))) {
            // A discrete model that is computed from parameters would have been computed from its period too.
            return false;
        }
        throw open(named.get(0).name() + " may be its period, or may be there for later");
    }

    /** Tells whether the script multiplies A by a period, as I + Ts A and expm(A Ts) do to sample it. */
    private boolean scalesDynamics(Traced period) {
        return candidate.states().isPresent()
                && assignments.workspace.events().stream()
                        .filter(event -> event.isCall() && event.name().equals("*"))
                        .anyMatch(product -> product.result()
                                .origin()
                                .parents
                                .containsAll(List.of(period.origin(), candidate.dynamics())));
    }

    /** Returns the A of an assignment such as x = A x + B u, or x(:, k + 1) = A x(:, k) + B u. */
    private static Optional<Origin> iteratedBy(Origin assigned) {
        Origin value = assigned.parents.isEmpty() ? assigned : assigned.parents.get(0);
        Origin term = value.step.equals("()=") && value.parents.size() > 1 ? value.parents.get(1) : value;
        while (term.step.matches("[-+]") && term.parents.size() == 2) {
            term = term.parents.get(0);
        }
        if (!term.step.equals("*")) {
            return Optional.empty();
        }
        Origin state = term.parents.get(1);
        return (state.step.equals("()") ? state.parents.get(0) : state).name.equals(assigned.name)
                ? Optional.of(term.parents.get(0))
                : Optional.empty();
    }

    private List<Traced> variables(Pattern name) {
        return scope.entrySet().stream()
                .filter(each -> name.matcher(each.getKey()).matches())
                .map(Map.Entry::getValue)
                .filter(each -> each.value() instanceof Numbers numbers
                        ? numbers.count() == 1 && numbers.re().get(0, 0) != 0
                        : each.value() instanceof Value.Unknown && name.equals(PERIOD))
                .toList();
    }

    private static BadInputException open(String reason) {
        return new BadInputException(reason + "; give --continuous or --discrete");
    }
}
