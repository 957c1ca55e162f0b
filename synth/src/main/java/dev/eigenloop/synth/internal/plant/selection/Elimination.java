package dev.eigenloop.synth.internal.plant.selection;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.plant.lti.LinearModel;
import dev.eigenloop.synth.internal.plant.lti.StateModel;
import dev.eigenloop.synth.internal.plant.lti.TransferMatrix;
import dev.eigenloop.synth.internal.plant.script.Origin;
import dev.eigenloop.synth.internal.plant.script.Traced;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Narrows the candidates down to the plant. What comes of a design or of a closed loop goes, and what was made from another
 * candidate goes unless it takes that one's place. Names decide only among what is left.
 */
final class Elimination {
    private static final Pattern PERIOD = Pattern.compile("(?i)ts?|dt|h|t_s|tsam");

    private final Assignments assignments;
    private final Candidates candidates;
    private final Map<Origin, Set<Origin>> lineages = new HashMap<>();

    Elimination(Assignments assignments, Candidates candidates) {
        this.assignments = assignments;
        this.candidates = candidates;
    }

    /** Returns the plant; or none; or several, if that is left open. */
    List<Candidate> plants() {
        List<Candidate> open = withoutTwins(candidates.all.stream()
                .filter(each -> !isClosed(each) && hasDynamics(each) && !isWorkingCopy(each))
                .toList());
        List<Candidate> unreplaced = open.stream()
                .filter(each -> open.stream().noneMatch(other -> replaces(other, each)))
                .toList();
        List<Candidate> roots = unreplaced.stream()
                .filter(each -> open.stream().noneMatch(other -> stemsFrom(each, other, open)))
                .filter(each -> !isDiscarded(each))
                .toList();
        List<Candidate> unlike = withoutRepeats(merged(roots));
        List<Candidate> distinct = unlike.stream()
                .filter(each -> unlike.stream()
                        .noneMatch(other -> SameModel.isAugmented(other, each)
                                || (Roles.rank(each) < Roles.PLANT && SameModel.isUnityLoop(other, each))))
                .toList();
        List<Candidate> plants = distinct.stream()
                .filter(this::mayBePlant)
                .filter(each -> !Roles.isImproper(each) || Roles.rank(each) == Roles.PLANT)
                .toList();
        if (plants.isEmpty()) { // With no other model about, one that is named like a controller is the plant all the
            // same.
            Set<Origin> parts = distinct.stream()
                    .flatMap(each -> lineage(each.model().origin()).stream())
                    .collect(Collectors.toSet());
            return assignments.workspace.events().stream()
                                    .filter(event -> event.isCall()
                                            && event.name().matches("d?ss|tf|zpk")
                                            && event.arguments().size() > 1)
                                    .allMatch(event ->
                                            parts.contains(event.result().origin()))
                            && candidates.all.stream()
                                    .allMatch(each -> each.system().isPresent()
                                            || distinct.contains(each)
                                            || lineage(each.model().origin()).stream()
                                                    .anyMatch(step -> distinct.stream()
                                                            .anyMatch(root -> root.model()
                                                                    .origin()
                                                                    .equals(step))))
                    ? distinct
                    : List.of();
        }
        int top = plants.stream().mapToInt(Roles::rank).max().orElseThrow();
        List<Candidate> best =
                plants.stream().filter(each -> Roles.rank(each) == top).toList();
        Candidate plant = best.get(0);
        return best.size() == 1 && plants.stream().allMatch(other -> setsAside(plant, other))
                ? Stream.concat(Stream.of(plant), new Rivals(candidates, plant).among(distinct, madeOf(plant)))
                        .toList()
                : plants;
    }

    /** Returns the other models that may be meant: all with dynamics that hold no controller and are no closed loop. */
    List<Candidate> alternativesTo(List<Candidate> rivals) {
        return withoutTwins(candidates.all).stream()
                .filter(each -> each.system().isPresent() && hasDynamics(each) && mayBePlant(each))
                .filter(each -> assignments.last.containsKey(each.name())
                        || (each.kind() == Candidate.Kind.OBJECT && each.uses().contains(Candidate.Use.DESIGN)))
                .filter(each -> !Roles.isResultOfLoop(each)
                        && Collections.disjoint(lineage(each.model().origin()), candidates.closings))
                .filter(each -> rivals.stream().noneMatch(rival -> rival.is(each) || rival.isMadeAgainAs(each)))
                .filter(each ->
                        rivals.stream().limit(ModelFlag.MOST_LISTED).noneMatch(rival -> SameModel.covers(rival, each)))
                .limit(ModelFlag.MOST_LISTED + 1)
                .toList();
    }

