package dev.eigenloop.synth.internal.design.law;

import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Law;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.law.Timing;
import dev.eigenloop.synth.internal.analysis.loop.ActuatorNoise;
import dev.eigenloop.synth.internal.analysis.loop.ClockOffsets;
import dev.eigenloop.synth.internal.analysis.loop.ClosedLoop;
import dev.eigenloop.synth.internal.analysis.loop.Fragility;
import dev.eigenloop.synth.internal.analysis.loop.LoopAssessor;
import dev.eigenloop.synth.internal.analysis.loop.MeasuredPlant;
import dev.eigenloop.synth.internal.analysis.loop.PoleMatch;
import dev.eigenloop.synth.internal.analysis.loop.PoleText;
import dev.eigenloop.synth.internal.design.problem.DesignProblem;
import dev.eigenloop.synth.internal.design.request.ControllerOrigin;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.linalg.Lapack;
import dev.eigenloop.synth.internal.numerics.system.DeadTime;
import dev.eigenloop.synth.internal.numerics.system.TimeBase;
import dev.eigenloop.synth.model.Assessment;
import dev.eigenloop.synth.model.Complex;
import dev.eigenloop.synth.model.Design;
import dev.eigenloop.synth.model.DesignRequest;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Recomputes a candidate's closed loop from the law's own numbers, and judges it. A small residual would prove nothing. */
public final class Verification {
    private static final double NONE = Double.POSITIVE_INFINITY;

    /** A design this accurate is not compared with those of other methods. */
    private static final double ACCURATE = 1e-9;

    /** The least gain is worth more error than that. */
    private static final double ACCURATE_FOR_GAIN = 1e-6;

    /** The share by which a dead time is commonly off. */
    private static final double DEAD_TIME_ERROR = 0.1;

    /** The inputs times the square of the loop's states, beyond which the margins at each input would slow a design down. */
    private static final double SWEEP_WORK = 20_000;

    private final DesignProblem problem;
    private final CandidateLaw candidateLaw;
    private final PoleText text;
    private final TimeBase time;
    private final MeasuredPlant measuredPlant;
    private final ClosedLoop loop;
    private final PoleMatch match;
    private final List<Design.Placed> placed;

    /** The poles that may be unstable without having been asked to, slowest first. */
    private final List<Complex> unasked;

    private final List<String> warnings;
    private final Map<String, Double> figures;

    private Verification(DesignProblem problem, CandidateLaw candidateLaw) {
        this.problem = problem;
        this.candidateLaw = candidateLaw;
        text = problem.text();
        time = text.time();
        measuredPlant = new MeasuredPlant(problem.plant(), candidateLaw.measuredStates());
        loop = new ClosedLoop(measuredPlant, candidateLaw.law(), problem.timing());
        List<Complex> targets = new ArrayList<>(candidateLaw.target().wanted());
        targets.addAll(Collections.nCopies(candidateLaw.delayPoles(), time.fromZ(Complex.ZERO)));
        PoleMatch found = PoleMatch.of(targets, loop.poles());
        match = found;
        placed = Dense.range(0, candidateLaw.target().wanted().size()).stream()
                .map(i -> new Design.Placed(
                        i < problem.poles().size()
                                ? problem.asked().get(i)
                                : problem.text().toUser(targets.get(i)),
                        problem.text().toUser(found.obtained().get(i)),
                        found.errors().get(i)))
                .toList();
        unasked = new ArrayList<>(match.others());
        for (int i = 0; i < targets.size(); i++) {
            if (isStable(targets.get(i)) && !isStable(match.obtained().get(i))) {
                unasked.add(match.obtained().get(i));
            }
        }
        unasked.sort(time.slowestFirst());
        warnings = new ArrayList<>(candidateLaw.target().warnings());
        figures = new LinkedHashMap<>(candidateLaw.target().figures());
    }

