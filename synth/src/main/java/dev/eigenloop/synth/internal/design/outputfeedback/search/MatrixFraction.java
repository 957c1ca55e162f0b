package dev.eigenloop.synth.internal.design.outputfeedback.search;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.ComplexMatrix;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.linalg.Ejml;
import dev.eigenloop.synth.internal.numerics.system.Balancing;
import dev.eigenloop.synth.internal.numerics.system.StateSpace;
import dev.eigenloop.synth.model.Complex;
import dev.eigenloop.synth.model.Station;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A compensator as X(s) u + Y(s) y = 0, for polynomial matrices whose rows share each station's order evenly. Nearly every
 * compensator of that order has this form. It has no states to choose, and the loop's X + Y P is linear in its coefficients.
 *
 * <p>The coefficients are held as W = [X_0 Y_0 X_1 Y_1 ..], for powers of s over the problem's rate.
 */
final class MatrixFraction {
    /** The system without the compensator's states and ports. */
    final StateSpace plant;

    /** The entries of W that may differ from zero, each as row * columns + column. */
    final List<Integer> free = new ArrayList<>();

    /** The rate that s is measured in: each of the compensator's states is its input times this over s. */
    final double rate;

    private final int[] degrees;

    /** The compensator's state at which each row's chain of integrators begins. */
    private final int[] firstStates;

    private final int signals;
    private final int columns;
    private final int order;

    MatrixFraction(StaticProblem problem) {
        StateSpace system = problem.system;
        int n = problem.plantStates;
        order = system.states() - n;
        int m = system.inputs() - order;
        int p = system.outputs() - order;
        plant = new StateSpace(
                system.a().block(0, 0, n, n),
                system.b().block(0, 0, n, m),
                system.c().block(0, 0, p, n),
                system.d().block(0, 0, p, m),
                system.time());
        rate = system.c().get(p, n) * system.b().get(n, m);
        signals = m + p;
        degrees = new int[m];
        firstStates = new int[m];
        List<List<Integer>> heard = new ArrayList<>(Collections.nCopies(m, List.of()));
        int state = 0;
        for (int s = 0; s < problem.stations.size(); s++) {
            Station station = problem.stations.get(s);
            List<Integer> inputs = station.inputs().stream().filter(i -> i < m).toList();
            List<Integer> own = Stream.concat(
                            inputs.stream(),
                            station.outputs().stream().filter(j -> j < p).map(j -> m + j))
                    .toList();
            for (int k = 0; k < inputs.size(); k++) {
                int row = inputs.get(k);
                degrees[row] = (problem.orders.get(s) + k) / inputs.size();
                firstStates[row] = state;
                state += degrees[row];
                heard.set(row, own);
            }
        }
        columns = signals * (Arrays.stream(degrees).max().orElseThrow() + 1);
        for (int row = 0; row < m; row++) {
            for (int power = 0; power <= degrees[row]; power++) {
                // An input that no station drives has the row u = 0.
                for (int signal : heard.get(row).isEmpty() ? List.of(row) : heard.get(row)) {
                    free.add(row * columns + power * signals + signal);
                }
            }
        }
    }

    int order() {
        return order;
    }

    int degree(int row) {
        return degrees[row];
    }

    int columns() {
        return columns;
    }

    /** Returns the W whose free entries are x. */
    Matrix coefficients(double[] x) {
        double[] entries = new double[degrees.length * columns];
        for (int i = 0; i < x.length; i++) {
            entries[free.get(i)] = x[i];
        }
        return Matrix.build(degrees.length, columns, (i, j) -> entries[i * columns + j]);
    }

    /** Returns the M for which W M = X(s) U + Y(s) V. */
    ComplexMatrix powers(Complex s, ComplexMatrix u, ComplexMatrix v) {
        List<Complex> powers = Stream.iterate(
                        Complex.ONE, power -> power.times(s).times(1 / rate))
                .limit(columns / signals)
                .toList();
        int m = u.rows();
        return ComplexMatrix.build(
                columns,
                u.columns(),
                (i, j) -> powers.get(i / signals)
                        .times(i % signals < m ? u.get(i % signals, j) : v.get(i % signals - m, j)));
    }

    /** Returns the M for which W M = X(s) + Y(s) P, given the plant's response P at s. */
    ComplexMatrix closing(Complex s, ComplexMatrix response) {
        return powers(s, ComplexMatrix.real(Matrix.identity(degrees.length)), response);
    }

    /** Returns the problem's gain, in observer form with balanced states. Empty if the compensator is improper. */
    Optional<Matrix> realised(double[] x) {
        int m = degrees.length;
        int p = signals - m;
        Matrix w = coefficients(x);
        Matrix leading = Matrix.build(m, signals, (i, j) -> w.get(i, degrees[i] * signals + j));
        // Row i has the states s z_k = z_(k-1) - W_k [u; y], and the last of them equals its leading terms.
        double[][] lower = new double[order][signals];
        double[][] chains = new double[order][order];
        double[][] last = new double[m][order];
        for (int i = 0; i < m; i++) {
            for (int k = 0; k < degrees[i]; k++) {
                int state = firstStates[i] + k;
                lower[state] = w.block(i, k * signals, 1, signals).toArray();
                (k + 1 < degrees[i] ? chains[state + 1] : last[i])[state] = -1;
            }
        }
        Matrix fed = Matrix.of(lower);
        return Ejml.solve(leading.block(0, 0, m, m), leading.block(0, m, m, p).beside(Matrix.of(last)))
                .map(top -> top.above(fed.block(0, m, order, p)
                        .beside(Matrix.of(chains))
                        .minus(fed.block(0, 0, order, m).times(top))))
                .filter(Matrix::isFinite)
                .map(k -> balanced(k, m, p));
    }

    private Matrix balanced(Matrix k, int m, int p) {
        double[] unit = Balancing.of(k.block(m, p, order, order), k.block(m, 0, order, p), k.block(0, p, m, order));
        return Dense.scaled(i -> i < m ? 1 : 1 / unit[i - m], k, j -> j < p ? 1 : unit[j - p]);
    }
}
