package dev.eigenloop.synth.internal.design.outputfeedback.search;

import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.analysis.loop.PoleMatch;
import dev.eigenloop.synth.internal.design.law.Lazy;
import dev.eigenloop.synth.internal.design.placement.Eigenspaces;
import dev.eigenloop.synth.internal.design.placement.GainRefinement;
import dev.eigenloop.synth.internal.design.problem.PoleRegion;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.linalg.Lapack;
import dev.eigenloop.synth.internal.numerics.linalg.Vectors;
import dev.eigenloop.synth.internal.numerics.minimization.Bfgs;
import dev.eigenloop.synth.internal.numerics.minimization.ConstrainedMinimizer;
import dev.eigenloop.synth.internal.numerics.minimization.LevenbergMarquardt;
import dev.eigenloop.synth.internal.numerics.minimization.Residuals;
import dev.eigenloop.synth.internal.numerics.system.TimeBase;
import dev.eigenloop.synth.model.Complex;
import dev.eigenloop.synth.model.DesignRequest;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Looks for a gain that meets a {@link SearchGoal}. Seeded starts run on all cores, in batches of a fixed size, so the result
 * does not depend on the machine. From each {@link StartStrategy}, {@link LevenbergMarquardt}
 * places the poles, and BFGS then moves the free poles into their region while the placed ones stay.
 */
public final class OutputSearch {
    private static final int BATCH = StartStrategy.BATCH.size();
    private static final int BATCHES_BEFORE_SETTLING = 6;
    private static final int FINALISTS = 3;
    private static final int ITERATIONS = 300;

    /** The share of the whole budget that polishing the best gain may take. */
    private static final double POLISHING = 0.1;

    /** The share that may then go on its margin and noise. */
    private static final double FOR_MARGIN = 0.01;

    private static final double KEPT_DEPTH = 0.25;

    private final StaticProblem problem;
    private final SearchGoal goal;
    private final WorkBudget budget;
    private final List<PoleSpaces> spaces;
    private final Residuals equations;
    private final List<CandidateGain> found = new ArrayList<>();

    public OutputSearch(StaticProblem problem, SearchGoal goal, WorkBudget budget) {
        this.problem = problem;
        this.goal = goal;
        this.budget = budget;
        Eigenspaces motions = new Eigenspaces(problem.system.a(), problem.system.b());
        spaces = goal.poles().stream()
                .filter(pole -> pole.im() >= 0)
                .distinct()
                .map(pole -> PoleSpaces.of(problem, motions, pole, Collections.frequency(goal.poles(), pole)))
                .toList();
        equations = goal.jordan()
                .<Residuals>map(structure -> new ChainEquations(problem, spaces, structure, new Random(goal.seed())))
                .orElseGet(() -> new PoleEquations(problem, spaces));
    }

    /** Returns a wanted pole that no gain can give, because the plant has a zero there. */
    public Optional<Complex> blocked() {
        return spaces.stream()
                .filter(PoleSpaces::isBlocked)
                .map(PoleSpaces::pole)
                .findFirst();
    }

    /** Runs up to this many batches, until one succeeds or the share {@code until} of the budget is spent. Returns what came nearest. */
    public Optional<CandidateGain> run(int batches, double until, Consumer<CandidateGain> progress) {
        for (int batch = 0; batch < batches && budget.spent() < until; batch++) {
            budget.checkTime();
            Optional<CandidateGain> leader = nearest();
            // Few starts use all that they may, so each is allowed twice its share.
            double share = 2 * (until - budget.spent()) / BATCH;
            List<WorkMeter> meters = Stream.generate(
                            () -> budget.meter(problem, goal.poles().size(), share))
                    .limit(BATCH)
                    .toList();
            found.addAll(IntStream.range(batch * BATCH, (batch + 1) * BATCH)
                    .parallel()
                    .mapToObj(index -> start(index, leader, meters.get(index % BATCH)))
                    .flatMap(Optional::stream)
                    .toList());
            meters.forEach(budget::charge);
            boolean settles = batch + 1 >= BATCHES_BEFORE_SETTLING;
            if (found.stream().anyMatch(each -> each.succeeds() && (settles || each.excess() <= -goal.comfort()))) {
                break;
            }
            nearest().ifPresent(progress);
        }
        return nearest();
    }

