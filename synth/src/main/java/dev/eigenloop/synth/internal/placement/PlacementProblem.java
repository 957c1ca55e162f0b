package dev.eigenloop.synth.internal.placement;

import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.linalg.Dense;
import dev.eigenloop.synth.internal.linalg.Lapack;
import dev.eigenloop.synth.internal.system.Balancing;
import dev.eigenloop.synth.internal.system.Staircase;
import dev.eigenloop.synth.internal.system.StateSpace;
import dev.eigenloop.synth.model.Complex;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The part of a plant that a request moves: controllable, balanced, and with as many states as there are poles for it.
 *
 * @param toReduced maps the plant's state to this part's, so that the plant's gain is this part's times it
 * @param poles the poles for this part
 * @param wanted all poles that were asked for: {@code poles}, and those that merely list a fixed mode
 */
public record PlacementProblem(Matrix a, Matrix b, Matrix toReduced, List<Complex> poles, List<Complex> wanted) {
    /** A pole this near to a fixed mode lists it, even when it could be meant for another mode. */
    private static final double SAME_POLE = 1e-6;

    /**
     * Splits off the modes that cannot move and then, if there are fewer poles than modes, the fastest.
     *
     * @param tolerance how near, relatively, a pole must be to a fixed mode to stand for it when it has to
     * @param show puts a mode into the user's terms
     */
    public static PlacementProblem of(
            StateSpace plant, List<Complex> poles, double tolerance, Function<Complex, String> show) {
        int n = plant.states();
        double[] scale = Balancing.of(plant.a(), plant.b(), Matrix.zeros(0, n));
        StateSpace balanced = plant.scaledBy(scale);
        double noise = Staircase.defaultTolerance(balanced.a());
        Staircase form = Staircase.of(balanced.a(), balanced.b(), noise);
        int movable = form.controllable();
        List<Complex> fixed = Lapack.eigenvalues(form.a().block(movable, movable, n - movable, n - movable));
        List<Complex> moving = withoutFixed(poles, fixed, movable, tolerance, noise, show);
        for (Complex mode : fixed) {
            boolean listed = poles.stream().anyMatch(pole -> distance(pole, mode, noise) <= tolerance);
            if (plant.time().growth(mode) > noise && !listed) {
                throw new RefusedException("the mode " + show.apply(mode)
                        + " is unstable and cannot be moved: no input in use reaches it; add an actuator that does");
            }
        }
        Matrix basis = movable == n ? Matrix.identity(n) : form.q().block(0, 0, n, movable);
        if (moving.size() < movable) {
            basis = basis.times(slowest(balanced.projectedOn(basis), moving.size(), show));
        }
        StateSpace part = balanced.projectedOn(basis);
        return new PlacementProblem(
                part.a(), part.b(), Dense.scaled(i -> 1, basis.transposed(), j -> 1 / scale[j]), moving, poles);
    }

    /** Returns the plant's gain by Misra's algorithms 3.1 and 3.2. */
    public Matrix byImplicitShifts() {
        return InputByInput.place(a, b, poles).times(toReduced);
    }

    private static List<Complex> withoutFixed(
            List<Complex> poles,
            List<Complex> fixed,
            int movable,
            double tolerance,
            double noise,
            Function<Complex, String> show) {
        List<Complex> moving = new ArrayList<>(poles);
        List<Complex> unlisted = new ArrayList<>(fixed);
        while (!unlisted.isEmpty() && !moving.isEmpty()) {
            Function<Complex, Complex> nearest =
                    mode -> Collections.min(moving, Comparator.comparingDouble(pole -> distance(pole, mode, noise)));
            Complex mode = Collections.min(
                    unlisted, Comparator.comparingDouble(each -> distance(nearest.apply(each), each, noise)));
            Complex pole = nearest.apply(mode);
            if (distance(pole, mode, noise) > (moving.size() > movable ? tolerance : SAME_POLE)) {
                break;
            }
            moving.remove(pole);
            unlisted.remove(mode);
            if (!pole.isReal()) {
                moving.remove(pole.conjugate());
                unlisted.remove(mode.conjugate());
            }
        }
        if (moving.size() > movable) {
            String modes = unlisted.stream().map(show).collect(Collectors.joining(", "));
            throw new RefusedException((unlisted.size() == 1 ? "the mode " : "the modes ") + modes
                    + " cannot be moved: uncontrollable from the inputs in use; list "
                    + (unlisted.size() == 1 ? "it" : "them") + " among the poles, or ask for only "
                    + Text.count(movable, "pole"));
        }
        return List.copyOf(moving);
    }

    private static double distance(Complex pole, Complex mode, double noise) {
        return Math.max(0, pole.minus(mode).abs() - noise) / Math.max(Double.MIN_NORMAL, mode.abs());
    }

    /** Returns a basis for the left invariant subspace of the slowest modes. Feedback on it moves no other mode. */
    private static Matrix slowest(StateSpace plant, int count, Function<Complex, String> show) {
        int n = plant.states();
        Lapack.Schur schur = Lapack.schur(plant.a());
        List<Complex> modes = schur.values();
        List<Integer> order = Dense.range(0, n).stream()
                .filter(i -> modes.get(i).im() >= 0)
                .sorted(Comparator.comparing(modes::get, plant.time().slowestFirst()))
                .flatMap(i -> modes.get(i).isReal() ? Stream.of(i) : Stream.of(i, i + 1))
                .toList();
        if (count > 0 && modes.get(order.get(count - 1)).im() > 0) {
            throw new RefusedException(
                    "with " + Text.count(count, "pole") + " only one of the conjugate pair of modes at "
                            + show.apply(modes.get(order.get(count - 1))) + " would move; ask for one pole more");
        }
        List<Integer> moved = order.subList(0, count);
        return Lapack.reorder(schur, i -> !moved.contains(i)).z().block(0, n - count, n, count);
    }
}
