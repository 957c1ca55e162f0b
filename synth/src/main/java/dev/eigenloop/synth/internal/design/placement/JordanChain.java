package dev.eigenloop.synth.internal.design.placement;

import dev.eigenloop.synth.internal.numerics.linalg.ComplexVector;
import dev.eigenloop.synth.internal.numerics.linalg.Rows;
import java.util.Arrays;
import java.util.List;

/**
 * The freedom in one Jordan chain, or in one eigenvector: its vectors [x; u] as a linear function of real parameters.
 * A complex pole stands for its conjugate too, and gives a real and an imaginary column for each vector.
 */
final class JordanChain {
    private final int parts;
    private final int length;

    /** The real part of each chain of the basis, and for a complex pole then its imaginary part: a row for each parameter. */
    private final double[][] heads;

    private final double[][] tails;

    /** {@code heads} are the chains that the first vector may start, and {@code tails} those that may start at each later one. */
    JordanChain(boolean isReal, int length, List<ComplexVector> heads, List<ComplexVector> tails) {
        parts = isReal ? 1 : 2;
        this.length = length;
        this.heads = rows(heads);
        this.tails = rows(tails);
    }

    int parts() {
        return parts;
    }

    int length() {
        return length;
    }

    int columns() {
        return parts * length;
    }

    int parameters() {
        return heads.length + (length - 1) * tails.length;
    }

    /** Returns each part of the stacked vectors, which have {@code height} entries each, for the parameters from {@code at} on. */
    double[][] vectors(double[] parameters, int at, int height) {
        double[][] sums = new double[parts][];
        for (int part = 0; part < parts; part++) {
            sums[part] = new double[length * height];
        }
        for (int start = 0; start < length; start++) {
            double[][] basis = start == 0 ? heads : tails;
            for (int part = 0; part < parts; part++) {
                // (a + jb)(re + j im) has the parts a re - b im, and b re + a im.
                double[] weights = new double[basis.length];
                for (int k = 0; k < basis.length; k++) {
                    weights[k] = part == 1
                            ? parameters[at + (k ^ 1)]
                            : k % parts == 0 ? parameters[at + k] : -parameters[at + k];
                }
                double[] rest = Arrays.copyOfRange(sums[part], start * height, length * height);
                Rows.addCombination(rest, weights, basis);
                System.arraycopy(rest, 0, sums[part], start * height, rest.length);
            }
            at += basis.length;
        }
        return sums;
    }

    /** Turns a gradient with respect to the parts of the stacked vectors into one with respect to the parameters. */
    void pullBack(double[][] slopes, double[] gradient, int at, int height) {
        for (int start = 0; start < length; start++) {
            double[][] basis = start == 0 ? heads : tails;
            double[] re = Rows.dots(basis, Arrays.copyOfRange(slopes[0], start * height, length * height));
            double[] im = parts == 1
                    ? new double[basis.length]
                    : Rows.dots(basis, Arrays.copyOfRange(slopes[1], start * height, length * height));
            for (int k = 0; k < basis.length; k++) {
                gradient[at++] = parts == 1 ? re[k] : k % 2 == 0 ? re[k] + im[k + 1] : im[k - 1] - re[k];
            }
        }
    }

    /** Returns x^H G x, for a single eigenvector x and a symmetric G, as the matrix of a quadratic form in the parameters. */
    double[][] quadraticForm(double[][] g) {
        double[][] weighted = new double[heads.length][];
        for (int k = 0; k < heads.length; k++) {
            weighted[k] = new double[g.length];
            Rows.addCombination(weighted[k], Arrays.copyOf(heads[k], g.length), g);
        }
        double[][] form = Rows.product(weighted, Rows.transposed(heads, g.length), heads.length);
        for (int i = 0; parts == 2 && i < heads.length; i += 2) {
            for (int j = 0; j < heads.length; j += 2) {
                double re = form[i][j] + form[i + 1][j + 1];
                double im = form[i][j + 1] - form[i + 1][j];
                form[i][j] = re;
                form[i][j + 1] = -im;
                form[i + 1][j] = im;
                form[i + 1][j + 1] = re;
            }
        }
        return form;
    }

    private double[][] rows(List<ComplexVector> basis) {
        double[][] rows = new double[parts * basis.size()][];
        for (int k = 0; k < rows.length; k++) {
            rows[k] = k % parts == 0 ? basis.get(k / parts).re : basis.get(k / parts).im;
        }
        return rows;
    }
}