    /** Returns the gains that succeeded, best first, as [K H; -G -F] with their methods. Each is finished when asked for. */
    public List<Supplier<Map.Entry<String, Matrix>>> finalists(NoisePaths paths) {
        double reached = Math.max(-goal.comfort(), nearest().orElseThrow().excess() / 2);
        LoopCost cost = cost(goal.poles().isEmpty() ? 0 : reached);
        List<CandidateGain> best = found.stream()
                .filter(each -> each.succeeds() && each.excess() <= reached)
                .map(each -> Map.entry(each, cost.at(each.unknowns().toArray(), new double[equations.unknowns()])))
                .sorted(Map.Entry.comparingByValue())
                .limit(FINALISTS)
                .map(Map.Entry::getKey)
                .toList();
        List<Supplier<Map.Entry<String, Matrix>>> gains = new ArrayList<>();
        Supplier<double[]> conditioned = Lazy.of(() -> optimised(best, cost));
        if (goal.objective() == DesignRequest.Objective.ROBUST
                && problem.freedom() > goal.poles().size()) {
            gains.add(() -> {
                double[] polished = forMargin(conditioned.get(), best, paths, reached);
                return byFraction(paths, polished)
                        .map(x -> finished(CandidateGain.Method.SEARCH, x))
                        .orElseGet(() -> finished(best.get(0).method(), polished));
            });
        }
        gains.add(() -> finished(best.get(0).method(), conditioned.get()));
        best.forEach(
                each -> gains.add(() -> finished(each.method(), each.unknowns().toArray())));
        return gains;
    }

    /** Returns a candidate's [K H; -G -F] as it stands. */
    public Matrix unscaled(CandidateGain candidate) {
        return problem.unscaled(problem.gain(candidate.unknowns().toArray()));
    }

    private double[] optimised(List<CandidateGain> best, LoopCost cost) {
        double size = Math.pow(problem.system.states() / 16.0, 3);
        WorkMeter meter = budget.meter(problem, goal.poles().size(), POLISHING);
        Bfgs search = new Bfgs((int) Math.max(10, Math.min(30, 30 / size)), 1e-4, value -> meter.isSpent());
        return ConstrainedMinimizer.minimise(
                meter.counting(equations),
                meter.counting(cost),
                best.get(0).unknowns().toArray(),
                search,
                8);
    }

    /** Margin is cheapest in a loop that barely moves, so with no poles asked for, a share of the depth in the region is kept. */
    private double[] forMargin(double[] conditioned, List<CandidateGain> others, NoisePaths paths, double excess) {
        boolean places = !goal.poles().isEmpty();
        double depth = -evaluate(conditioned, CandidateGain.Method.SEARCH)
                .orElseThrow()
                .excess();
        PoleRegion region = places || !Double.isFinite(depth)
                ? kept(excess)
                : goal.region().withDecay(goal.region().decay() + KEPT_DEPTH * depth);
        // A little weight on the condition keeps the poles from crowding into one sensitive cluster.
        // With feedthrough the loop stays finite as the gain grows without bound, so its size needs a little weight
        // too.
        double gainWeight = problem.system.d().norm() > 0 ? 0.005 : 0;
        LoopCost barrier = new LoopCost(problem, goal.held(), region, goal.hasRepeats() ? 0 : 0.02, gainWeight, 0.1);
        return new MarginPolish(
                        problem,
                        equations,
                        paths,
                        barrier,
                        budget.meter(problem, goal.poles().size(), FOR_MARGIN))
                .from(
                        conditioned,
                        others.stream().map(each -> each.unknowns().toArray()).toList());
    }

