package dev.eigenloop.synth;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.model.Complex;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Independent routes to results: 80-digit arithmetic and plain series, sharing no code with the product. */
public final class Oracle {
    private static final MathContext DIGITS = new MathContext(80);

    private Oracle() {}

    /** Returns the characteristic polynomial of A - BK, highest power first, by Faddeev and LeVerrier's recursion. */
    public static double[] polynomial(Matrix a, Matrix b, Matrix k) {
        int n = a.rows();
        BigDecimal[][] closed = plus(exact(a), times(exact(b), exact(k.times(-1))));
        BigDecimal[][] term = exact(Matrix.identity(n));
        double[] coefficients = new double[n + 1];
        coefficients[0] = 1;
        for (int power = 1; power <= n; power++) {
            term = times(closed, term);
            BigDecimal trace = BigDecimal.ZERO;
            for (int i = 0; i < n; i++) {
                trace = trace.add(term[i][i]);
            }
            BigDecimal coefficient = trace.divide(BigDecimal.valueOf(-power), DIGITS);
            coefficients[power] = coefficient.doubleValue();
            for (int i = 0; i < n; i++) {
                term[i][i] = term[i][i].add(coefficient);
            }
        }
        return coefficients;
    }

    public static double[] polynomial(Matrix a) {
        return polynomial(a, Matrix.zeros(a.rows(), 1), Matrix.zeros(1, a.rows()));
    }

    /** Returns the monic polynomial with these roots. */
    public static double[] polynomial(List<Complex> roots) {
        Matrix blocks = Matrix.zeros(roots.size(), roots.size());
        int at = 0;
        for (Complex p : roots) {
            if (p.im() >= 0) {
                int size = p.isReal() ? 1 : 2;
                blocks = blocks.withBlock(
                        at, at, Matrix.build(size, size, (i, j) -> i == j ? p.re() : (j - i) * p.im()));
                at += size;
            }
        }
        return polynomial(blocks);
    }

    /** Returns [Ad, Bd], from the series of exp([A B; 0 0] T). With {@code rate}, returns [Ad - I, Bd] / T. */
    public static Matrix sampled(Matrix a, Matrix b, double period, boolean rate) {
        int size = a.rows() + b.columns();
        BigDecimal[][] x = exact(a.beside(b).above(Matrix.zeros(b.columns(), size)));
        BigDecimal[][] term = exact(Matrix.identity(size));
        BigDecimal[][] sum = exact(Matrix.identity(size).times(rate ? 0 : 1));
        for (int k = 1; k < 40 + 4 * a.norm() * period; k++) {
            BigDecimal factor = new BigDecimal(rate && k == 1 ? 1 : period).divide(BigDecimal.valueOf(k), DIGITS);
            term = times(term, x);
            Stream.of(term).forEach(row -> Arrays.setAll(row, j -> row[j].multiply(factor, DIGITS)));
            sum = plus(sum, term);
        }
        BigDecimal[][] result = sum;
        return Matrix.build(a.rows(), size, (i, j) -> result[i][j].doubleValue());
    }

    /** Asserts that each entry is right to a relative tolerance. */
    public static void assertRelative(double[] expected, double[] actual, double tolerance) {
        assertEquals(expected.length, actual.length, Arrays.toString(actual));
        for (int i = 0; i < expected.length; i++) {
            assertEquals(expected[i], actual[i], tolerance * Math.abs(expected[i]), "entry " + i);
        }
    }

    /** Asserts that a matrix is right to a tolerance, relative to its norm. */
    public static void assertNear(Matrix expected, Matrix actual, double tolerance) {
        assertTrue(
                expected.minus(actual).norm() <= tolerance * expected.norm(),
                () -> "off by " + expected.minus(actual).norm() / expected.norm() + ": " + actual + " for " + expected);
    }

    private static BigDecimal[][] exact(Matrix a) {
        return Stream.of(a.toRows())
                .map(row -> Arrays.stream(row).mapToObj(BigDecimal::new).toArray(BigDecimal[]::new))
                .toArray(BigDecimal[][]::new);
    }

    private static BigDecimal[][] plus(BigDecimal[][] a, BigDecimal[][] b) {
        BigDecimal[][] sum = new BigDecimal[a.length][a[0].length];
        for (int i = 0; i < a.length; i++) {
            for (int j = 0; j < a[0].length; j++) {
                sum[i][j] = a[i][j].add(b[i][j], DIGITS);
            }
        }
        return sum;
    }

    private static BigDecimal[][] times(BigDecimal[][] a, BigDecimal[][] b) {
        BigDecimal[][] product = exact(Matrix.zeros(a.length, b[0].length));
        for (int i = 0; i < a.length; i++) {
            for (int j = 0; j < b[0].length; j++) {
                for (int k = 0; k < b.length; k++) {
                    product[i][j] = product[i][j].add(a[i][k].multiply(b[k][j]), DIGITS);
                }
            }
        }
        return product;
    }
}
