package dev.eigenloop.synth.internal.design;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Law;
import dev.eigenloop.synth.internal.linalg.Dense;
import dev.eigenloop.synth.internal.linalg.Lapack;
import dev.eigenloop.synth.internal.system.StateSpace;
import dev.eigenloop.synth.internal.system.TimeBase;
import dev.eigenloop.synth.model.Complex;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Designs a law that measures the whole state. */
final class StateFeedbackDesign {
    private StateFeedbackDesign() {}

    /** Returns drafts, best first. Each is computed only when it is asked for. */
    static List<Supplier<Optional<Draft>>> drafts(Brief brief) {
        StateFeedbackLaw assembly = new StateFeedbackLaw(
                brief.model().selectInputs(brief.inputs()),
                brief.steadyState(
                        brief.model().selectInputs(brief.inputs()),
                        brief.plant().outputs(),
                        outputs -> true),
                brief.request().integral(),
                brief.delay(),
                predicts(brief));
        return gains(assembly.augmented(), brief).stream()
                .<Supplier<Optional<Draft>>>map(
                        candidate -> () -> candidate.get().map(gain -> draft(assembly, gain, brief)))
                .toList();
    }

    /** Returns gains for a system whose states beyond the plant's are integrators. */
    static List<Supplier<Optional<Gain>>> gains(StateSpace system, Brief brief) {
        if (brief.request().lqr()) {
            return List.of(() -> Optional.of(RegulatorGain.of(system, brief)));
        }
        if (brief.poles().isEmpty()) {
            return RegionGain.candidates(system, brief);
        }
        int states = brief.model().states();
        int integrators = system.states() - states;
        if (brief.poles().size() > system.states()) {
            throw new BadInputException(Text.count(brief.poles().size(), "pole")
                    + " were given, but the plant has only " + Text.count(states, "state")
                    + (integrators > 0 ? " and " + Text.count(integrators, "integrator") : ""));
        }
        List<Complex> chosen =
                integratorPoles(brief, integrators - Math.max(0, brief.poles().size() - states));
        List<String> warnings = chosen.isEmpty()
                ? List.of()
                : List.of("no pole was given for " + Text.count(chosen.size(), "integrator") + "; chose "
                        + chosen.stream().map(brief.text()::show).collect(Collectors.joining(", ")));
        List<Complex> poles =
                Stream.concat(brief.poles().stream(), chosen.stream()).toList();
        return new PlacementGains(system, poles, brief)
                .candidates().stream()
                        .<Supplier<Optional<Gain>>>map(candidate -> () -> candidate
                                .get()
                                .map(gain -> new Gain(gain.k(), gain.aim().warning(warnings))))
                        .toList();
    }

    private static Draft draft(StateFeedbackLaw assembly, Gain gain, Brief brief) {
        StateSpace system = assembly.augmented();
        List<Complex> poles = Lapack.eigenvalues(system.a().minus(system.b().times(gain.k())));
        Law law =
                assembly.build(gain.k(), brief.inputs(), brief.model().inputs(), AntiWindup.rate(poles, system.time()));
        boolean predicts = !law.predictor().isEmpty();
        return new Draft(
                law,
                Dense.range(0, brief.model().states()),
                assembly.setpoints().stream().map(brief.plant().outputs()::get).toList(),
                List.of(),
                gain.aim().also(predicts ? ", with a delay predictor" : "", List.of()),
                predicts
                        ? brief.delay() * brief.model().inputs()
                                + law.predictor().size()
                        : 0);
    }

    private static boolean predicts(Brief brief) {
        int predictorOrder = brief.delay() * brief.inputs().size();
        int order = brief.request().order().stream().findFirst().orElse(predictorOrder);
        if ((order != 0 && order != predictorOrder) || brief.request().order().size() > 1) {
            throw new BadInputException("state feedback has order 0"
                    + (predictorOrder > 0 ? ", or " + predictorOrder + " with its delay predictor" : "") + ", not "
                    + order);
        }
        return order > 0;
    }

    /** Returns poles a little slower than the slowest that was asked for. */
    private static List<Complex> integratorPoles(Brief brief, int count) {
        TimeBase time = brief.model().time();
        double slowest = Math.min(
                1 / time.period(),
                brief.poles().stream()
                        .mapToDouble(pole -> Math.abs(time.growth(pole)))
                        .min()
                        .orElseThrow());
        return IntStream.range(0, count)
                .mapToObj(i -> time.fromS(Complex.real(-slowest * (0.8 - 0.3 * i / count))))
                .toList();
    }
}
