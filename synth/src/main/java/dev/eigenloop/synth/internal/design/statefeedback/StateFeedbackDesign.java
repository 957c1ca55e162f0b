package dev.eigenloop.synth.internal.design.statefeedback;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Law;
import dev.eigenloop.synth.internal.design.law.AntiWindup;
import dev.eigenloop.synth.internal.design.law.CandidateLaw;
import dev.eigenloop.synth.internal.design.law.Lazy;
import dev.eigenloop.synth.internal.design.problem.DesignProblem;
import dev.eigenloop.synth.internal.design.problem.SteadyState;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.linalg.Lapack;
import dev.eigenloop.synth.internal.numerics.system.StateSpace;
import dev.eigenloop.synth.internal.numerics.system.TimeBase;
import dev.eigenloop.synth.model.Complex;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Designs a law that measures the whole state. */
public final class StateFeedbackDesign {
    private StateFeedbackDesign() {}

    /** Returns candidates, best first. Each is computed only when it is asked for. */
    public static List<Supplier<Optional<CandidateLaw>>> candidateLaws(DesignProblem problem) {
        if (!problem.plant().delays().isEmpty()) {
            return new DeadTimeDesign(problem, Optional.empty()).candidateLaws();
        }
        Lazy<SteadyState> steady = Lazy.of(() -> steadyState(problem));
        if (!problem.request().track().isEmpty() || problem.request().integral()) {
            // Setpoints that were asked for are refused before any search. Others are not needed until it has ended.
            steady.get();
        }
        StateFeedbackLaw assembly = assembly(problem, steady);
        List<Supplier<Optional<CandidateLaw>>> laws = SpareFreedom.candidateLaws(
                problem,
                assembly.augmented(),
                Optional::empty,
                Optional.empty(),
                (gain, none) -> candidateLaw(assembly, gain, problem));
        steady.ahead();
        return laws;
    }

    static StateFeedbackLaw assembly(DesignProblem problem) {
        SteadyState steady = steadyState(problem);
        return assembly(problem, () -> steady);
    }

    private static StateFeedbackLaw assembly(DesignProblem problem, Supplier<SteadyState> steady) {
        return new StateFeedbackLaw(
                problem.model().selectInputs(problem.inputs()),
                steady,
                problem.request().integral(),
                problem.delay(),
                predicts(problem));
    }

    private static SteadyState steadyState(DesignProblem problem) {
        return problem.steadyState(
                problem.model().selectInputs(problem.inputs()), problem.plant().outputs(), outputs -> true);
    }

    /** Returns gains for poles or a cost, for a system whose states beyond the plant's are integrators. */
    static List<Supplier<Optional<FeedbackGain>>> gains(StateSpace system, DesignProblem problem) {
        if (problem.request().lqr()) {
            return List.of(() -> Optional.of(LqrGain.of(system, problem)));
        }

        int states = problem.model().states();
        int integrators = system.states() - states;
        if (problem.poles().size() > system.states()) {
            throw new BadInputException(Text.count(problem.poles().size(), "pole")
                    + " were given, but the plant has only " + Text.count(states, "state")
                    + (integrators > 0 ? " and " + Text.count(integrators, "integrator") : ""));
        }
        List<Complex> chosen = integratorPoles(
                problem, integrators - Math.max(0, problem.poles().size() - states));
        List<String> warnings = chosen.isEmpty()
                ? List.of()
                : List.of("no pole was given for " + Text.count(chosen.size(), "integrator") + "; chose "
                        + chosen.stream().map(problem.text()::show).collect(Collectors.joining(", ")));
        List<Complex> poles =
                Stream.concat(problem.poles().stream(), chosen.stream()).toList();
        return new PlacementGains(system, poles, problem)
                .candidates().stream()
                        .<Supplier<Optional<FeedbackGain>>>map(candidate -> () -> candidate
                                .get()
                                .map(gain ->
                                        new FeedbackGain(gain.k(), gain.target().warning(warnings))))
                        .toList();
    }

    static CandidateLaw candidateLaw(StateFeedbackLaw assembly, FeedbackGain gain, DesignProblem problem) {
        StateSpace system = assembly.augmented();
        List<Complex> poles = Lapack.eigenvalues(system.a().minus(system.b().times(gain.k())));
        Law law = assembly.build(
                gain.k(), problem.inputs(), problem.model().inputs(), AntiWindup.rate(poles, system.time()));
        boolean predicts = !law.predictor().isEmpty();
        return new CandidateLaw(
                law,
                Dense.range(0, problem.model().states()),
                assembly.setpoints().stream()
                        .map(problem.plant().outputs()::get)
                        .toList(),
                List.of(),
                gain.target().also(predicts ? ", with a delay predictor" : "", List.of()),
                predicts
                        ? problem.delay() * problem.model().inputs()
                                + law.predictor().size()
                        : 0,
                CandidateLaw.Structure.STATE_FEEDBACK);
    }

    private static boolean predicts(DesignProblem problem) {
        int predictorOrder = problem.delay() * problem.inputs().size();
        int order = problem.request().order().stream().findFirst().orElse(predictorOrder);
        if ((order != 0 && order != predictorOrder) || problem.request().order().size() > 1) {
            throw new BadInputException("state feedback has order 0"
                    + (predictorOrder > 0 ? ", or " + predictorOrder + " with its delay predictor" : "") + ", not "
                    + order);
        }
        return order > 0;
    }

    /** Returns poles a little slower than the slowest that was asked for. */
    private static List<Complex> integratorPoles(DesignProblem problem, int count) {
        TimeBase time = problem.model().time();
        double slowest = Math.min(
                1 / time.period(),
                problem.poles().stream()
                        .mapToDouble(pole -> Math.abs(time.growth(pole)))
                        .min()
                        .orElseThrow());
        return IntStream.range(0, count)
                .mapToObj(i -> time.fromS(Complex.real(-slowest * (0.8 - 0.3 * i / count))))
                .toList();
    }
}
