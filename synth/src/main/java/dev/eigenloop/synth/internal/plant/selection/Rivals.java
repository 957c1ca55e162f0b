package dev.eigenloop.synth.internal.plant.selection;

import dev.eigenloop.synth.internal.plant.lti.Rational;
import dev.eigenloop.synth.internal.plant.lti.TransferMatrix;
import dev.eigenloop.synth.internal.plant.script.Origin;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Checks a plant that names have chosen against its shape and the loops that the script closes. Where those point to another
 * model, the two are rivals, and the file is refused rather than misread.
 */
final class Rivals {
    /** The factors of a loop's forward path, and of the path back. */
    private record Loop(Set<Origin> forward, Set<Origin> back) {
        boolean holds(Candidate block) {
            return forward.contains(block.model().origin())
                    || back.contains(block.model().origin());
        }
    }

    private final Candidates candidates;
    private final Candidate plant;
    private final List<Loop> loops;
    private final List<Loop> controlled;

    Rivals(Candidates candidates, Candidate plant) {
        this.candidates = candidates;
        this.plant = plant;
        loops = candidates.calls().stream()
                .filter(Roles::closesLoop)
                .map(closing -> new Loop(
                        factors(closing.parents.stream().limit(1).toList()),
                        factors(closing.parents.stream().skip(1).toList())))
                .toList();
        List<Candidate> controllers =
                candidates.all.stream().filter(Roles::isController).toList();
        controlled = loops.stream()
                .filter(loop -> controllers.stream().anyMatch(loop::holds))
                .toList();
    }

    /** Returns the rivals among the models that stand by themselves, those that are made of the plant, and those that it is made of. */
    Stream<Candidate> among(List<Candidate> independent, List<Candidate> derived) {
        Set<Origin> lineage = plant.model().origin().lineage();
        return Stream.of(
                        independent.stream().filter(each -> !each.is(plant) && isLikelier(each)),
                        derived.stream().filter(this::isControlledInstead),
                        candidates.all.stream()
                                .filter(each -> lineage.contains(each.model().origin()) && isUncompensated(each)))
                .flatMap(rivals -> rivals);
    }

    /** Tells whether the script studied an earlier model of this name, and then put a gain or zeros into it, as a design does. */
    private boolean isUncompensated(Candidate earlier) {
        if (!earlier.name().equals(plant.name())
                || !(plant.system().orElse(null) instanceof TransferMatrix now)
                || !(earlier.system().orElse(null) instanceof TransferMatrix before)) {
            return false;
        }
        Rational own = now.get(0, 0);
        Rational old = before.get(0, 0);
        return now.period() == before.period()
                && (own.zeros().size() > old.zeros().size()
                        || (own.poles().equals(old.poles()) && own.gain() != old.gain()))
                && candidates.calls().stream()
                        .anyMatch(call -> call.step.matches("rlocus|bode|margin|nyquist|nichols|feedback")
                                && call.parents.contains(earlier.model().origin()));
    }

    /** Tells whether another has the shape of a plant, while this one may be a compensator, a sensor or one block of several. */
    private boolean isLikelier(Candidate other) {
        if (Roles.rank(plant) == Roles.PLANT || !Roles.isStrictlyProper(other)) {
            return false;
        }
        Origin own = plant.model().origin();
        boolean onlyFeedsBack = loops.stream().anyMatch(loop -> loop.back.contains(own))
                && loops.stream().noneMatch(loop -> loop.forward.contains(own));
        boolean isNumberedBlock = plant.name().matches(".*\\d")
                && !Roles.isController(other)
                && loops.stream()
                        .anyMatch(loop -> loop.forward.containsAll(
                                List.of(own, other.model().origin())));
        return Roles.isLeadOrLag(plant) || onlyFeedsBack || isNumberedBlock;
    }

    /** Tells whether the script controls the plant only with more poles, such as an integrator's, or with an inner loop. */
    private boolean isControlledInstead(Candidate derived) {
        if (meetsController(plant)
                || !(plant.system().orElse(null) instanceof TransferMatrix own)
                || !(derived.system().orElse(null) instanceof TransferMatrix made)) {
            return false;
        }
        if (meetsController(derived)) {
            return made.order() != own.order() || (Roles.isResultOfLoop(derived) && isInLoop(derived));
        }
        // With zeros of its own, it holds a compensator that has no name.
        return made.order() != own.order()
                && made.get(0, 0).zeros().equals(own.get(0, 0).zeros())
                && isInLoop(derived)
                && !isInLoop(plant)
                && !Roles.isNamedAsLoopGain(derived);
    }

    private boolean meetsController(Candidate model) {
        return model.uses().contains(Candidate.Use.DESIGN)
                || controlled.stream().anyMatch(loop -> loop.holds(model));
    }

    private boolean isInLoop(Candidate model) {
        return loops.stream().anyMatch(loop -> loop.holds(model));
    }

    /** Returns the variables that are multiplied to give a path, among the steps that do so. */
    private static Set<Origin> factors(List<Origin> path) {
        Set<Origin> found = new HashSet<>(path);
        for (Deque<Origin> open = new ArrayDeque<>(found); !open.isEmpty(); ) {
            Origin step = open.pop();
            if (step.step.matches("\\*|series|minreal")) {
                step.parents.stream().filter(found::add).forEach(open::push);
            }
        }
        return found;
    }
}