    /** Verifies candidates in turn, until one is accurate. */
    public static DesignVerdict best(
            String name, DesignProblem problem, List<Supplier<Optional<CandidateLaw>>> candidateLaws) {
        double enough = problem.request().objective() == DesignRequest.Objective.GAIN ? ACCURATE_FOR_GAIN : ACCURATE;
        DesignVerdict best = null;
        for (Supplier<Optional<CandidateLaw>> candidate : candidateLaws) {
            Optional<CandidateLaw> candidateLaw = candidate.get();
            if (candidateLaw.isPresent()) {
                DesignVerdict next = of(name, problem, candidateLaw.get());
                best = best == null || next.beats(best) ? next : best;
                if (best.failure().isEmpty() && best.design().poleError() <= enough) {
                    break;
                }
            }
        }
        if (best == null) {
            throw new RefusedException("the gain overflows: the inputs barely reach some mode");
        }
        return best;
    }

    public static DesignVerdict of(String name, DesignProblem problem, CandidateLaw candidateLaw) {
        return new Verification(problem, candidateLaw).verdict(name);
    }

    private DesignVerdict verdict(String name) {
        double error = placed.stream().mapToDouble(Design.Placed::error).max().orElse(0);
        List<Complex> poles = loop.poles().stream().map(time::toZ).toList();
        Optional<String> early =
                accuracy(error).or(this::stability).or(this::region).or(this::blocks);
        Lazy<Double> disk = Lazy.of(() -> LoopAssessor.diskMargin(loop, candidateLaw.law()));
        Lazy<List<Assessment.Margins>> atEachInput = Lazy.of(() -> LoopAssessor.margins(
                loop, problem.plant(), candidateLaw.law(), problem.plant().inputs()));
        if (early.isEmpty()) {
            (listsMargins() ? atEachInput : disk).ahead();
        }
        double noiseGain = loop.noiseGain();
        Controller controller = new Controller(
                name,
                candidateLaw.law(),
                problem.timing(),
                measuredPlant.measurements().stream()
                        .map(y -> y.withRamp(NONE, NONE))
                        .toList(),
                problem.plant().inputs(),
                candidateLaw.setpoints().stream().map(Verification::asSetpoint).toList(),
                candidateLaw.stations(),
                ControllerOrigin.toJson(
                        measuredPlant,
                        time,
                        problem.request(),
                        candidateLaw.target().method(),
                        poles,
                        error,
                        noiseGain,
                        candidateLaw.target().steadyGain()));
        Optional<String> failure = early.or(() -> clocks(controller));
        warnOfUnstableTargets();
        warnOfTheLaw();
        boolean passes = failure.isEmpty();
        double diskMargin = passes ? disk.get() : 0;
        List<Assessment.Margins> margins = passes && listsMargins() ? atEachInput.get() : List.of();
        List<Assessment.InputNoise> noise =
                passes ? ActuatorNoise.of(loop, controller, ActuatorNoise.deviations(measuredPlant)) : List.of();
        if (passes) {
            warnOfTheDeadTime(margins);
            warnOfFragility(controller, diskMargin, noise);
        }
        return new DesignVerdict(
                new Design(
                        controller,
                        candidateLaw.target().method(),
                        poles,
                        loop.poles().stream().map(time::toS).toList(),
                        placed,
                        error,
                        match.floor(),
                        noiseGain,
                        Collections.unmodifiableMap(figures),
                        List.copyOf(warnings),
                        margins,
                        noise,
                        Collections.unmodifiableMap(candidateLaw.target().matrices())),
                failure,
                candidateLaw);
    }

    /** Each input takes a sweep of its own. A given law is there to be judged, and a dead time by the delay margins. */
    private boolean listsMargins() {
        return problem.inputs().size() * Math.pow(loop.poles().size(), 2) <= SWEEP_WORK
                || problem.request().given().isPresent()
                || !problem.plant().delays().isEmpty();
    }

