package dev.eigenloop.synth.internal.plant.selection;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.synth.internal.numerics.linalg.ComplexMatrix;
import dev.eigenloop.synth.internal.numerics.linalg.Lapack;
import dev.eigenloop.synth.internal.numerics.system.FrequencyResponse;
import dev.eigenloop.synth.internal.numerics.system.StateSpace;
import dev.eigenloop.synth.internal.numerics.system.TimeBase;
import dev.eigenloop.synth.internal.plant.lti.Discretization;
import dev.eigenloop.synth.internal.plant.lti.LinearModel;
import dev.eigenloop.synth.internal.plant.lti.Polynomials;
import dev.eigenloop.synth.internal.plant.lti.StateModel;
import dev.eigenloop.synth.internal.plant.lti.TransferMatrix;
import dev.eigenloop.synth.model.Complex;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Tells models apart by their responses. */
final class SameModel {
    /** Coefficients that were copied from a display have about four digits. */
    private static final double SAME = 2e-3;

    private static final int MOST_STATES = 60;

    private SameModel() {}

    /** Tells whether the second is the first, one channel of it, or the first as it is sampled. */
    static boolean covers(Candidate first, Candidate second) {
        if (first.system().isEmpty() || second.system().isEmpty()) {
            return false;
        }
        LinearModel one = first.system().get();
        LinearModel other = second.system().get();
        if (one.equals(other)
                || (second.kind() != Candidate.Kind.OBJECT && one.withPeriod(0).equals(other))) {
            return true;
        }
        // States mean something, so two models that have them differ even if they respond alike.
        if (Math.max(one.order(), other.order()) > MOST_STATES
                || (one instanceof StateModel
                        && other instanceof StateModel
                        && one.period() == other.period()
                        && !(one.order() == other.order() && sharesDynamics(first, second)))) {
            return false;
        }
        try {
            return respondsAlike(
                    (one.period() == 0 && other.period() > 0 ? Discretization.byHold(one, other.period()) : one)
                            .realised(),
                    other.realised());
        } catch (BadInputException | RefusedException notComparable) {
            return false;
        }
    }

    /** Tells whether the second is the first with integrators of its states added, which nothing measures. */
    static boolean isAugmented(Candidate first, Candidate second) {
        if (first.states().isEmpty() || second.states().isEmpty()) {
            return false;
        }
        StateModel part = first.states().get();
        StateModel whole = second.states().get();
        int n = part.order();
        return n > 1
                && whole.order() > n
                && whole.inputs() == part.inputs()
                && whole.a().block(0, 0, n, n).equals(part.a())
                && whole.b().block(0, 0, n, part.inputs()).equals(part.b())
                && whole.a().block(0, n, whole.order(), whole.order() - n).norm() == 0
                && whole.b().block(n, 0, whole.order() - n, part.inputs()).norm() == 0
                && (whole.outputs() == 0
                        || whole.c()
                                        .block(0, n, whole.outputs(), whole.order() - n)
                                        .norm()
                                == 0);
    }

    /** Tells whether the second is G / (1 + G) of the first. That happens by chance at first order, and at a tiny gain. */
    static boolean isUnityLoop(Candidate first, Candidate second) {
        if (!(first.system().orElse(null) instanceof TransferMatrix open
                && second.system().orElse(null) instanceof TransferMatrix closed
                && open.inputs() * open.outputs() * closed.inputs() * closed.outputs() == 1
                && open.period() == closed.period()
                && open.order() == closed.order()
                && open.order() > 1
                && open.get(0, 0).isProper())) {
            return false;
        }
        // With G = n / d, that is n / (d + n).
        double[] above = open.get(0, 0).numerator();
        double[] below = open.get(0, 0).denominator();
        double[] loop = closed.get(0, 0).denominator();
        double[] padded = Polynomials.padded(above, below.length);
        return areAlike(above, closed.get(0, 0).numerator())
                && !areAlike(below, loop)
                && areAlike(
                        IntStream.range(0, below.length)
                                .mapToDouble(k -> below[k] + padded[k])
                                .toArray(),
                        loop);
    }

    private static boolean areAlike(double[] one, double[] other) {
        return one.length == other.length
                && IntStream.range(0, one.length).allMatch(k -> Math.abs(one[k] - other[k]) <= SAME * Math.abs(one[k]));
    }

    private static boolean sharesDynamics(Candidate first, Candidate second) {
        return first.states().map(StateModel::a).equals(second.states().map(StateModel::a));
    }

    private static boolean respondsAlike(StateModel one, StateModel other) {
        if (one.period() != other.period()
                || one.e().isPresent()
                || other.e().isPresent()
                || one.hasDelays()
                || other.hasDelays()
                || one.outputs() * other.outputs() * one.order() * other.order() == 0) {
            return false;
        }
        Complex centre = one.period() == 0 ? Complex.ZERO : Complex.ONE;
        double size = Math.max(
                1e-6,
                Lapack.eigenvalues(one.a()).stream()
                        .mapToDouble(pole -> pole.minus(centre).abs())
                        .average()
                        .orElseThrow());
        List<Complex> points = DoubleStream.of(0.03, 0.4, 5)
                .mapToObj(share -> centre.plus(new Complex(0.3, 1).times(share * size)))
                .toList();
        List<List<Complex>> theirs = channels(one, points);
        return channels(other, points).stream()
                .allMatch(channel -> theirs.stream()
                        .anyMatch(known -> IntStream.range(0, points.size())
                                .allMatch(
                                        k -> known.get(k).minus(channel.get(k)).abs()
                                                <= SAME * known.get(k).abs())));
    }

    private static List<List<Complex>> channels(StateModel model, List<Complex> points) {
        FrequencyResponse response =
                new FrequencyResponse(new StateSpace(model.a(), model.b(), model.c(), model.d(), TimeBase.CONTINUOUS));
        List<ComplexMatrix> values = points.stream().map(response::at).toList();
        return IntStream.range(0, model.inputs() * model.outputs())
                .mapToObj(k -> values.stream()
                        .map(value -> value.get(k / model.inputs(), k % model.inputs()))
                        .toList())
                .toList();
    }
}
