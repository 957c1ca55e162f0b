package dev.eigenloop.synth.internal.plant.selection;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.synth.internal.plant.script.ModelFunctions;
import dev.eigenloop.synth.internal.plant.script.Numbers;
import dev.eigenloop.synth.internal.plant.script.Origin;
import dev.eigenloop.synth.internal.plant.script.Traced;
import dev.eigenloop.synth.internal.plant.script.Value;
import dev.eigenloop.synth.internal.plant.script.Workspace;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Collects all that may be the plant: objects, matrices and polynomials that are used as a model, and those that are named as one. */
final class Candidates {
    private static final int MOST = 300;
    private static final Set<String> CONTINUOUS =
            words("lqr lqrd care icare c2d c2dm step impulse initial lsim bode nyquist margin");
    private static final Set<String> DISCRETE = words("dlqr dare idare dstep dimpulse dinitial dlsim dbode d2c d2cm");
    private static final Set<String> DESIGN = words(
            "lqr lqrd lqi lqry dlqr care icare dare idare place acker pidtune pidTuner pidtool sisotool rltool controlSystemDesigner mpc mixsyn augw loopsyn ncfsyn");
    private static final Set<String> OF_PAIRS = words("lqr lqrd dlqr care icare dare idare place acker ctrb c2d d2c");
    private static final Set<String> OF_FOUR = words(
            "step impulse initial lsim bode nyquist rlocus margin c2dm d2cm dstep dimpulse dinitial dlsim dbode ss2tf ss2zp");
    private static final Set<String> OF_POLYNOMIALS =
            words("step impulse lsim bode nyquist rlocus margin c2dm dstep dimpulse dlsim dbode");

    final List<Candidate> all = new ArrayList<>();

    /** The steps that work out A - B K, A - L C, the denominator of a loop, or the weight of a design. */
    final Set<Origin> closings = new HashSet<>();

    final Assignments assignments;

    private final Map<Origin, Workspace.Event> calls = new HashMap<>();

    private Candidates(Assignments assignments) {
        this.assignments = assignments;
        List<Workspace.Event> events = assignments.workspace.events().stream()
                .filter(Workspace.Event::isCall)
                .toList();
        events.forEach(event -> calls.put(event.result().origin(), event));
        assignments.all.stream()
                .filter(event -> !wasDoneWithBeforeLoad(event.result().origin()))
                .forEach(event -> addObject(event.name(), event.line(), event.result()));
        events.forEach(this::addUse);
        NamedPolynomials polynomials = new NamedPolynomials(assignments);
        events.stream()
                .filter(call -> call.name().matches("hinfsyn|h2syn|musyn|dksyn")
                        && !call.arguments().isEmpty())
                .forEach(call -> dropWeighted(call.arguments().get(0)));
        addNamed(name -> name.equals("A") || name.equals("a"));
        if (all.stream()
                .allMatch(candidate -> candidate.kind() == Candidate.Kind.OBJECT && Roles.isController(candidate))) {
            addNamed(name -> name.matches("\\w*A\\w*|F|Phi"));
            // A G that is one number is gravity or a gain.
            addNamed(name -> name.equals("G")
                    && Optional.ofNullable(assignments.last.get(name))
                            .filter(g -> g.value() instanceof Numbers matrix && matrix.rows() > 1)
                            .isPresent());
            polynomials.models().forEach(this::add);
        } else if (all.stream()
                .allMatch(candidate -> candidate.kind() == Candidate.Kind.NAMED
                        && candidate.system().isEmpty())) {
            // The numbers of a symbolic A often get a name of their own.
            Set<Origin> open = all.stream().map(Candidate::dynamics).collect(Collectors.toSet());
            addNamed(name -> name.matches("A\\w+")
                    && Optional.ofNullable(assignments.last.get(name))
                            .filter(a -> a.value() instanceof Numbers
                                    && !Collections.disjoint(a.origin().lineage(), open))
                            .isPresent());
        }
        List.copyOf(all).stream()
                .filter(each ->
                        each.kind() == Candidate.Kind.NAMED && each.system().isPresent())
                .forEach(this::addEarlier);
        addBlocks(polynomials);
    }