    private void warnOfFragility(Controller controller, double disk, List<Assessment.InputNoise> noise) {
        figures.put("diskMargin", disk);
        if (loop.isStable()) {
            Fragility fragility = candidateLaw.target().tuned()
                    ? Fragility.withoutAdvice()
                    : Fragility.advising(measuredPlant, controller);
            warnings.addAll(fragility.warnings(disk, noise));
        }
    }

    private Optional<String> accuracy(double error) {
        double tolerance = problem.request().tolerance();
        if (error <= tolerance) {
            placed.stream()
                    .filter(pole -> pole.obtained().minus(pole.wanted()).abs()
                            > Math.max(1e-3, tolerance)
                                    * (text.zPlane()
                                            ? 1
                                            : Math.max(
                                                    match.floor(), pole.wanted().abs())))
                    .findFirst()
                    .ifPresent(pole -> warnings.add(
                            "rounding splits the repeated pole " + pole.wanted() + ", as far as " + pole.obtained()
                                    + "; its error is that of its factor of the characteristic polynomial"));
            return Optional.empty();
        }
        Design.Placed worst = Collections.max(placed, Comparator.comparingDouble(Design.Placed::error));
        return Optional.of("the design misses its poles: " + worst.wanted() + " came out at " + worst.obtained()
                + ", a relative error of " + Text.number(error, 2) + " against a tolerance of "
                + Text.number(tolerance)
                + "; these poles are too sensitive to rounding, so move fewer modes, move them less far, or use more inputs"
                + growthInDeadTime());
    }

    /** A predictor's gain has this factor, whatever is asked of it. */
    private String growthInDeadTime() {
        double deadTime = DeadTime.longest(problem.plant());
        double factor = deadTime == 0
                ? 1
                : Math.exp(deadTime
                        * Lapack.eigenvalues(problem.model().a()).stream()
                                .mapToDouble(time::growth)
                                .max()
                                .orElse(0));
        return factor > 100
                ? "; the plant grows by a factor of " + Text.number(factor, 2)
                        + " within its dead time, which no law can undo"
                : "";
    }

    private Optional<String> stability() {
        Optional<Complex> slowest = unasked.stream().findFirst().filter(pole -> !loop.decays(pole));
        if (slowest.filter(loop::grows).isPresent()) {
            return Optional.of("the design leaves an unstable pole at " + text.show(slowest.get())
                    + " that was not asked for; " + remedy());
        }
        slowest.ifPresent(pole -> warnings.add("the pole at "
                + text.show(
                        Math.abs(time.growth(pole)) < 1e-9
                                ? time.fromS(new Complex(0, time.toS(pole).im()))
                                : pole) + " does not decay"));
        return Optional.empty();
    }

    private String remedy() {
        if (problem.request().reduce().isPresent()) {
            return "raise --reduce, or --R";
        }
        if (candidateLaw.measuredStates().size() < problem.plant().states().size()) {
            return "ask for fewer or slower poles, measure more, or give --order auto";
        }
        if (candidateLaw.target().wanted().size() < problem.model().states()) {
            return "give more poles, so that this mode moves too";
        }
        return (problem.delay() > 0 || !problem.plant().delays().isEmpty())
                        && candidateLaw.law().predictor().isEmpty()
                ? "leave out --order 0, so that a predictor takes up the delay, or raise --rate"
                : "ask for poles that are less sensitive to rounding";
    }

    private Optional<String> region() {
        if (!problem.hasRegion()) {
            return Optional.empty();
        }
        List<Complex> s = loop.poles().stream().map(time::toS).toList();
        figures.put("decay", -s.get(0).re());
        figures.put(
                "damping",
                s.stream().mapToDouble(pole -> -pole.re() / pole.abs()).min().orElseThrow());
        List<Complex> free = problem.poles().isEmpty() ? loop.poles() : match.others();
        return free.stream()
                .filter(pole -> problem.region().excess(pole) > 0 || !loop.decays(pole))
                .findFirst()
                .map(pole -> "the design leaves a pole at " + text.show(pole) + ", outside the region");
    }