    /** A better name or a design does not set a model aside by itself, since a file of exercises has several plants. */
    private boolean setsAside(Candidate plant, Candidate other) {
        return areConnected(plant, other)
                || (Roles.rank(other) == Roles.ANY
                        && (Roles.isLeadOrLag(other) || (Roles.rank(plant) == Roles.PLANT && isAccessory(other))));
    }

    /** A sensor, a weight or a reference has no loop to itself, and few write one in matrices. What has no name is an aside. */
    private boolean isAccessory(Candidate other) {
        return !other.model().origin().computation().step.matches("d?ss")
                && ((other.kind() == Candidate.Kind.OBJECT
                                && other.model().name().isEmpty())
                        || candidates.all.stream().noneMatch(loop -> isClosed(loop) && descends(loop, other)));
    }

    private List<Candidate> madeOf(Candidate plant) {
        return candidates.all.stream()
                .filter(each -> !each.model().name().isEmpty() && descends(each, plant) && mayBePlant(each))
                .toList();
    }

    /** A function that makes a model of whatever it is given says less than a design of the script's own. */
    private boolean isWorkingCopy(Candidate model) {
        Predicate<Candidate> isLocal = each -> !assignments.last.containsKey(each.name());
        return model.kind() == Candidate.Kind.OBJECT
                && isLocal.test(model)
                && candidates.all.stream().anyMatch(model::isMadeAgainAs)
                && candidates.all.stream()
                        .anyMatch(each -> !isLocal.test(each) && each.uses().contains(Candidate.Use.DESIGN));
    }

    private boolean mayBePlant(Candidate candidate) {
        return !Roles.isController(candidate) && !Roles.isNamedAsLoop(candidate) && !hasController(candidate);
    }

    /** Lets a variable that holds a model stand for the matrices that it was made of, and take over their uses. */
    private static List<Candidate> withoutTwins(List<Candidate> all) {
        BiPredicate<Candidate, Candidate> standsFor =
                (object, twin) -> !object.model().name().isEmpty()
                        && twin.model().name().isEmpty()
                        && object.dynamics().equals(twin.dynamics())
                        && (!twin.uses().contains(Candidate.Use.DESIGN)
                                || object.states()
                                        .map(StateModel::b)
                                        .equals(twin.states().map(StateModel::b)))
                        && (object.states().isPresent() || object.system().isEmpty());
        return all.stream()
                .filter(each -> all.stream().noneMatch(object -> standsFor.test(object, each)))
                .map(object -> object.with(Stream.concat(
                                Stream.of(object), all.stream().filter(twin -> standsFor.test(object, twin)))
                        .flatMap(each -> each.uses().stream())
                        .collect(Collectors.toSet())))
                .toList();
    }

    private boolean isClosed(Candidate candidate) {
        Set<Origin> lineage = lineage(candidate.model().origin());
        return lineage.stream()
                .anyMatch(step -> candidates.closings.contains(step)
                        || (Roles.designs(step)
                                && !step.equals(candidate.model().origin().computation()))
                        || (Roles.closesLoop(step) && !Roles.saysPlant(candidate)));
    }

    /** Leaves out gains, pure dead times, their approximations and the variable s. */
    private boolean hasDynamics(Candidate candidate) {
        return candidate
                .system()
                .map(system -> system.order() > 0 && !isPade(candidate.dynamics()))
                .orElse(!candidate.name().matches("[sz]"));
    }

    /** Tells whether something was made from another candidate's model or matrices. */
    private boolean descends(Candidate child, Candidate parent) {
        return !child.is(parent)
                && (lineage(child.model().origin()).contains(parent.model().origin())
                        || (!child.dynamics().equals(parent.dynamics())
                                && lineage(child.dynamics()).contains(parent.dynamics())));
    }

    /** Tells whether something was made from a candidate, and not by way of what took that one's place. */
    private boolean stemsFrom(Candidate child, Candidate parent, List<Candidate> open) {
        return descends(child, parent)
                && open.stream().noneMatch(heir -> (heir.is(child) || descends(child, heir)) && replaces(heir, parent));
    }

