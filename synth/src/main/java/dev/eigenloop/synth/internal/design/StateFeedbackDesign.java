package dev.eigenloop.synth.internal.design;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Law;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.linalg.Dense;
import dev.eigenloop.synth.internal.placement.PlacementProblem;
import dev.eigenloop.synth.internal.system.StateSpace;
import dev.eigenloop.synth.internal.system.TimeBase;
import dev.eigenloop.synth.model.Complex;
import dev.eigenloop.synth.model.DesignRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Designs a law that measures the whole state. */
final class StateFeedbackDesign {
    private StateFeedbackDesign() {}

    static Draft draft(Brief brief) {
        DesignRequest request = brief.request();
        StateSpace plant = brief.model().selectInputs(brief.inputs());
        SteadyState steady = request.track().isEmpty()
                ? SteadyState.forFirstPossible(plant)
                : SteadyState.forOutputs(plant, brief.tracked(), brief.plant().outputs());
        if (request.integral() && steady.outputs().isEmpty()) {
            throw new RefusedException("--integral needs an output that a constant input can hold away from its"
                    + " operating point, and the plant has none");
        }
        boolean predicts = predicts(brief);
        StateFeedbackLaw assembly = new StateFeedbackLaw(plant, steady, request.integral(), brief.delay(), predicts);
        StateSpace system = assembly.augmented();
        List<String> warnings = new ArrayList<>();
        List<Complex> poles = withIntegratorPoles(brief, system.states() - plant.states(), warnings);
        PlacementProblem problem = PlacementProblem.of(system, poles, request.tolerance(), brief.text()::show);
        Matrix gain = problem.byImplicitShifts();
        if (!gain.isFinite()) {
            throw new RefusedException("the gain overflows: the inputs barely reach some mode");
        }
        Law law = assembly.build(gain, brief.inputs(), brief.model().inputs(), windupRate(poles, plant.time()));
        return new Draft(
                law,
                "state feedback by implicit shifts (Misra 3.1 and 3.2)"
                        + (law.predictor().isEmpty() ? "" : ", with a delay predictor"),
                Dense.range(0, plant.states()),
                steady.outputs(),
                problem.wanted(),
                predicts
                        ? brief.delay() * brief.model().inputs()
                                + law.predictor().size()
                        : 0,
                warnings);
    }

    private static boolean predicts(Brief brief) {
        int predictorOrder = brief.delay() * brief.inputs().size();
        int order = brief.request().order().orElse(predictorOrder);
        if (order != 0 && order != predictorOrder) {
            throw new BadInputException("state feedback has order 0"
                    + (predictorOrder > 0 ? ", or " + predictorOrder + " with its delay predictor" : "") + ", not "
                    + order);
        }
        return order > 0;
    }

    /** Poles beyond the plant's are the integrators'. Those left out are chosen a little slower than the slowest. */
    private static List<Complex> withIntegratorPoles(Brief brief, int integrators, List<String> warnings) {
        int states = brief.model().states();
        List<Complex> poles = new ArrayList<>(brief.poles());
        if (poles.isEmpty()) {
            throw new BadInputException("say what the loop should do, for example --poles=-1,-2+3j,-2-3j");
        }
        if (poles.size() > states + integrators) {
            throw new BadInputException(Text.count(poles.size(), "pole") + " were given, but the plant has only "
                    + Text.count(states, "state")
                    + (integrators > 0 ? " and " + Text.count(integrators, "integrator") : ""));
        }
        TimeBase time = brief.model().time();
        double slowest = poles.stream()
                .mapToDouble(pole -> Math.abs(time.growth(pole)))
                .min()
                .orElseThrow();
        slowest = Math.min(slowest, 1 / time.period());
        int missing = integrators - Math.max(0, poles.size() - states);
        List<Complex> chosen = new ArrayList<>();
        for (int i = 0; i < missing; i++) {
            chosen.add(time.fromS(Complex.real(-slowest * (0.8 - 0.3 * i / missing))));
        }
        if (missing > 0) {
            warnings.add("no pole was given for " + Text.count(missing, "integrator") + "; chose "
                    + chosen.stream().map(brief.text()::show).collect(Collectors.joining(", ")));
        }
        poles.addAll(chosen);
        return poles;
    }

    /** The geometric mean of the poles: faster than the integrators act, and slower than the fastest feedback. */
    private static double windupRate(List<Complex> poles, TimeBase time) {
        double logMean = poles.stream()
                .mapToDouble(pole -> time.toS(pole).abs())
                .filter(size -> size > 0)
                .map(Math::log)
                .average()
                .orElse(0);
        return Math.min(Math.exp(logMean), 1 / time.period());
    }
}