    private Optional<String> blocks() {
        return candidateLaw
                .target()
                .failure()
                .or(() -> candidateLaw.measuredStates().size()
                                        == problem.plant().states().size()
                                || candidateLaw.structure() == CandidateLaw.Structure.OBSERVER
                        ? Optional.empty()
                        : JordanCheck.failure(loop.matrix(), problem.jordan(), text));
    }

    private Optional<String> clocks(Controller controller) {
        if (controller.stations().isEmpty() || problem.timing().isEmpty() || !loop.isStable()) {
            return Optional.empty();
        }
        if (problem.plant().dt().isPresent()) {
            warnings.add(
                    "a plant with dt says nothing of the time between samples, so this assumes that the stations sample together");
            return Optional.empty();
        }
        double decay = -ClockOffsets.worstGrowth(measuredPlant, controller);
        figures.put("clockDecay", decay);
        return decay > 0
                ? Optional.empty()
                : Optional.of(
                        "the loop is unstable for some offsets between the stations' clocks; raise --rate, or ask for slower poles");
    }

    /** Judges a pole by its own size; the loop's rounding is that of its largest pole, which may be far off. */
    private boolean isStable(Complex pole) {
        return time.growth(pole) < -8 * Dense.EPS * Math.max(pole.abs(), text.zPlane() ? 1 / time.period() : 0);
    }

    private void warnOfUnstableTargets() {
        List<Complex> wanted = candidateLaw.target().wanted();
        List<Complex> unstable = wanted.stream().filter(pole -> !isStable(pole)).toList();
        if (!unstable.isEmpty()) {
            boolean looksContinuous = text.zPlane()
                    && wanted.stream().allMatch(pole -> text.toUser(pole).re() < 0);
            warnings.add(
                    "unstable as asked: " + unstable.stream().map(text::show).collect(Collectors.joining(", "))
                            + (looksContinuous
                                    ? "; these look like s-plane poles, but a plant with dt takes z-plane poles, z = exp(s dt), inside the unit circle"
                                    : ""));
        }
    }

    /** A predictor can place any poles, and have good gain and phase margins, on a dead time that must then be exact. */
    private void warnOfTheDeadTime(List<Assessment.Margins> atEachInput) {
        double deadTime = DeadTime.longest(problem.plant());
        atEachInput.stream()
                .filter(margins -> margins.delaySeconds() < DEAD_TIME_ERROR * deadTime)
                .min(Comparator.comparingDouble(Assessment.Margins::delaySeconds))
                .ifPresent(margins -> warnings.add("the loop is unstable if the dead time of " + Text.duration(deadTime)
                        + " is longer by " + Text.duration(margins.delaySeconds()) + " at " + margins.input()
                        + "; unless it is known that well, ask for a slower loop"));
    }

    private void warnOfTheLaw() {
        Law law = candidateLaw.law();
        if (candidateLaw.measuredStates().size() == problem.plant().states().size()
                && problem.timing().filter(Timing::algebraic).isEmpty()) {
            return;
        }
        List<Complex> own = Lapack.eigenvalues(time.dynamicsToRate(law.f()));
        double noise = 1e-9 * own.stream().mapToDouble(Complex::abs).max().orElse(0);
        own.stream()
                .filter(pole -> time.growth(pole) > noise)
                .min(time.slowestFirst())
                .ifPresent(pole -> warnings.add("the compensator is unstable by itself, with a pole at "
                        + text.show(pole) + "; it runs away if the loop opens at a sensor"));
        if (problem.timing().filter(Timing::algebraic).isPresent()) {
            warnings.add("this is a textbook design, through (I + KD)^-1, for study; design with --delay 1 to run it");
        }
    }

    private static Signal asSetpoint(Signal y) {

        return new Signal(
                y.name(),
                y.unit(),
                y.operatingPoint(),
                y.min(),
                y.max(),
                NONE,
                0,
                NONE,
                y.wrap(),
                y.rampRate(),
                y.rampAcceleration());
    }
}
