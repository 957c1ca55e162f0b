package dev.eigenloop.synth.internal.design.outputfeedback.search;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.ComplexLu;
import dev.eigenloop.synth.internal.numerics.linalg.ComplexVector;
import dev.eigenloop.synth.model.Complex;
import java.util.List;

/** The determinants of W M at some nodes, for a real W and each node's complex M, as real and imaginary parts in turn. */
final class Determinants {
    private final List<List<ComplexVector>> nodes;

    /** Each node is given as the columns of its M. */
    Determinants(List<List<ComplexVector>> nodes) {
        this.nodes = nodes;
    }

    double[] at(double[][] w) {
        double[] values = new double[2 * nodes.size()];
        for (int node = 0; node < nodes.size(); node++) {
            Complex value = new ComplexLu(PoleSpaces.weighted(w, nodes.get(node))).determinant();
            values[2 * node] = value.re();
            values[2 * node + 1] = value.im();
        }
        return values;
    }

    /** Returns their slopes in some entries of W, each given as row * columns + column. */
    Matrix slopes(double[][] w, List<Integer> places) {
        int m = w.length;
        int width = w[0].length;
        double[][] slopes = new double[2 * nodes.size()][places.size()];
        for (int node = 0; node < nodes.size(); node++) {
            List<ComplexVector> columns = nodes.get(node);
            // These are the factors of (W M)^T, and d det / dW_ij = det (M (W M)^-1)_ji.
            ComplexLu factors = new ComplexLu(PoleSpaces.weighted(w, columns));
            Complex determinant = factors.determinant();
            ComplexVector[] solved = new ComplexVector[width];
            for (int at = 0; at < places.size(); at++) {
                int j = places.get(at) % width;
                if (solved[j] == null) {
                    ComplexVector row = new ComplexVector(m);
                    for (int c = 0; c < m; c++) {
                        row.set(c, columns.get(c).get(j).times(determinant));
                    }
                    solved[j] = factors.solve(row);
                }
                slopes[2 * node][at] = solved[j].re[places.get(at) / width];
                slopes[2 * node + 1][at] = solved[j].im[places.get(at) / width];
            }
        }
        return Matrix.build(slopes.length, places.size(), (i, j) -> slopes[i][j]);
    }
}
