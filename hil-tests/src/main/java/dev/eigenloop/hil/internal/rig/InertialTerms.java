package dev.eigenloop.hil.internal.rig;

import dev.eigenloop.synth.internal.plant.equations.Evaluator;
import dev.eigenloop.synth.internal.plant.equations.ParsedEquations;
import dev.eigenloop.synth.model.Plant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** The terms of a plant's equations that say what an MPU-6050 on it feels: specific forces in m/s^2, and rates in rad/s. */
final class InertialTerms {
    private static final List<String> AXES = List.of("accelX", "accelY", "accelZ", "gyroX", "gyroY", "gyroZ");

    private final List<String> given;
    private final Optional<Evaluator> evaluator;

    InertialTerms(Plant plant, Map<String, Double> parameters) {
        given = AXES.stream()
                .filter(name -> plant.equations()
                        .filter(equations -> equations.terms().containsKey(name))
                        .isPresent())
                .toList();
        evaluator = given.isEmpty()
                ? Optional.empty()
                : Optional.of(new Evaluator(ParsedEquations.ofTerms(plant, given), parameters, Evaluator.Mode.TRUE));
    }

    void setParameters(Map<String, Double> parameters) {
        evaluator.ifPresent(terms -> terms.setParameters(parameters));
    }

    /** Returns NaN for an axis that has no term. */
    double[] values(Supplier<double[]> states, Supplier<double[]> inputs) {
        evaluator.ifPresent(terms -> terms.evaluate(states.get(), inputs.get()));
        return AXES.stream()
                .mapToDouble(
                        name -> given.contains(name) ? evaluator.orElseThrow().result(given.indexOf(name)) : Double.NaN)
                .toArray();
    }
}