    /** Returns the best gain of a {@link FractionSearch} that still places the poles in state space, if it beats another. */
    private Optional<double[]> byFraction(NoisePaths paths, double[] rival) {
        if (!FractionSearch.applies(problem, goal)) {
            return Optional.empty();
        }
        ToDoubleFunction<double[]> cost =
                x -> new MarginCost(problem, paths, goal.held(), x).at(x, new double[x.length]);
        return new FractionSearch(problem, goal, paths)
                .gains(budget).stream()
                        .filter(x -> evaluate(x, CandidateGain.Method.SEARCH)
                                .filter(CandidateGain::places)
                                .isPresent())
                        .findFirst()
                        .filter(x -> cost.applyAsDouble(x) < cost.applyAsDouble(rival) - MarginPolish.WORTHWHILE);
    }

    private Map.Entry<String, Matrix> finished(CandidateGain.Method method, double[] x) {
        Matrix k = problem.gain(x);
        Optional<Matrix> refined = goal.jordan().isPresent()
                ? Optional.empty()
                : GainRefinement.of(problem.system, k, problem.free, goal.poles());
        return Map.entry(
                method.description() + (refined.isPresent() ? ", refined in 640 bits" : ""),
                problem.unscaled(refined.orElse(k)));
    }

    /** Free poles may give up a fifth of the depth that they have reached. */
    private PoleRegion kept(double excess) {
        return goal.region().withDecay(goal.region().decay() - 0.8 * Math.max(excess, -goal.comfort()));
    }

    private LoopCost cost(double excess) {
        PoleRegion region = kept(excess);
        boolean robust = goal.objective() == DesignRequest.Objective.ROBUST;
        if (goal.poles().isEmpty()) {
            return new LoopCost(problem, goal.held(), region, robust ? 0.5 : 0.1, robust ? 1 : 3, 1);
        }
        return new LoopCost(
                problem, goal.held(), region, goal.hasRepeats() ? 0 : robust ? 1 : 0.01, robust ? 0.05 : 1, 0.05);
    }

    private Optional<CandidateGain> nearest() {
        return found.stream().reduce((earlier, later) -> later.isNearerThan(earlier) ? later : earlier);
    }

    private Optional<CandidateGain> start(int index, Optional<CandidateGain> leader, WorkMeter meter) {
        StartStrategy strategy = StartStrategy.BATCH.get(index % BATCH);
        Random random = goal.random(index);
        try {
            DyadicConstruction construction = new DyadicConstruction(problem, random);
            Optional<Matrix> staged =
                    strategy == StartStrategy.TWO_STAGES && goal.jordan().isEmpty()
                            ? construction.inTwoStages(
                                    goal.poles().isEmpty()
                                            ? spare(List.of(), Lapack.eigenvalues(problem.system.a()), random)
                                            : goal.poles())
                            : Optional.empty();
            Optional<Matrix> built = staged.or(() -> strategy.isConstructed()
                    ? construction.byStations(
                            goal.groups(), goal.poles(), (placed, present) -> spare(placed, present, random))
                    : Optional.empty());
            meter.countStart(strategy.isConstructed() && problem.system.states() <= DyadicConstruction.MOST_STATES);
            Matrix k = built.orElseGet(() -> problem.randomGain(random, strategy.gainSize(random)));
            double[] x = Vectors.gaussian(random, equations.unknowns());
            System.arraycopy(problem.entries(k), 0, x, 0, problem.free.size());
            if (strategy.searchesPlanes() && !goal.poles().isEmpty() && equations instanceof PoleEquations byPoles) {
                x = new PlaneEquations(problem, byPoles)
                        .search(random, ITERATIONS, meter)
                        .orElse(x);
            }
            if (strategy == StartStrategy.NEAR_LEADER
                    && leader.filter(each -> each.places() && !each.succeeds()).isPresent()) {
                // A search that ended at a kink can often go on from a little way off.
                x = Dense.shaken(leader.orElseThrow().unknowns(), Math.pow(10, -2 * random.nextDouble()), random)
                        .toArray();
            }
            CandidateGain.Method method =
                    staged.isPresent() ? CandidateGain.Method.TWO_STAGES : CandidateGain.Method.BY_STATIONS;
            boolean direct = built.isPresent()
                    && !goal.poles().isEmpty()
                    && goal.jordan().isEmpty()
                    && evaluate(x, method).filter(CandidateGain::places).isPresent();
            return descend(x, direct ? method : CandidateGain.Method.SEARCH, meter);
        } catch (RefusedException overflowed) {
            return Optional.empty();
        }
    }