    /** A script with no model of its own may have one in a function that it hands to a solver such as ode45. */
    static Candidates of(Workspace workspace) {
        Candidates own = new Candidates(new Assignments(workspace));
        return !own.all.isEmpty()
                ? own
                : workspace
                        .withHandlesCalled()
                        .map(more -> new Candidates(new Assignments(more)))
                        .filter(more ->
                                more.all.stream().anyMatch(each -> each.system().isPresent()))
                        .orElse(own);
    }

    /** Returns the steps that are calls of functions. */
    Set<Origin> calls() {
        return calls.keySet();
    }

    /** Returns a candidate of bare matrices: A and B, and then any of C, D and E. */
    static Candidate ofMatrices(Candidate.Kind kind, List<Traced> parts, int line, Set<Candidate.Use> uses) {
        List<String> names = Stream.concat(
                        parts.stream().limit(2).map(part -> part.name().isEmpty() ? "a matrix" : part.name()),
                        parts.stream().skip(2).map(Traced::name).filter(name -> !name.isEmpty()))
                .toList();
        return new Candidate(
                kind, names, line, BareMatrices.model(parts, line), parts.get(0).origin(), uses);
    }

    static Candidate ofPolynomials(Candidate.Kind kind, Traced above, Traced below, int line, Set<Candidate.Use> uses) {
        Value value;
        try {
            value = below.value() instanceof Value.Unknown
                    ? below.value()
                    : above.value() instanceof Value.Unknown
                            ? above.value()
                            : ModelFunctions.make("tf", List.of(above.value(), below.value()));
        } catch (BadInputException e) {
            value = new Value.Unknown(line, String.valueOf(e.getMessage()), true);
        }
        return new Candidate(
                kind,
                Stream.of(above, below)
                        .map(part -> part.name().isEmpty() ? "a polynomial" : part.name())
                        .toList(),
                line,
                new Traced(value, new Origin("tf", "", List.of(above.origin(), below.origin()))),
                below.origin(),
                uses);
    }

    private void addObject(String name, int line, Traced variable) {
        if (variable.value() instanceof Value.Model
                || (variable.value() instanceof Value.Unknown unknown && unknown.isModel())) {
            Origin made = variable.origin().computation();
            // A property that is set leaves the matrices what they were.
            while (made.step.equals("set")) {
                made = made.parents.get(0).computation();
            }
            int place = made.parents.size() < 2
                            || made.parents.get(0).computation().step.matches("ss|tf|zpk")
                    ? -1
                    : made.step.matches("d?ss") ? 0 : made.step.matches("tf|zpk") ? 1 : -1;
            add(new Candidate(
                    Candidate.Kind.OBJECT,
                    List.of(name),
                    line,
                    variable,
                    place < 0 ? variable.origin() : made.parents.get(place),
                    Set.of()));
        }
    }

    private void addUse(Workspace.Event call) {
        List<Traced> arguments = call.arguments();
        String function = call.name();
        Set<Candidate.Use> uses = new HashSet<>();
        Map.of(
                        Candidate.Use.CONTINUOUS,
                        CONTINUOUS,
                        Candidate.Use.DISCRETE,
                        DISCRETE,
                        Candidate.Use.DESIGN,
                        DESIGN,
                        Candidate.Use.ROOT_LOCUS,
                        Set.of("rlocus"))
                .forEach((use, functions) -> uses.addAll(functions.contains(function) ? Set.of(use) : Set.of()));
        if (function.equals("-") || function.equals("+")) {
            addClosing(call);
            return;
        }
        if (function.equals("*")) {
            return;
        }
        // A model that is made in a call, and never assigned, goes by a function's name.
        arguments.stream()
                .filter(argument -> argument.name().isEmpty())
                .forEach(argument -> addObject(
                        (argument.origin().step.matches("\\w+") ? argument.origin().step : function) + "(...)",
                        call.line(),
                        argument));
        if (!arguments.isEmpty() && DESIGN.contains(function)) {
            all.replaceAll(each -> each.model().origin().equals(arguments.get(0).origin())
                    ? each.with(Set.of(Candidate.Use.DESIGN))
                    : each);
        }
        if (arguments.size() < 2 || !isNumeric(arguments.get(0)) || !isNumeric(arguments.get(1))) {
            return;
        }
        if (OF_PAIRS.contains(function) && arePair(arguments.get(0), arguments.get(1))) {
            addPair(arguments.get(0), arguments.get(1), call.line(), uses);
        } else if (OF_FOUR.contains(function) && arguments.size() >= 4 && areFour(arguments)) {
            add(ofMatrices(Candidate.Kind.USED, arguments.subList(0, 4), call.line(), uses));
        } else if (OF_POLYNOMIALS.contains(function)
                && arguments.get(1).value() instanceof Numbers below
                && below.rows() == 1) {
            add(ofPolynomials(Candidate.Kind.USED, arguments.get(0), arguments.get(1), call.line(), uses));
        }
    }

