package dev.eigenloop.synth.internal.design.statefeedback;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.analysis.loop.PoleMatch;
import dev.eigenloop.synth.internal.design.law.DesignTarget;
import dev.eigenloop.synth.internal.design.law.JordanCheck;
import dev.eigenloop.synth.internal.design.placement.EigenvectorSearch;
import dev.eigenloop.synth.internal.design.placement.GainRefinement;
import dev.eigenloop.synth.internal.design.placement.JordanStructure;
import dev.eigenloop.synth.internal.design.placement.MovableModes;
import dev.eigenloop.synth.internal.design.placement.PlacementProblem;
import dev.eigenloop.synth.internal.design.placement.WantedVector;
import dev.eigenloop.synth.internal.design.problem.DesignProblem;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.linalg.Eigensystem;
import dev.eigenloop.synth.internal.numerics.linalg.Lapack;
import dev.eigenloop.synth.internal.numerics.system.StateSpace;
import dev.eigenloop.synth.model.Complex;
import dev.eigenloop.synth.model.DesignRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** The state-feedback gains that should meet a list of poles, best first. Each is computed only when it is asked for. */
final class PlacementGains {
    private static final String SHIFTS = "state feedback by implicit shifts (Misra 3.1 and 3.2)";

    private final StateSpace system;
    private final List<Complex> poles;
    private final DesignProblem problem;
    private final MovableModes modes;
    private final PlacementProblem moving;

    PlacementGains(StateSpace system, List<Complex> poles, DesignProblem problem) {
        this.system = system;
        this.poles = poles;
        this.problem = problem;
        modes = new MovableModes(
                system,
                poles,
                problem.request().tolerance(),
                problem.text()::show,
                "uncontrollable from the inputs in use",
                "add an actuator that reaches it");
        moving = PlacementProblem.moving(system, modes, problem.text()::show);
    }

    List<Supplier<Optional<FeedbackGain>>> candidates() {
        DesignRequest request = problem.request();
        if (modes.poles().isEmpty() && request.eigenvectors().isEmpty()) {
            return List.of(() -> Optional.of(gain(
                    "no feedback: every pole that was asked for is a fixed mode",
                    Matrix.zeros(system.inputs(), system.states()))));
        }
        if (!request.polesByInput().isEmpty()) {
            return List.of(() -> byShares(moving), () -> byShares(moving.inBalancedUnits()));
        }
        if (!request.eigenvectors().isEmpty()) {
            return byEigenvectors();
        }
        JordanStructure shortest = JordanStructure.shortest(
                modes.poles(),
                problem.jordan(),
                movesAll() ? modes.reach().indices() : moving.indices(),
                "controllability");
        List<Supplier<Optional<FeedbackGain>>> candidates = new ArrayList<>();
        if (movesAll() && !modes.reach().hidden().isEmpty()) {
            // Feedback from the states that no input reaches moves no pole, but it does shape their eigenvectors.
            candidates.add(() -> searched(PlacementProblem.whole(system, modes), shortest, List.of(), 0)
                    .map(this::orPlain));
        }
        if (moving.b().columns() > 1) {
            boolean forGain = request.objective() == DesignRequest.Objective.GAIN;
            if (forGain) {
                JordanStructure structure =
                        problem.jordan().isEmpty() ? JordanStructure.longest(modes.poles()) : shortest;
                candidates.add(() -> searched(moving, structure, List.of(), 0));
                // The least gain may have poles too sensitive to verify, so the condition number gets ever more weight.
                DoubleStream.of(0.01, 0.1, 1)
                        .forEach(weight -> candidates.add(() -> searched(moving, shortest, List.of(), weight)));
            } else {
                candidates.add(() -> searched(moving, shortest, List.of(), 0));
            }
            candidates.add(() -> searched(moving.inBalancedUnits(), shortest, List.of(), 1));
        }
        candidates.add(this::byImplicitShifts);
        return candidates;
    }

    /** Returns the most robust gain for an observer's dual system. */
    static Matrix forObserver(StateSpace dual, List<Complex> poles, DesignProblem problem) {
        MovableModes modes = new MovableModes(
                dual,
                poles,
                problem.request().tolerance(),
                problem.text()::show,
                "the sensors do not see it",
                "add a sensor that does");
        PlacementProblem placement =
                PlacementProblem.moving(dual, modes, problem.text()::show).inBalancedUnits();
        Optional<Matrix> found = placement.b().columns() > 1
                ? new EigenvectorSearch(
                                placement,
                                JordanStructure.shortest(modes.poles(), Map.of(), placement.indices(), "observability"),
                                List.of())
                        .gain(1, 0, problem.request().seed())
                : Optional.empty();
        return found.orElseGet(placement::byImplicitShifts);
    }

    private boolean movesAll() {
        return modes.poles().size() == modes.reach().reached();
    }

    private Optional<FeedbackGain> byImplicitShifts() {
        Matrix k = moving.byImplicitShifts();
        if (!k.isFinite()) {
            return Optional.empty();
        }
        boolean unique = system.inputs() == 1 && modes.poles().size() == system.states();
        int n = system.states();
        Optional<Matrix> refined = unique
                ? GainRefinement.of(system.measuring(Dense.range(0, n)), k, Dense.range(0, n), poles)
                : Optional.empty();
        return Optional.of(gain(SHIFTS + (refined.isPresent() ? ", refined in 640 bits" : ""), refined.orElse(k)));
    }

