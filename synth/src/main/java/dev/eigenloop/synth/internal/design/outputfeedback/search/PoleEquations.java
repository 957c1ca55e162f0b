package dev.eigenloop.synth.internal.design.outputfeedback.search;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.ComplexVector;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.linalg.Lapack;
import dev.eigenloop.synth.internal.numerics.linalg.Vectors;
import dev.eigenloop.synth.internal.numerics.minimization.Residuals;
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
final class PoleEquations implements Residuals {
    private static final int SAMPLES_PER_EQUATION = 10;
    private static final double SMALLEST_VARIATION = 1e-13;

    private final StaticProblem problem;
    private final Determinants determinants;

    /** From the determinants at the nodes, real and imaginary parts in turn, to the equations. */
    private final Matrix mixing;

    PoleEquations(StaticProblem problem, List<PoleSpaces> poles) {
        this.problem = problem;
        List<List<ComplexVector>> nodes = new ArrayList<>();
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
        determinants = new Determinants(nodes);
        Random random = new Random(1);
        Matrix samples = Matrix.of(Stream.generate(() -> determinants.at(randomPlane(random)))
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
        return residualAt(plane(x));
    }

    @Override
    public Matrix jacobian(double[] x) {
        int m = problem.system.inputs();
        int p = problem.system.outputs();
        return jacobianAt(
                        plane(x),
                        problem.free.stream()
                                .map(at -> at / p * (m + p) + m + at % p)
                                .toList())
                .times(-1);
    }

    /** Returns the residual for any W in place of [I -K]. */
    Matrix residualAt(double[][] w) {
        return mixing.times(Matrix.column(determinants.at(w)));
    }

    /** Returns its slopes in some entries of W, each given as row * columns + column. */
    Matrix jacobianAt(double[][] w, List<Integer> places) {
        return mixing.times(determinants.slopes(w, places));
    }

    private double[][] plane(double[] x) {
        return Matrix.identity(problem.system.inputs())
                .beside(problem.gain(x).times(-1))
                .toRows();
    }

    /** Returns orthonormal rows in place of [I -K], each within its station, so that infinite gains count too. */
    double[][] randomPlane(Random random) {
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
