package dev.eigenloop.synth.internal.plant.lti;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.linalg.Lapack;
import dev.eigenloop.synth.internal.numerics.system.StateSpace;
import dev.eigenloop.synth.internal.numerics.system.TimeBase;
import dev.eigenloop.synth.internal.numerics.system.ZeroOrderHold;
import dev.eigenloop.synth.model.Complex;
import java.util.Collections;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Turns a continuous model into a discrete one, as MATLAB's c2d does. */
public final class Discretization {
    private Discretization() {}

    public static StateModel byHold(LinearModel model, double period) {
        StateModel continuous = checked(model, period);
        if (continuous.order() == 0) {
            return continuous.withPeriod(period);
        }
        TimeBase time = new TimeBase(period);
        StateSpace held = ZeroOrderHold.sample(
                new StateSpace(continuous.a(), continuous.b(), continuous.c(), continuous.d(), TimeBase.CONTINUOUS),
                time);
        return continuous
                .withMatrices(
                        time.dynamicsToShift(held.a()), time.inputToShift(held.b()), continuous.c(), continuous.d())
                .withPeriod(period);
    }

    /** Puts s = (2 / T) (z - 1) / (z + 1). */
    public static LinearModel byTustin(LinearModel model, double period) {
        if (model instanceof TransferMatrix transfer
                && model.period() == 0
                && period > 0
                && transfer.all().allMatch(entry -> entry.delay() == 0)) {
            return transfer.map(entry -> byTustin(entry.real(), Complex.real(2 / period)))
                    .withPeriod(period);
        }
        StateModel continuous = checked(model, period);
        Matrix inverse = Lapack.solve(
                        Dense.shifted(continuous.a().times(-period / 2), 1), Matrix.identity(continuous.order()))
                .orElseThrow(() -> new BadInputException("it has a pole at 2 / T"));
        Matrix b = inverse.times(continuous.b()).times(period);
        return continuous
                .withMatrices(
                        Dense.shifted(inverse.times(2), -1),
                        b,
                        continuous.c().times(inverse),
                        continuous.d().plus(continuous.c().times(b).times(0.5)))
                .withPeriod(period);
    }

    /** Each factor s - r becomes (w - r) (z - (w + r) / (w - r)) / (z + 1). */
    private static Rational byTustin(Rational entry, Complex w) {
        int order = Math.max(entry.zeros().size(), entry.poles().size());
        UnaryOperator<List<Complex>> mapped = roots -> Stream.concat(
                        roots.stream().map(root -> w.plus(root).over(w.minus(root))),
                        Collections.nCopies(order - roots.size(), Complex.real(-1)).stream())
                .toList();
        ToDoubleFunction<List<Complex>> factor = roots ->
                roots.stream().map(w::minus).reduce(Complex.ONE, Complex::times).re();
        return new Rational(
                entry.gain() * factor.applyAsDouble(entry.zeros()) / factor.applyAsDouble(entry.poles()),
                mapped.apply(entry.zeros()),
                mapped.apply(entry.poles()),
                0);
    }

    private static StateModel checked(LinearModel model, double period) {
        StateModel states = model.realised();
        if (model.period() != 0 || !(period > 0 && Double.isFinite(period))) {
            throw new BadInputException("c2d needs a continuous model, and a period above 0");
        }
        if (states.e().isPresent()
                || Stream.concat(states.inputDelays().stream(), states.outputDelays().stream())
                        .anyMatch(delay -> Math.abs(delay / period - Math.rint(delay / period)) > 1e-9)) {
            throw new BadInputException(
                    "c2d of a descriptor model, or of a dead time that is no whole number of periods, is not read; take the continuous model, and give --rate");
        }
        return states;
    }
}
