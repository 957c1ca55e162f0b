package dev.eigenloop.synth.internal.output;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.linalg.ComplexLu;
import dev.eigenloop.synth.internal.linalg.ComplexVector;
import dev.eigenloop.synth.internal.linalg.Dense;
import dev.eigenloop.synth.internal.linalg.Lapack;
import dev.eigenloop.synth.internal.linalg.Vectors;
import dev.eigenloop.synth.internal.search.Equations;
import dev.eigenloop.synth.model.Complex;
import dev.eigenloop.synth.model.Station;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * det(U - K Y) = 0 at each wanted pole, and for a k-fold pole the first k terms of its series, which a Fourier sum
 * around the pole gives exactly. Near poles give nearly the same equation, so the equations are whitened: mixed so that,
 * at random gains, they are uncorrelated and of one size.
 */
final class PoleEquations implements Equations {
    private static final int SAMPLES_PER_EQUATION = 10;
    private static final double SMALLEST_VARIATION = 1e-13;

    private final StaticProblem problem;
    private final List<List<ComplexVector>> nodes = new ArrayList<>();

    /** From the determinants at the nodes, real and imaginary parts in turn, to the equations. */
    private final Matrix mixing;

    PoleEquations(StaticProblem problem, List<PoleSpaces> poles) {
        this.problem = problem;
        Matrix sums = Matrix.zeros(0, 0);
        for (PoleSpaces pole : poles) {
            int terms = pole.series().size();
            int count = pole.inputs() * (terms - 1) + 1;
            int parts = pole.pole().isReal() ? 1 : 2;
            double turn = 2 * Math.PI / count;
            IntStream.range(0, count)
                    .forEach(l -> nodes.add(pole.at(new Complex(Math.cos(turn * l), Math.sin(turn * l)))));
            sums = Dense.blockDiagonal(
                    sums,
                    Matrix.build(
                            parts * terms,
                            2 * count,
                            (i, j) -> Math.cos(turn * Math.floorDiv(i, parts) * Math.floorDiv(j, 2)
                                            + Math.PI / 2 * (i % parts - j % 2))
                                    / count));
        }
        Random random = new Random(1);
        Matrix samples = Matrix.of(Stream.generate(() -> determinants(randomPlane(random)))
                .limit((long) SAMPLES_PER_EQUATION * sums.rows())
                .toArray(double[][]::new));
        Lapack.Svd svd = Lapack.svd(sums.times(samples.transposed()), false);
        mixing = Dense.scaled(
                        i -> 1
                                / Math.max(
                                        svd.values().get(i),
                                        SMALLEST_VARIATION * svd.values().get(0)),
                        svd.u().transposed(),
                        j -> 1)
                .times(sums);
    }

    @Override
    public int unknowns() {
        return problem.free.size();
    }

    @Override
    public Matrix residual(double[] x) {
        return mixing.times(Matrix.column(determinants(plane(x))));
    }

    @Override
    public Matrix jacobian(double[] x) {
        double[][] w = plane(x);
        int m = problem.system.inputs();
        int p = problem.system.outputs();
        double[][] slopes = new double[2 * nodes.size()][unknowns()];
        for (int node = 0; node < nodes.size(); node++) {
            List<ComplexVector> columns = nodes.get(node);
            // These are the factors of (U - K Y)^T, and d det / dK_ij = -det (Y (U - K Y)^-1)_ji.
            ComplexLu factors = new ComplexLu(PoleSpaces.weighted(w, columns));
            ComplexVector[] solved = new ComplexVector[p];
            for (int j = 0; j < p; j++) {
                ComplexVector row = new ComplexVector(m);
                for (int c = 0; c < m; c++) {
                    row.set(c, columns.get(c).get(m + j).times(factors.determinant()));
                }
                solved[j] = factors.solve(row);
            }
            for (int at = 0; at < unknowns(); at++) {
                int entry = problem.free.get(at);
                slopes[2 * node][at] = -solved[entry % p].re[entry / p];
                slopes[2 * node + 1][at] = -solved[entry % p].im[entry / p];
            }
        }
        return mixing.times(Matrix.build(slopes.length, unknowns(), (i, j) -> slopes[i][j]));
    }

    private double[][] plane(double[] x) {
        return Matrix.identity(problem.system.inputs())
                .beside(problem.gain(x).times(-1))
                .toRows();
    }

    private double[] determinants(double[][] w) {
        double[] values = new double[2 * nodes.size()];
        for (int node = 0; node < nodes.size(); node++) {
            Complex value = new ComplexLu(PoleSpaces.weighted(w, nodes.get(node))).determinant();
            values[2 * node] = value.re();
            values[2 * node + 1] = value.im();
        }
        return values;
    }

    /** Returns orthonormal rows in place of [I -K], each within its station, so that infinite gains count too. */
    private double[][] randomPlane(Random random) {
        int m = problem.system.inputs();
        double[][] rows = Matrix.identity(m)
                .beside(Matrix.zeros(m, problem.system.outputs()))
                .toRows();
        for (Station station : problem.stations) {
            for (int k = 0; k < station.inputs().size(); k++) {
                double[] row = rows[station.inputs().get(k)];
                station.inputs().forEach(i -> row[i] = random.nextGaussian());
                station.outputs().forEach(j -> row[m + j] = random.nextGaussian());
                station.inputs().subList(0, k).forEach(i -> Vectors.add(row, -Vectors.dot(row, rows[i]), rows[i]));
                rows[station.inputs().get(k)] = Vectors.scaled(row, 1 / Vectors.norm(row));
            }
        }
        return rows;
    }
}