    /** X - Y*Z closes a loop if Y is X's B, by its name or by a model that is made of the result; or if Z is X's C. */
    private void addClosing(Workspace.Event difference) {
        Traced x = difference.arguments().get(0);
        List<Traced> factors = new ArrayList<>(List.of(difference.arguments().get(1)));
        for (Workspace.Event product = calls.get(factors.get(0).origin());
                product != null && product.name().equals("*");
                product = calls.get(factors.get(0).origin())) {
            factors.remove(0);
            factors.addAll(0, product.arguments());
        }
        if (x.name().isEmpty() || factors.size() < 2 || !isNumeric(x)) {
            return;
        }
        Traced y = factors.get(0);
        Optional<Workspace.Event> made = calls.values().stream()
                .filter(call -> call.name().equals("ss")
                        && call.arguments().size() >= 4
                        && call.arguments()
                                .get(0)
                                .origin()
                                .computation()
                                .equals(difference.result().origin())
                        && call.arguments().get(1).origin().equals(y.origin()))
                .min(Comparator.comparingInt(Workspace.Event::line));
        // A + B*u, with a vector u, is no matrix of a loop.
        boolean isSquare =
                !(difference.result().value() instanceof Numbers result) || result.rows() == result.columns();
        if (isSquare
                && arePair(x, y)
                && (made.isPresent() || BareMatrices.partners(x.name(), 1).contains(y.name()))) {
            closings.add(difference.result().origin());
            if (made.isPresent() && !BareMatrices.partners(x.name(), 1).contains(y.name())) {
                add(ofMatrices(
                        Candidate.Kind.USED,
                        List.of(
                                x,
                                y,
                                made.get().arguments().get(2),
                                made.get().arguments().get(3)),
                        difference.line(),
                        Set.of(Candidate.Use.DESIGN)));
            } else {
                addPair(x, y, difference.line(), Set.of(Candidate.Use.DESIGN));
            }
        } else if (isSquare
                && x.name().startsWith("A")
                && BareMatrices.partners(x.name(), 2)
                        .contains(factors.get(factors.size() - 1).name())
                && !(factors.get(factors.size() - 1).value() instanceof Numbers last && last.count() == 1)) {
            closings.add(difference.result().origin());
        }
    }

    /** What goes into a robust synthesis has weights around the plant. If it is not worked out, the plant may still be. */
    private void dropWeighted(Traced weighted) {
        Set<Origin> lineage = weighted.origin().lineage();
        Predicate<Candidate> isPart = each -> each.system().isEmpty()
                && lineage.contains(each.model().origin())
                && (each.model().name().isEmpty() || each.model().name().equals(weighted.name()));
        if (all.stream().anyMatch(each -> !isPart.test(each) && Roles.rank(each) > Roles.ANY)) {
            all.removeIf(isPart);
            all.stream()
                    .filter(each -> Roles.rank(each) == Roles.ANY && each.name().matches("(?i)w.*"))
                    .forEach(weight -> closings.add(weight.model().origin()));
        }
    }

    private void addPair(Traced a, Traced b, int line, Set<Candidate.Use> uses) {
        add(ofMatrices(
                Candidate.Kind.USED,
                a.name().isEmpty() ? List.of(a, b) : new BareMatrices(assignments, a, b, line).parts(),
                a.name().isEmpty() ? line : assignments.line(a),
                uses));
    }

    private void addNamed(Predicate<String> isNameOfA) {
        assignments.last.forEach((path, a) -> {
            if (isNameOfA.test(path.substring(Assignments.scope(path).length()))) {
                boolean deliberate = assignments.holdsOnlyAModel(Assignments.scope(path));
                // Two numbers among others are more likely an area and a friction than a model.
                boolean isLikely =
                        deliberate || all.isEmpty() || (a.value() instanceof Numbers numbers && numbers.count() > 1);
                BareMatrices.partners(path, 1).stream()
                        .map(assignments.last::get)
                        .filter(Objects::nonNull)
                        .filter(b -> isLikely && (deliberate || arePair(a, b)))
                        .findFirst()
                        .ifPresent(b -> add(ofMatrices(
                                Candidate.Kind.NAMED,
                                new BareMatrices(assignments, a, b, Integer.MAX_VALUE).parts(),
                                assignments.line(a),
                                Set.of())));
            }
        });
    }

