package dev.eigenloop.synth.internal.design.placement;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.exact.Polynomial;
import dev.eigenloop.synth.internal.numerics.exact.WideFloat;
import dev.eigenloop.synth.internal.numerics.exact.WideMatrix;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.linalg.Lattice;
import dev.eigenloop.synth.model.Complex;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;

/**
 * Chooses doubles for a gain that is known in 640 bits, where the nearest ones would move its poles.
 *
 * <p>The doubles around the gain form a {@link Lattice}, in which some entries make up for the rounding of others. An entry may
 * have to go very many units in its last place for that, which a linear model of the poles cannot vouch for. So the lattice is
 * searched with ever more reach, and each result is judged by its own characteristic polynomial.
 */
final class GainRounding {
    /** The linear model is taken at this relative distance from each pole. */
    private static final double PROBE = 0.01;

    /** A relative error of a pole that is not worth mending. */
    private static final double HARMLESS = 1e-11;

    /** About how many units in its last place an entry may move. */
    private static final List<Double> REACHES = List.of(1e5, 1e8, 1e11, 1e14);

    private final Matrix nearest;
    private final List<Integer> free;
    private final List<Complex> poles;

    /** The size that a pole at zero counts as. */
    private final double floor;

    /** How far each free entry's exact value lies above the nearest double, in units of its last place. */
    private final Matrix offsets;

    /** The relative effect of one such unit on the characteristic polynomial, near each pole. */
    private final Matrix effects;

    /** {@code terms} are the characteristic polynomial, and then its slope in each free entry. */
    GainRounding(WideMatrix exact, List<Integer> free, List<Complex> poles, List<Polynomial> terms) {
        this.free = free;
        this.poles = poles;
        nearest = exact.rounded();
        floor = poles.stream()
                .mapToDouble(Complex::abs)
                .filter(size -> size > 0)
                .min()
                .orElse(1);
        double[] entries = nearest.toArray();
        double[] lost = exact.minus(WideMatrix.of(nearest)).rounded().toArray();
        IntToDoubleFunction unit = j -> Math.ulp(entries[free.get(j)]);
        offsets = Matrix.build(free.size(), 1, (j, none) -> lost[free.get(j)] / unit.applyAsDouble(j));
        effects = Dense.scaled(i -> 1, slopes(terms), unit);
    }

    /** Returns the rounding that moves the poles least. One that lies farther off must halve the error to count as better. */
    Matrix best(Function<Matrix, Optional<Polynomial>> characteristic) {
        if (!(effects.times(offsets).norm() > HARMLESS / PROBE) || !effects.isFinite()) {
            return nearest;
        }
        ToDoubleFunction<Matrix> judge =
                k -> characteristic.apply(k).map(this::error).orElse(Double.POSITIVE_INFINITY);
        Matrix best = nearest;
        double least = judge.applyAsDouble(nearest);
        for (int i = 0; i < REACHES.size() && least > HARMLESS; i++) {
            Matrix next = within(REACHES.get(i));
            double error = next.isFinite() ? judge.applyAsDouble(next) : Double.POSITIVE_INFINITY;
            if (error < least / 2) {
                best = next;
                least = error;
            }
        }
        return best;
    }

    private Matrix within(double reach) {
        double[] entries = nearest.toArray();
        double[] sizes = Dense.columnNorms(effects);
        List<Integer> order = Dense.range(0, free.size()).stream()
                .sorted(Comparator.comparingDouble(j -> sizes[j]))
                .toList();
        // The added rows charge for each unit that an entry moves.
        double[] units = Lattice.near(
                effects.selectColumns(order)
                        .times(1 / effects.norm())
                        .above(Matrix.identity(free.size()).times(1 / reach)),
                offsets.selectRows(order).toArray());
        for (int i = 0; i < units.length; i++) {
            int at = free.get(order.get(i));
            entries[at] += units[i] * Math.ulp(entries[at]);
        }
        return Matrix.build(nearest.rows(), nearest.columns(), (i, j) -> entries[i * nearest.columns() + j]);
    }

    /**
     * Returns the largest relative distance from a wanted pole to its roots. For a k-fold pole, with c_j the polynomial's Taylor
     * coefficients there, that is about the largest |c_j / c_k|^(1 / (k - j)) for j below k.
     */
    private double error(Polynomial characteristic) {
        List<Polynomial> taylor = new ArrayList<>(List.of(characteristic));
        double error = 0;
        for (Complex pole : Set.copyOf(poles)) {
            int k = Collections.frequency(poles, pole);
            for (int j = taylor.size(); j <= k; j++) {
                taylor.add(taylor.get(j - 1).derivative().times(WideFloat.of(1.0 / j)));
            }
            for (int j = 0; j < k; j++) {
                double distance =
                        Math.pow(taylor.get(j).over(taylor.get(k), pole).abs(), 1.0 / (k - j));
                error = Math.max(error, distance / Math.max(floor, pole.abs()));
            }
        }
        return error;
    }

    private Matrix slopes(List<Polynomial> terms) {
        double[][] rows = new double[2 * poles.size()][free.size()];
        for (int i = 0; i < poles.size(); i++) {
            Complex probe = poles.get(i)
                    .plus(new Complex(Math.cos(i + 1), Math.sin(i + 1))
                            .times(PROBE * Math.max(floor, poles.get(i).abs())));
            for (int j = 0; j < free.size(); j++) {
                Complex effect = terms.get(j + 1).over(terms.get(0), probe);
                rows[2 * i][j] = effect.re();
                rows[2 * i + 1][j] = effect.im();
            }
        }
        return Matrix.of(rows);
    }
}
