package dev.eigenloop.synth.internal.analysis.simulation;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.synth.internal.numerics.ode.Rosenbrock;
import dev.eigenloop.synth.internal.numerics.ode.VectorField;
import dev.eigenloop.synth.internal.plant.equations.Evaluator;
import dev.eigenloop.synth.internal.plant.equations.ParsedEquations;
import dev.eigenloop.synth.model.Plant;
import java.util.Arrays;
import java.util.Map;

/** A plant that follows its equations, with friction and dead zones. */
public final class NonlinearPlant implements PlantDynamics.Undelayed {
    private static final double TOLERANCE = 1e-7;

    private final Evaluator evaluator;
    private final Rosenbrock integrator;
    private final int outputs;
    private final double[] x;
    private double[] held = new double[0];
    private double elapsed;

    /** Starts at the deviation {@code x0} from the operating point; an empty one means none. */
    public NonlinearPlant(Plant plant, Map<String, Double> parameters, double[] x0) {
        evaluator = new Evaluator(ParsedEquations.of(plant), parameters, Evaluator.Mode.TRUE);
        outputs = plant.hasOutputs() ? plant.outputs().size() : 0;
        x = Arrays.copyOf(x0, plant.states().size());
        Arrays.setAll(x, i -> x[i] + plant.states().get(i).operatingPoint());
        integrator = new Rosenbrock(new Field(), x.length, TOLERANCE);
    }

    @Override
    public void setParameters(Map<String, Double> parameters) {
        evaluator.setParameters(parameters);
    }

    @Override
    public double[] states() {
        return x.clone();
    }

    @Override
    public double[] outputs(double[] inputs) {
        if (outputs == 0) {
            return states();
        }
        evaluator.evaluate(x, inputs);
        double[] values = new double[outputs];
        for (int i = 0; i < outputs; i++) {
            values[i] = evaluator.result(x.length + i);
        }
        return values;
    }

    /** Refuses to go on where the equations cannot be followed. */
    @Override
    public void advance(double[] inputs, double seconds) {
        held = inputs;
        Rosenbrock.Outcome outcome = integrator.advance(x, seconds);
        if (outcome != Rosenbrock.Outcome.DONE) {
            throw failure();
        }
        elapsed += seconds;
    }

    @Override
    public double[] memory() {
        return x.clone();
    }

    @Override
    public void recall(double[] memory) {
        System.arraycopy(memory, 0, x, 0, x.length);
    }

    private RefusedException failure() {
        String when = " just after t = " + Text.number(elapsed) + " s";
        try {
            evaluator.requireFinite(when);
        } catch (BadInputException e) {
            return new RefusedException(String.valueOf(e.getMessage()), e);
        }
        return new RefusedException("the equations cannot be followed" + when
                + ": they run away, or switch without end; in place of sign(v), write friction(v, width)");
    }

    private final class Field implements VectorField {
        @Override
        public void rate(double[] at, double[] rate) {
            evaluator.evaluate(at, held);
            for (int i = 0; i < at.length; i++) {
                rate[i] = evaluator.result(i);
            }
        }

        @Override
        public void linearise(double[] at, double[] rate, double[] jacobian) {
            rate(at, rate);
            for (int j = 0; j < at.length; j++) {
                evaluator.differentiate(j);
                for (int i = 0; i < at.length; i++) {
                    jacobian[i * at.length + j] = evaluator.slope(i);
                }
            }
        }
    }
}
