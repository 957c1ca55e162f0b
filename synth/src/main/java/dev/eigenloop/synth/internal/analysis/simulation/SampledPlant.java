package dev.eigenloop.synth.internal.analysis.simulation;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.system.DeadTime;
import dev.eigenloop.synth.internal.numerics.system.StateSpace;
import dev.eigenloop.synth.internal.numerics.system.TimeBase;
import dev.eigenloop.synth.internal.numerics.system.ZeroOrderHold;
import dev.eigenloop.synth.model.Plant;
import java.util.HashMap;
import java.util.Map;

/** A linear plant, without its dead time, that is sampled exactly for each length of step. */
final class SampledPlant implements PlantDynamics.Undelayed {
    private final StateSpace model;
    private final Map<Double, StateSpace> steps = new HashMap<>();
    private final Matrix restingStates;
    private final Matrix restingInputs;
    private final Matrix restingOutputs;
    private Matrix deviation;

    SampledPlant(Plant plant, Matrix x0) {
        model = StateSpace.of(DeadTime.leftOut(plant));
        restingStates = Simulator.operatingPoints(plant.states());
        restingInputs = Simulator.operatingPoints(plant.inputs());
        restingOutputs = Simulator.operatingPoints(plant.outputs());
        deviation = x0;
    }

    @Override
    public double[] states() {
        return deviation.plus(restingStates).toArray();
    }

    @Override
    public double[] outputs(double[] inputs) {
        return model.c()
                .times(deviation)
                .plus(model.d().times(Matrix.column(inputs).minus(restingInputs)))
                .plus(restingOutputs)
                .toArray();
    }

    @Override
    public double[] memory() {
        return deviation.toArray();
    }

    @Override
    public void recall(double[] memory) {
        deviation = Matrix.column(memory);
    }

    @Override
    public void advance(double[] inputs, double seconds) {
        StateSpace step = model.time().isSampled()
                ? model
                : steps.computeIfAbsent(seconds, length -> ZeroOrderHold.sample(model, new TimeBase(length)));
        deviation = deviation.plus(step.time()
                .inputToShift(step.a()
                        .times(deviation)
                        .plus(step.b().times(Matrix.column(inputs).minus(restingInputs)))));
    }
}
