package dev.eigenloop.synth.internal.design.statefeedback;

import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.law.Law;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.design.law.AntiWindup;
import dev.eigenloop.synth.internal.design.problem.SteadyState;
import dev.eigenloop.synth.internal.numerics.system.StateSpace;
import dev.eigenloop.synth.internal.numerics.system.TimeBase;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * Turns a gain for the plant without delay into the law that has the same poles with it.
 *
 * <p>Write s = [x; integrators] and s' = P s + Q u in shift form, and let K0 be the gain for that system. A predictor
 * keeps the last d commands w_1 .. w_d and applies K0 to the state at which the new command takes effect:
 * u = v - K0 (P^d s + sum of P^(j-1) Q w_j). The delay's own poles are then at z = 0.
 *
 * <p>Without a predictor, K0 (P - Q K0)^d gives the same poles, since it acts on each closed-loop eigenvector as K0 does
 * d samples later. The delay's poles then fall where they may.
 */
final class StateFeedbackLaw {
    private final StateSpace plant;
    private final Supplier<SteadyState> steadyState;
    private final int integrators;
    private final int delay;
    private final boolean predicts;

    /** Prepares a law for {@code plant}, which has only the inputs in use. */
    StateFeedbackLaw(
            StateSpace plant, Supplier<SteadyState> steadyState, boolean integral, int delay, boolean predicts) {
        this.plant = plant;
        this.steadyState = steadyState;
        this.integrators = integral ? setpoints().size() : 0;
        this.delay = delay;
        this.predicts = predicts && delay > 0;
    }

    /** Returns the outputs that have setpoints. */
    List<Integer> setpoints() {
        return steadyState.get().outputs();
    }

    /** Returns the plant with an integrator of r - y for each setpoint: the system that K0 is for. */
    StateSpace augmented() {
        StateSpace tracked = plant.selectOutputs(integrators > 0 ? setpoints() : List.of());
        int size = plant.states() + integrators;
        return new StateSpace(
                plant.a().above(tracked.c().times(-1)).beside(Matrix.zeros(size, integrators)),
                plant.b().above(tracked.d().times(-1)),
                Matrix.zeros(0, size),
                Matrix.zeros(0, plant.inputs()),
                plant.time());
    }

    /**
     * Builds the law.
     *
     * @param used which of the controller's {@code actuators} each input of the plant is
     * @param windupRate how fast, in 1/s, integrators unwind
     */
    Law build(Matrix k0, List<Integer> used, int actuators, double windupRate) {
        TimeBase time = plant.time();
        SteadyState steady = steadyState.get();
        StateSpace system = augmented();
        int n = plant.states();
        int m = plant.inputs();
        int stages = predicts ? delay : 0;
        int order = integrators + stages * m;
        Matrix gain = k0;
        Matrix pastGain = Matrix.zeros(m, 0);
        for (int j = 0; j < delay; j++) {
            Matrix throughInput = time.inputToShift(gain.times(system.b()));
            pastGain = predicts ? pastGain.beside(throughInput) : pastGain;
            Matrix step = time.inputToShift(gain.times(system.a()));
            gain = gain.plus(predicts ? step : step.minus(throughInput.times(k0)));
        }
        Matrix k = gain.block(0, 0, m, n);
        Matrix h = gain.block(0, n, m, integrators).beside(pastGain);

        // First z' = F z + G y + E r + M u. Putting in u = v - K y - H z then gives the law's F and G.
        Matrix feedthrough = time.inputToShift(system.b().block(n, 0, integrators, m));
        if (delay > 0 && !predicts && feedthrough.norm() > 0) {
            throw new RefusedException("integrating an output with feedthrough across a delay needs the past"
                    + " commands; leave out --order 0");
        }
        Matrix f = Matrix.build(order, order, (i, j) -> j >= integrators && i == j + m ? 1 : 0)
                .withBlock(0, 0, time.dynamicsToShift(Matrix.zeros(integrators, integrators)));
        Matrix fromCommand = feedthrough;
        if (predicts) {
            f = f.withBlock(0, order - m, feedthrough);
            fromCommand = Matrix.zeros(order, m).withBlock(integrators, 0, Matrix.identity(m));
        }
        Matrix g = Matrix.zeros(order, n)
                .withBlock(0, 0, time.inputToShift(system.a().block(n, 0, integrators, n)));
        Matrix e = time.inputToShift(
                Matrix.build(order, steady.outputs().size(), (i, j) -> i == j && i < integrators ? 1 : 0));
        Matrix l = fromCommand.plus(time.inputToShift(AntiWindup.gain(time.dynamicsToRate(f), h, time, windupRate)));

        // At the setpoint every past command is the steady input. Beside integrators a feed-forward is left out: they
        // would have to end where they began, so the output would have to overshoot.
        Matrix feedForward = steady.input().plus(k.times(steady.state()));
        List<Law.PastCommand> predictor = new ArrayList<>();
        for (int j = 0; j < stages * m; j++) {
            feedForward = feedForward.plus(
                    pastGain.selectColumns(List.of(j)).times(steady.input().selectRows(List.of(j % m))));
            predictor.add(new Law.PastCommand(integrators + j, used.get(j % m), j / m + 1));
        }
        Matrix spread = Matrix.identity(actuators).selectColumns(used);
        return new Law(
                spread.times(k),
                spread.times(h),
                f.minus(fromCommand.times(h)),
                g.minus(fromCommand.times(k)),
                e,
                fromCommand.times(spread.transposed()),
                l.times(spread.transposed()),
                spread.times(feedForward).times(integrators > 0 ? 0 : 1),
                predictor);
    }
}
