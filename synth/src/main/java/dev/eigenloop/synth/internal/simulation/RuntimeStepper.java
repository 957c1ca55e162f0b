package dev.eigenloop.synth.internal.simulation;

import dev.eigenloop.runtime.internal.engine.LawImage;
import dev.eigenloop.runtime.internal.engine.Regulator;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.system.StateSpace;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;

/** Runs a sampled law through the runtime's own code. */
final class RuntimeStepper implements Stepper {
    private final StateSpace plant;
    private final Regulator regulator;
    private final Matrix restingOutputs;
    private final Matrix restingInputs;
    private final Deque<Matrix> underWay;
    private Matrix state;
    private Matrix held;

    /** The plant's outputs are the controller's measurements; {@code r} and {@code v} are columns. */
    RuntimeStepper(StateSpace plant, Controller controller, Matrix x0, Matrix r, Matrix v) {
        this.plant = plant;
        state = x0;
        restingOutputs = Simulator.operatingPoints(controller.measurements());
        restingInputs = Simulator.operatingPoints(controller.actuators());
        held = restingInputs.times(0);
        underWay =
                new ArrayDeque<>(Collections.nCopies(controller.requireTiming().delay(), held));
        regulator = new Regulator(LawImage.load(controller, 0));
        for (int i = 0; i < r.rows(); i++) {
            Signal setpoint = controller.setpoints().get(i);
            regulator.setSetpoint(LawImage.key(setpoint.name()), setpoint.operatingPoint() + r.get(i, 0));
        }
        for (int i = 0; i < v.rows(); i++) {
            regulator.setDirect(i, v.get(i, 0));
        }
        regulator.start(restingInputs.toArray());
    }

    @Override
    public Moment next() {
        Matrix seen = underWay.isEmpty() ? held : underWay.element();
        boolean finite = regulator.command(plant.c()
                        .times(state)
                        .plus(plant.d().times(seen))
                        .plus(restingOutputs)
                        .toArray())
                < 0;
        regulator.advance();
        underWay.add(Matrix.column(regulator.commanded()).minus(restingInputs).times(finite ? 1 : Double.NaN));
        held = underWay.remove();
        Moment now = new Moment(state, held, seen);
        state = state.plus(
                plant.time().inputToShift(plant.a().times(state).plus(plant.b().times(held))));
        return now;
    }
}