    private Optional<CandidateGain> descend(double[] start, CandidateGain.Method method, WorkMeter meter) {
        Residuals counted = meter.counting(equations);
        double[] x = method == CandidateGain.Method.SEARCH
                ? LevenbergMarquardt.solve(counted, start, ITERATIONS, meter::isSpent)
                : start;
        Optional<CandidateGain> placed = evaluate(x, method);
        if (placed.filter(each -> each.places() && each.excess() > -goal.comfort())
                .isEmpty()) {
            return placed;
        }
        Bfgs search = new Bfgs(
                goal.poles().isEmpty() ? 100 : 25,
                1e-5,
                value -> value <= -goal.comfort() / problem.rate || meter.isSpent());
        return evaluate(
                        ConstrainedMinimizer.minimise(
                                counted,
                                meter.counting(new SpectralAbscissa(problem, goal.held(), goal.region())),
                                x,
                                search,
                                6),
                        method)
                .filter(CandidateGain::places)
                .or(() -> placed);
    }

    private Optional<CandidateGain> evaluate(double[] x, CandidateGain.Method method) {
        return problem.closedBy(problem.gain(x))
                .map(loop -> {
                    List<Complex> poles = Lapack.eigenvalues(loop.a());
                    double error = PoleMatch.of(goal.poles(), poles).errors().stream()
                            .mapToDouble(Double::doubleValue)
                            .max()
                            .orElse(0);
                    boolean chained =
                            goal.jordan().isEmpty() || equations.residual(x).norm() <= 1e-10 * (1 + Vectors.norm(x));
                    Optional<Complex> worst = PoleMatch.unmatched(goal.held(), poles).stream()
                            .map(poles::get)
                            .max(Comparator.comparingDouble(goal.region()::excess));
                    // What rounding could do to a pole on the boundary does not count as inside.
                    double excess = worst.map(pole -> goal.region().excess(pole)
                                    + 1e-12 * loop.a().norm())
                            .orElse(Double.NEGATIVE_INFINITY);
                    return new CandidateGain(
                            Matrix.column(x), method, chained ? error : Math.max(1, error), excess, worst);
                })
                .filter(each -> !Double.isNaN(each.error()));
    }

    /** Returns the present poles that the placed ones do not replace, moved into the region and shaken apart. */
    private List<Complex> spare(List<Complex> placed, List<Complex> present, Random random) {
        TimeBase time = problem.system.time();
        List<Complex> rest = new ArrayList<>(
                PoleMatch.unmatched(placed, present).stream().map(present::get).toList());
        List<Complex> poles = new ArrayList<>();
        while (!rest.isEmpty()) {
            Complex pole = rest.remove(0);
            boolean pair = !pole.isReal() && rest.remove(pole.conjugate());
            Complex moved = goal.region()
                    .inside(
                            pair ? pole : Complex.real(pole.re()),
                            (goal.comfort() + 0.1 * problem.rate * random.nextDouble())
                                    * Math.exp(random.nextDouble()));
            boolean isDelay = time.isSampled() && time.toZ(moved).abs() < 0.1;
            Complex apart = moved.times(isDelay ? 1 - 0.05 * random.nextDouble() : 1 + 0.2 * random.nextDouble());
            poles.addAll(pair ? List.of(apart, apart.conjugate()) : List.of(apart));
        }
        return poles;
    }
}
