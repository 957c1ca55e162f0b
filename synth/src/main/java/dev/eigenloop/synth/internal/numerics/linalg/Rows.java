package dev.eigenloop.synth.internal.numerics.linalg;

import java.util.Arrays;
import java.util.Collections;

/**
 * Real matrices as arrays of rows, for inner loops. Each operation comes down to one short loop over whole rows, which the JVM
 * compiles early and turns into vector instructions. The order of every sum is fixed, so results do not depend on those.
 */
public final class Rows {
    /** The rows that one pass takes in. */
    private static final int PANEL = 4;

    private Rows() {}

    /** sum += weights[k] rows[k] for each k. The rows may be longer than the sum. */
    public static void addCombination(double[] sum, double[] weights, double[][] rows) {
        int k = 0;
        for (; k + PANEL <= weights.length; k += PANEL) {
            addPanel(sum, weights, rows, k);
        }
        for (; k < weights.length; k++) {
            Vectors.add(sum, weights[k], rows[k]);
        }
    }

    /** Returns each row's dot product with x. The rows may be longer than x. */
    public static double[] dots(double[][] rows, double[] x) {
        double[] dots = new double[rows.length];
        int k = 0;
        for (; k + PANEL <= rows.length; k += PANEL) {
            dotPanel(dots, rows, x, k);
        }
        for (; k < rows.length; k++) {
            dots[k] = Vectors.dot(x, rows[k]);
        }
        return dots;
    }

    /** Returns A times the first {@code columns} columns of B. */
    public static double[][] product(double[][] a, double[][] b, int columns) {
        double[][] product = new double[a.length][];
        for (int i = 0; i < a.length; i++) {
            product[i] = new double[columns];
            addCombination(product[i], a[i], b);
        }
        return product;
    }

    /** Returns the transpose of the first {@code columns} columns of A. */
    public static double[][] transposed(double[][] a, int columns) {
        double[][] transposed = new double[columns][];
        for (int j = 0; j < columns; j++) {
            transposed[j] = column(a, j);
        }
        return transposed;
    }

    /**
     * Returns the transpose of a square matrix's inverse, and uses the matrix up. That of a singular one is not finite. It is
     * Gauss-Jordan elimination with row pivoting, four columns at a time: 2 n^3 operations.
     */
    public static double[][] inverseTransposed(double[][] a) {
        int n = a.length;
        int[] origins = new int[n];
        for (int i = 0; i < n; i++) {
            origins[i] = i;
        }
        for (int from = 0; from < n; from += PANEL) {
            int to = Math.min(n, from + PANEL);
            for (int k = from; k < to; k++) {
                int pivot = pivotRow(a, from, k);
                Collections.swap(Arrays.asList(a), k, pivot);
                int origin = origins[pivot];
                origins[pivot] = origins[k];
                origins[k] = origin;
                takeIntoPanel(a, from, k);
            }
            double[][] panel = Arrays.copyOfRange(a, from, to);
            double[] weights = new double[to - from];
            for (int i = 0; i < n; i++) {
                if (i < from || i >= to) {
                    eliminate(a[i], from, weights, panel);
                }
            }
        }
        double[][] transposed = new double[n][];
        for (int j = 0; j < n; j++) {
            transposed[origins[j]] = column(a, j);
        }
        return transposed;
    }

    /** Returns the row whose entry in column k will be largest, once the panel's rows so far have been taken off it. */
    private static int pivotRow(double[][] a, int from, int k) {
        int pivot = k;
        double largest = 0;
        for (int i = k; i < a.length; i++) {
            double entry = a[i][k];
            for (int j = from; j < k; j++) {
                entry -= a[i][j] * a[j][k];
            }
            if (Math.abs(entry) > largest) {
                largest = Math.abs(entry);
                pivot = i;
            }
        }
        return pivot;
    }

    /** One step of the elimination, on the panel's rows up to k alone. Each column that is cleared takes one of the inverse's. */
    private static void takeIntoPanel(double[][] a, int from, int k) {
        eliminate(a[k], from, new double[k - from], Arrays.copyOfRange(a, from, k));
        double pivot = a[k][k];
        a[k][k] = 1;
        a[k] = Vectors.scaled(a[k], 1 / pivot);
        for (int i = from; i < k; i++) {
            double weight = -a[i][k];
            a[i][k] = 0;
            Vectors.add(a[i], weight, a[k]);
        }
    }

    private static void eliminate(double[] row, int from, double[] weights, double[][] panel) {
        for (int j = 0; j < weights.length; j++) {
            weights[j] = -row[from + j];
            row[from + j] = 0;
        }
        addCombination(row, weights, panel);
    }

    private static double[] column(double[][] a, int j) {
        double[] column = new double[a.length];
        for (int i = 0; i < a.length; i++) {
            column[i] = a[i][j];
        }
        return column;
    }

    private static void addPanel(double[] sum, double[] weights, double[][] rows, int k) {
        double w0 = weights[k];
        double w1 = weights[k + 1];
        double w2 = weights[k + 2];
        double w3 = weights[k + 3];
        double[] r0 = rows[k];
        double[] r1 = rows[k + 1];
        double[] r2 = rows[k + 2];
        double[] r3 = rows[k + 3];
        for (int j = 0; j < sum.length; j++) {
            sum[j] += (w0 * r0[j] + w1 * r1[j]) + (w2 * r2[j] + w3 * r3[j]);
        }
    }

    private static void dotPanel(double[] dots, double[][] rows, double[] x, int k) {
        double[] r0 = rows[k];
        double[] r1 = rows[k + 1];
        double[] r2 = rows[k + 2];
        double[] r3 = rows[k + 3];
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        for (int j = 0; j < x.length; j++) {
            s0 += r0[j] * x[j];
            s1 += r1[j] * x[j];
            s2 += r2[j] * x[j];
            s3 += r3[j] * x[j];
        }
        dots[k] = s0;
        dots[k + 1] = s1;
        dots[k + 2] = s2;
        dots[k + 3] = s3;
    }
}