    /** An A or a denominator that was used and then written anew is a model too, as in a sheet of exercises or a sweep. */
    private void addEarlier(Candidate last) {
        boolean isA = last.states().isPresent();
        Set<Origin> lineage = last.dynamics().lineage();
        for (Workspace.Event event : assignments.all.stream()
                .filter(each -> each.name().equals(last.dynamics().name))
                .limit(MOST)
                .toList()) {
            Traced earlier = event.result();
            if (earlier.origin().wasRead()
                    && earlier.value() instanceof Numbers numbers
                    && numbers.count() > 1
                    && numbers.re().norm() > 0
                    && last.states()
                            .filter(states -> states.a().equals(numbers.re()))
                            .isEmpty()
                    && !lineage.contains(earlier.origin())
                    && all.stream().noneMatch(each -> each.dynamics().equals(earlier.origin()))) {
                assignments
                        .beside(earlier, last.variables().get(isA ? 1 : 0), isA)
                        .filter(other -> !isA || arePair(earlier, other))
                        .map(other -> isA
                                ? ofMatrices(
                                        Candidate.Kind.NAMED,
                                        new BareMatrices(assignments, earlier, other, assignments.until(earlier) - 1)
                                                .parts(),
                                        event.line(),
                                        Set.of())
                                : ofPolynomials(Candidate.Kind.NAMED, other, earlier, event.line(), Set.of()))
                        .ifPresent(this::add);
            }
        }
    }

    /** Finds the loops that were multiplied out by hand, and adds their blocks, which may be such loops themselves. */
    private void addBlocks(NamedPolynomials polynomials) {
        for (int i = 0; i < all.size(); i++) {
            Candidate whole = all.get(i);
            for (Candidate block : polynomials.blocksOfLoop(whole)) {
                closings.add(whole.dynamics());
                if (all.stream().noneMatch(each -> each.dynamics().equals(block.dynamics()))) {
                    add(block);
                }
            }
        }
    }

    private void add(Candidate candidate) {
        if (all.size() == MOST) {
            throw new BadInputException("it is past the limit of " + MOST + " models; keep only the plant");
        }
        all.add(candidate);
    }

    /** A load may replace any variable, but that is nothing to a model that the script uses only before it. */
    private static boolean wasDoneWithBeforeLoad(Origin variable) {
        Origin before = variable;
        while (!before.wasRead()
                && before.parents.size() == 1
                && before.parents.get(0).step.equals(Origin.MAYBE_LOADED)) {
            before = before.parents.get(0).parents.get(0);
        }
        return !before.equals(variable) && before.wasRead();
    }

    private static boolean isNumeric(Traced part) {
        return part.value() instanceof Numbers || (part.value() instanceof Value.Unknown unknown && !unknown.isModel());
    }

    /** In lsim(1, [1 2], u, t), the first two would also fit as an A and a B. */
    private static boolean areFour(List<Traced> arguments) {
        boolean mayBePolynomials = arguments.get(0).value() instanceof Numbers above
                && above.count() == 1
                && arguments.get(1).value() instanceof Numbers below
                && below.columns() > 1;
        return arePair(arguments.get(0), arguments.get(1))
                && (!mayBePolynomials
                        || (arguments.get(2).value() instanceof Numbers c
                                && c.count() == 1
                                && arguments.get(3).value() instanceof Numbers));
    }

    private static boolean arePair(Traced a, Traced b) {
        if (!(a.value() instanceof Numbers square)) {
            return isNumeric(a) && isNumeric(b);
        }
        return square.rows() == square.columns()
                && square.count() > 0
                && (b.value() instanceof Numbers drive
                        ? drive.rows() == square.rows() || (drive.rows() == 1 && drive.columns() == square.rows())
                        : isNumeric(b));
    }

    private static Set<String> words(String spaced) {
        return Set.of(spaced.split(" "));
    }
}
