package dev.eigenloop.synth.internal.numerics.linalg;

import dev.eigenloop.runtime.matrix.Matrix;
import java.util.Arrays;
import java.util.Collections;

/** The whole-numbered combinations of a matrix's columns, on a basis reduced by Lenstra, Lenstra and Lovasz's method. */
public final class Lattice {
    private static final double LOVASZ = 0.75;

    /** Bounds the swaps, over the square of the columns. A basis that is only partly reduced is still a basis. */
    private static final int PATIENCE = 20;

    /** The columns of R in Q R = A Z. */
    private final double[][] triangle;

    /** The columns of Z, which is whole-numbered and has a whole-numbered inverse. */
    private final double[][] combinations;

    /** Q^T times the point to be approached. */
    private final double[] target;

    private Lattice(Matrix a, double[] x) {
        Matrix r = Ejml.triangle(a);
        triangle = r.transposed().toRows();
        combinations = Matrix.identity(x.length).toRows();
        target = r.times(Matrix.column(x)).toArray();
    }

    /** Returns whole numbers z that make |A (z - x)| small, by Babai's nearest planes. A must be tall and of full rank. */
    public static double[] near(Matrix a, double[] x) {
        Lattice lattice = new Lattice(a, x);
        lattice.reduce();
        double[] removed = new double[x.length];
        lattice.shorten(lattice.target, removed, x.length);
        return Vectors.scaled(removed, -1);
    }

    private void reduce() {
        int n = triangle.length;
        for (int k = 1, swaps = 0; k < n && swaps < PATIENCE * n * n; k++) {
            shorten(triangle[k], combinations[k], k);
            double length = Math.hypot(triangle[k][k - 1], triangle[k][k]);
            if (length < Math.sqrt(LOVASZ) * Math.abs(triangle[k - 1][k - 1])) {
                swap(k, length);
                swaps++;
                k = Math.max(0, k - 2);
            }
        }
    }

    /** Takes whole multiples of the first columns off a vector, and of their combinations off its combination. */
    private void shorten(double[] vector, double[] combination, int columns) {
        for (int j = columns - 1; j >= 0; j--) {
            double multiple = Math.rint(vector[j] / triangle[j][j]);
            if (multiple != 0) {
                Vectors.add(vector, -multiple, triangle[j]);
                Vectors.add(combination, -multiple, combinations[j]);
            }
        }
    }

    /** Swaps column k with the one before it, and makes R triangular again by a rotation. */
    private void swap(int k, double length) {
        double cos = triangle[k][k - 1] / length;
        double sin = triangle[k][k] / length;
        Collections.swap(Arrays.asList(triangle), k - 1, k);
        Collections.swap(Arrays.asList(combinations), k - 1, k);
        for (int j = k - 1; j <= triangle.length; j++) {
            double[] column = j < triangle.length ? triangle[j] : target;
            double upper = column[k - 1];
            column[k - 1] = cos * upper + sin * column[k];
            column[k] = cos * column[k] - sin * upper;
        }
        triangle[k - 1][k] = 0;
    }
}