    /** A search ends only near its minimum, so where that is the direct gain, the direct gain is cleaner. */
    private FeedbackGain orPlain(FeedbackGain found) {
        return byImplicitShifts()
                .filter(plain ->
                        plain.k().minus(found.k()).norm() <= 1e-5 * found.k().norm())
                .orElse(found);
    }

    private Optional<FeedbackGain> byShares(PlacementProblem placement) {
        List<Complex> left = new ArrayList<>(modes.poles());
        List<List<Complex>> shares = problem.request().polesByInput().stream()
                .map(share -> share.stream()
                        .map(problem.text()::fromUser)
                        .filter(left::remove)
                        .toList())
                .collect(Collectors.toCollection(ArrayList::new));
        // What is left are the poles that were chosen for integrators.
        shares.set(
                shares.size() - 1,
                Stream.concat(shares.get(shares.size() - 1).stream(), left.stream())
                        .toList());
        Matrix k = placement.byShares(
                shares,
                i -> problem.plant().inputs().get(problem.inputs().get(i)).name());
        return Optional.of(k)
                .filter(Matrix::isFinite)
                .map(finite -> gain("state feedback with a share of the poles for each input (Misra 3.5)", finite));
    }

    private List<Supplier<Optional<FeedbackGain>>> byEigenvectors() {
        if (!movesAll()) {
            throw new BadInputException("--eigenvectors needs a pole for every mode that can move: "
                    + modes.reach().reached() + ", not " + modes.poles().size());
        }
        List<WantedVector> wanted = new ArrayList<>();
        List<List<Optional<Complex>>> vectors = problem.request().eigenvectors();
        for (int i = 0; i < vectors.size(); i++) {
            Map<Integer, Complex> entries = new TreeMap<>();
            for (int j = 0; j < vectors.get(i).size(); j++) {
                int state = j;
                vectors.get(i).get(j).ifPresent(value -> entries.put(state, value));
            }
            if (!entries.isEmpty()) {
                wanted.add(new WantedVector(modes.meaning(poles.get(i)), entries));
            }
        }
        JordanStructure structure =
                JordanStructure.shortest(modes.poles(), Map.of(), modes.reach().indices(), "controllability");
        return List.of(
                () -> Optional.of(
                        searched(PlacementProblem.whole(system, modes), structure, wanted, 0)
                                .map(found -> withMisses(found, wanted, structure))
                                .orElseThrow(
                                        () -> new RefusedException(
                                                "the nearest eigenvectors that feedback can give are not independent; change or free some entries"))));
    }

    private FeedbackGain withMisses(FeedbackGain found, List<WantedVector> wanted, JordanStructure structure) {
        Matrix closed = system.a().minus(system.b().times(found.k()));
        DesignTarget target = found.target();
        double worst = 0;
        for (WantedVector vector : wanted) {
            Complex upper = vector.pole().im() < 0 ? vector.pole().conjugate() : vector.pole();
            long fixed = modes.reach().hidden().stream()
                    .filter(mode -> modes.snapped(mode).equals(upper))
                    .count();
            double miss = vector.missIn(closed, structure.at(upper).size() + (int) fixed);
            worst = Math.max(worst, miss);
            if (miss > 1e-6) {
                target = target.warning(
                        List.of("no feedback gives the pole " + problem.text().show(vector.pole())
                                + " its eigenvector; the nearest misses it by " + Text.number(miss, 3)));
            }
        }
        return new FeedbackGain(found.k(), target.with("eigenvectorMiss", worst));
    }

    /** {@code extraCondition} is the weight of the condition number where the objective is the gain. */
    private Optional<FeedbackGain> searched(
            PlacementProblem placement, JordanStructure structure, List<WantedVector> wanted, double extraCondition) {
        boolean forGain = problem.request().objective() == DesignRequest.Objective.GAIN;
        String purpose = !forGain
                ? "the lowest condition number"
                : extraCondition == 0 ? "the least gain" : "a low gain whose poles can be verified";
        String method = wanted.isEmpty()
                ? "state feedback with eigenvectors chosen for " + purpose
                : "eigenstructure assignment (El-Ghezawi), with free entries chosen for " + purpose;
        return new EigenvectorSearch(placement, structure, wanted)
                .gain(
                        forGain ? extraCondition : 1,
                        forGain ? 1 : 0,
                        problem.request().seed())
                .filter(Matrix::isFinite)
                .map(k -> gain(method, k));
    }

    private FeedbackGain gain(String method, Matrix k) {
        Matrix closed = system.a().minus(system.b().times(k));
        DesignTarget target =
                DesignTarget.of(method, poles).failing(JordanCheck.failure(closed, problem.jordan(), problem.text()));
        Eigensystem found = Lapack.modes(closed);
        // Where doubles cannot even find the poles, they cannot measure their condition.
        boolean measurable = Set.copyOf(poles).size() == poles.size()
                && PoleMatch.of(poles, found.values()).errors().stream().allMatch(error -> error < 1e-4);
        return new FeedbackGain(k, measurable ? target.with("kappaF", found.frobeniusCondition()) : target);
    }
}