    /** Tells whether what was made from a candidate is the plant in its place. */
    private boolean replaces(Candidate child, Candidate parent) {
        if (onlyAddsDeadTime(child, parent) || onlyAddsPade(child, parent)) {
            return true;
        }
        if (!descends(child, parent) || Roles.isController(child) || hasController(child)) {
            return false;
        }
        if (parent.kind() == Candidate.Kind.NAMED) {
            return !isViewOf(child, parent);
        }
        if (child.kind() != Candidate.Kind.OBJECT || parent.kind() != Candidate.Kind.OBJECT) {
            return false;
        }
        String step = child.model().origin().computation().step;
        // What only takes another form of a model leaves the model as it was, if that form is not worked out.
        boolean isNew = child.system().isPresent()
                || !step.matches("c2d|minreal|pade|canon|balreal|ss2ss|prescale|absorbDelay");
        if (parent.model().name().isEmpty()) {
            return !child.model().name().isEmpty() && isNew;
        }
        if (child.name().equals(parent.name())) {
            return isNew && !dividesBySumWith(child, parent);
        }
        return (Roles.rank(child) > Roles.rank(parent)
                        && (Roles.saysPlant(child)
                                || (Roles.rank(child) == Roles.PLANT && Roles.rank(parent) == Roles.ANY))
                        && !step.matches("c2d|pade"))
                || isProductOfParts(child);
    }

    /** Tells whether a model is bare matrices sampled, transposed, in other states, or with states added. */
    private boolean isViewOf(Candidate child, Candidate parent) {
        if (lineage(child.dynamics()).stream()
                .anyMatch(step -> !lineage(parent.model().origin()).contains(step)
                        && (step.step.matches("expm|c2d|ss2tf|ss2zp")
                                || PERIOD.matcher(step.name).matches()))) {
            return true;
        }
        if (parent.states().isEmpty() || child.states().isEmpty()) {
            return parent.states().isPresent() && child.system().isPresent();
        }
        Matrix whole = child.states().get().a();
        Matrix part = parent.states().get().a();
        int n = part.rows();
        int more = whole.rows() - n;
        if (more != 0) {
            return more < 0
                    || whole.block(0, 0, n, n).equals(part)
                    || whole.block(more, more, n, n).equals(part);
        }
        // A similarity keeps the traces of A and its square.
        return !whole.equals(part)
                && Stream.of(1, 2)
                        .allMatch(power -> Math.abs(Dense.trace(power == 1 ? whole : whole.times(whole))
                                        - Dense.trace(power == 1 ? part : part.times(part)))
                                <= 1e-9 * Math.pow(part.norm(), power));
    }

    private static boolean onlyAddsDeadTime(Candidate child, Candidate parent) {
        return child.kind() == Candidate.Kind.OBJECT
                && child.system().isPresent()
                && parent.system().isPresent()
                && !child.system().equals(parent.system())
                && withoutDelays(child.system().get()).equals(parent.system().get());
    }

    /** Tells whether a model is another times the Pade approximation of a dead time. */
    private boolean onlyAddsPade(Candidate child, Candidate parent) {
        Origin product = child.model().origin().computation();
        return product.step.matches("\\*|series")
                && product.parents.contains(parent.model().origin())
                && candidates.all.stream()
                        .anyMatch(delay -> isPade(delay.dynamics())
                                && product.parents.contains(delay.model().origin()));
    }

    /** Tells whether this came out of pade. */
    private static boolean isPade(Origin denominator) {
        return denominator.computation().step.equals("pade");
    }

    /** Tells whether a model closes the loop of another, as G / (1 + G) does. */
    private boolean dividesBySumWith(Candidate child, Candidate parent) {
        Origin quotient = child.model().origin().computation();
        return quotient.step.equals("/")
                && quotient.parents.get(1).computation().step.equals("+")
                && lineage(quotient.parents.get(1)).contains(parent.model().origin());
    }

    private static LinearModel withoutDelays(LinearModel model) {
        return model instanceof StateModel states
                ? StateModel.of(states.a(), states.b(), states.c(), states.d(), states.period())
                : ((TransferMatrix) model).map(entry -> entry.delayed(-entry.delay()));
    }

