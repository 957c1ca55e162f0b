package dev.eigenloop.synth.internal.numerics.linalg;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.model.Complex;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** An immutable complex matrix. */
public record ComplexMatrix(Matrix re, Matrix im) {
    public static ComplexMatrix real(Matrix re) {
        return new ComplexMatrix(re, Matrix.zeros(re.rows(), re.columns()));
    }

    public static ComplexMatrix build(int rows, int columns, BiFunction<Integer, Integer, Complex> entry) {
        return new ComplexMatrix(
                Matrix.build(rows, columns, (i, j) -> entry.apply(i, j).re()),
                Matrix.build(rows, columns, (i, j) -> entry.apply(i, j).im()));
    }

    /** Returns A - point I. */
    public static ComplexMatrix shifted(Matrix a, Complex point) {
        return new ComplexMatrix(
                Dense.shifted(a, -point.re()), Matrix.identity(a.rows()).times(-point.im()));
    }

    public ComplexMatrix beside(ComplexMatrix right) {
        return new ComplexMatrix(re.beside(right.re), im.beside(right.im));
    }

    public ComplexMatrix above(ComplexMatrix lower) {
        return new ComplexMatrix(re.above(lower.re), im.above(lower.im));
    }

    public ComplexVector column(int j) {
        return new ComplexVector(
                re.block(0, j, rows(), 1).toArray(), im.block(0, j, rows(), 1).toArray());
    }

    /** Returns the singular values, largest first. */
    public List<Double> singularValues() {
        boolean isReal = im.norm() == 0;
        List<Double> values = Lapack.singularValues(isReal ? re : embedded());
        return isReal
                ? values
                : IntStream.range(0, values.size() / 2)
                        .mapToObj(i -> values.get(2 * i))
                        .toList();
    }

    /** Returns vectors that span the {@code count} directions that this shrinks most: real if it is, else twice as many. */
    public List<ComplexVector> nullVectors(int count) {
        boolean isReal = im.norm() == 0;
        Matrix v = Lapack.svd(isReal ? re : embedded(), true).v();
        int n = columns();
        ComplexMatrix all = isReal ? real(v) : new ComplexMatrix(v.block(0, 0, n, 2 * n), v.block(n, 0, n, 2 * n));
        return Dense.range(v.columns() - (isReal ? count : 2 * count), v.columns()).stream()
                .map(all::column)
                .toList();
    }

    public int rows() {
        return re.rows();
    }

    public int columns() {
        return re.columns();
    }

    public Complex get(int row, int column) {
        return new Complex(re.get(row, column), im.get(row, column));
    }

    public ComplexMatrix times(ComplexMatrix other) {
        return new ComplexMatrix(
                re.times(other.re).minus(im.times(other.im)), re.times(other.im).plus(im.times(other.re)));
    }

    public ComplexMatrix transposed() {
        return new ComplexMatrix(re.transposed(), im.transposed());
    }

    /** Returns the conjugate transpose. */
    public ComplexMatrix adjoint() {
        return new ComplexMatrix(re.transposed(), im.transposed().times(-1));
    }

    /** Returns the Frobenius norm. */
    public double norm() {
        return Math.hypot(re.norm(), im.norm());
    }

    /** Returns [Re -Im; Im Re], which acts on [Re x; Im x] as this does on x, and has each singular value twice. */
    public Matrix embedded() {
        return re.beside(im.times(-1)).above(im.beside(re));
    }

    /** Returns the largest singular value to about six digits, by squaring the smaller Gram matrix 20 times at most. */
    public double norm2() {
        return norm2Above(0);
    }

    /** As {@link #norm2}, but it may return any bound between that and {@code floor}, if that is not above the floor. */
    public double norm2Above(double floor) {
        double size = norm();
        if (Math.min(rows(), columns()) <= 1 || size == 0 || !Double.isFinite(size)) {
            return size;
        }
        ComplexMatrix wide = rows() <= columns() ? this : transposed();
        double[][] power = gram(wide.re.beside(wide.im).toRows(), size);
        // ||G^k||_F^(1/k) falls to the largest eigenvalue of G; the norms are divided out and kept as a logarithm.
        double logValue = 0;
        for (double exponent = 1; exponent < 2e6; exponent *= 2) {
            double squares = 0;
            for (double[] row : power) {
                squares += Vectors.dot(row, row);
            }
            double norm = Math.sqrt(squares);
            logValue += Math.log(norm) / exponent;
            if ((exponent > 1 && norm > 1 - 1e-7) || size * Math.exp(logValue / 2) <= floor) {
                break;
            }
            power = gram(power, norm);
        }
        return size * Math.exp(logValue / 2);
    }

    /** Returns M M^H / size^2. Both have the rows [Re Im]. */
    private static double[][] gram(double[][] m, double size) {
        int n = m.length;
        int half = m[0].length / 2;
        // Row i of M against M gives the real parts, and against j M the imaginary ones.
        double[][] both = new double[2 * n][];
        for (int i = 0; i < n; i++) {
            both[i] = Vectors.scaled(m[i], 1 / size);
            both[n + i] = new double[2 * half];
            for (int j = 0; j < half; j++) {
                both[n + i][j] = -both[i][half + j];
                both[n + i][half + j] = both[i][j];
            }
        }
        double[][] gram = new double[n][];
        for (int i = 0; i < n; i++) {
            gram[i] = Rows.dots(both, both[i]);
        }
        return gram;
    }
}
