package dev.eigenloop.synth.internal.analysis.simulation;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.descriptor.DescriptorPlants;
import dev.eigenloop.synth.internal.numerics.descriptor.WeierstrassForm;
import dev.eigenloop.synth.internal.numerics.system.DeadTime;
import dev.eigenloop.synth.internal.numerics.system.StateSpace;
import dev.eigenloop.synth.internal.numerics.system.TimeBase;
import dev.eigenloop.synth.internal.numerics.system.ZeroOrderHold;
import dev.eigenloop.synth.model.Plant;
import java.util.HashMap;
import java.util.Map;

/** A descriptor plant whose response is proper. Its finite modes move exactly, and its algebraic equations hold at all times. */
public final class DescriptorDynamics implements PlantDynamics.Undelayed {
    /** Dead time and other clocks cut a period into a few lengths. */
    private static final int MOST_STEPS = 64;

    private final Plant plant;
    private final WeierstrassForm form;
    private final StateSpace system;
    private final Map<Double, StateSpace> steps = new HashMap<>();
    private Matrix w;
    private Matrix held;

    /** Of the deviation {@code x0} only the finite modes count: the rest of x follows from them and from u. */
    public DescriptorDynamics(Plant plant, Matrix x0) {
        this.plant = plant;
        form = DescriptorPlants.form(plant);
        system = StateSpace.of(DeadTime.leftOut(plant));
        w = form.projection().times(x0);
        held = Matrix.zeros(system.inputs(), 1);
    }

    @Override
    public double[] states() {
        return statesUnder(held);
    }

    @Override
    public double[] states(double[] inputs) {
        return statesUnder(deviation(inputs));
    }

    @Override
    public double[] outputs(double[] inputs) {
        return system.c()
                .times(w)
                .plus(system.d().times(deviation(inputs)))
                .plus(Simulator.operatingPoints(plant.outputs()))
                .toArray();
    }

    @Override
    public void advance(double[] inputs, double seconds) {
        held = deviation(inputs);
        if (seconds == 0) {
            return;
        }
        if (steps.size() > MOST_STEPS) {
            steps.clear();
        }
        StateSpace stepped = system.time().isSampled()
                ? system
                : steps.computeIfAbsent(seconds, length -> ZeroOrderHold.sample(system, new TimeBase(length)));
        w = w.plus(stepped.time()
                .inputToShift(stepped.a().times(w).plus(stepped.b().times(held))));
    }

    @Override
    public double[] memory() {
        return w.toArray();
    }

    @Override
    public void recall(double[] memory) {
        w = Matrix.column(memory);
    }

    private double[] statesUnder(Matrix u) {
        return form.states(w, u).plus(Simulator.operatingPoints(plant.states())).toArray();
    }

    private Matrix deviation(double[] inputs) {
        return Matrix.column(inputs).minus(Simulator.operatingPoints(plant.inputs()));
    }
}