    /** Tells whether this is a G that connects numbered parts, or parts with names of their own. */
    private boolean isProductOfParts(Candidate child) {
        List<Candidate> parts = candidates.all.stream()
                .filter(other -> other.kind() == Candidate.Kind.OBJECT && hasDynamics(other) && descends(child, other))
                .toList();
        return Roles.rank(child) >= Roles.USUAL
                && !child.name().matches(".*\\d")
                && parts.size() > 1
                && child.model().origin().computation().step.matches("\\*|\\+|series|parallel|\\[]")
                && parts.stream()
                        .allMatch(part -> Roles.rank(part) == Roles.ANY
                                || (Roles.rank(part) == Roles.USUAL
                                        && part.name().matches(".*\\d")));
    }

    private boolean hasController(Candidate candidate) {
        return candidates.all.stream()
                .anyMatch(other -> Roles.isController(other)
                        && other.system()
                                .map(system -> !(system instanceof TransferMatrix transfer && transfer.isGain()))
                                .orElse(true)
                        && !other.is(candidate)
                        && lineage(candidate.model().origin())
                                .contains(other.model().origin()));
    }

    /** A model that was assigned again before anything read it is gone, unless its name went to a loop. */
    private boolean isDiscarded(Candidate candidate) {
        Traced model = candidate.model();
        return candidate.kind() == Candidate.Kind.OBJECT
                && !model.name().isEmpty()
                && !model.name().equals("ans")
                && !model.origin().wasRead()
                && !assignments.isCurrent(model)
                && candidates.all.stream()
                        .noneMatch(later -> later.name().equals(candidate.name())
                                && assignments.isCurrent(later.model())
                                && hasController(later));
    }

    /** Keeps one of those that share an A, with all their uses: an object if there is one, and the B that a design took. */
    private List<Candidate> merged(List<Candidate> roots) {
        Map<Object, List<Candidate>> byDynamics = roots.stream()
                .collect(Collectors.groupingBy(
                        each -> each.states()
                                .<Object>map(StateModel::a)
                                .filter(a -> assignments.workspace.hasHistory())
                                .orElse(each.system().isPresent() ? each.model().origin() : each.dynamics()),
                        LinkedHashMap::new,
                        Collectors.toList()));
        return byDynamics.values().stream()
                .map(group -> {
                    Set<Matrix> designed = group.stream()
                            .filter(each -> each.uses().contains(Candidate.Use.DESIGN))
                            .flatMap(each -> each.states().stream())
                            .map(StateModel::b)
                            .collect(Collectors.toSet());
                    return Collections.min(
                                    group,
                                    Comparator.comparing((Candidate each) -> !designed.isEmpty()
                                                    && each.states()
                                                            .filter(states -> designed.contains(states.b()))
                                                            .isEmpty())
                                            .thenComparing(
                                                    each -> Roles.isController(each) || Roles.isNamedAsLoop(each))
                                            .thenComparing(Candidate::kind)
                                            .thenComparing(each -> !each.uses().contains(Candidate.Use.DESIGN)))
                            .with(group.stream()
                                    .flatMap(each -> each.uses().stream())
                                    .collect(Collectors.toSet()));
                })
                .toList();
    }

    /** Keeps one of those that behave alike, and none that is one channel of another or another one sampled. */
    private static List<Candidate> withoutRepeats(List<Candidate> all) {
        List<Candidate> kept = new ArrayList<>();
        all.stream()
                .sorted(Comparator.comparing((Candidate each) -> each.kind() == Candidate.Kind.NAMED)
                        .thenComparing(each -> each.states().isEmpty())
                        .thenComparing(each -> -Roles.rank(each))
                        .thenComparing(
                                each -> each.system().map(LinearModel::period).orElse(0.0)))
                .forEach(each -> {
                    if (kept.stream().noneMatch(earlier -> SameModel.covers(earlier, each))) {
                        kept.add(each);
                    }
                });
        kept.sort(Comparator.comparingInt(Candidate::line));
        return kept;
    }

    private boolean areConnected(Candidate first, Candidate second) {
        return first.is(second)
                || candidates.all.stream()
                        .map(each -> lineage(each.model().origin()))
                        .anyMatch(lineage -> Stream.of(first, second)
                                .allMatch(each ->
                                        lineage.contains(each.model().origin()) || lineage.contains(each.dynamics())));
    }

    private Set<Origin> lineage(Origin origin) {
        return lineages.computeIfAbsent(origin, Origin::lineage);
    }
}
