package dev.eigenloop.synth.internal.numerics.linalg;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.model.Complex;

/** A small complex matrix in one array, for inner loops in which {@link ComplexMatrix} would spend its time allocating. Immutable. */
public final class PackedComplexMatrix {
    private final int rows;
    private final int columns;

    /** By rows, each real part before its imaginary part. */
    private final double[] parts;

    private PackedComplexMatrix(int rows, int columns) {
        this.rows = rows;
        this.columns = columns;
        parts = new double[2 * rows * columns];
    }

    public static PackedComplexMatrix of(ComplexMatrix matrix) {
        PackedComplexMatrix packed = new PackedComplexMatrix(matrix.rows(), matrix.columns());
        double[] re = matrix.re().toArray();
        double[] im = matrix.im().toArray();
        for (int i = 0; i < re.length; i++) {
            packed.parts[2 * i] = re[i];
            packed.parts[2 * i + 1] = im[i];
        }
        return packed;
    }

    public static PackedComplexMatrix of(Matrix real) {
        return of(ComplexMatrix.real(real));
    }

    public int rows() {
        return rows;
    }

    public int columns() {
        return columns;
    }

    public Complex get(int row, int column) {
        return new Complex(re(row, column), parts[2 * (row * columns + column) + 1]);
    }

    public double re(int row, int column) {
        return parts[2 * (row * columns + column)];
    }

    /** Returns this + factor other. */
    public PackedComplexMatrix plus(double factor, PackedComplexMatrix other) {
        PackedComplexMatrix sum = new PackedComplexMatrix(rows, columns);
        for (int i = 0; i < parts.length; i++) {
            sum.parts[i] = parts[i] + factor * other.parts[i];
        }
        return sum;
    }

    public PackedComplexMatrix times(double factor) {
        return new PackedComplexMatrix(rows, columns).plus(factor, this);
    }

    public PackedComplexMatrix times(PackedComplexMatrix other) {
        PackedComplexMatrix product = new PackedComplexMatrix(rows, other.columns);
        for (int i = 0; i < rows; i++) {
            for (int k = 0; k < columns; k++) {
                int at = 2 * (i * columns + k);
                product.addRow(i, parts[at], parts[at + 1], other, k);
            }
        }
        return product;
    }

    /** Returns the conjugate transpose. */
    public PackedComplexMatrix adjoint() {
        PackedComplexMatrix turned = new PackedComplexMatrix(/* rows= */ columns, /* columns= */ rows);
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < columns; j++) {
                turned.parts[2 * (j * rows + i)] = parts[2 * (i * columns + j)];
                turned.parts[2 * (j * rows + i) + 1] = -parts[2 * (i * columns + j) + 1];
            }
        }
        return turned;
    }

    /** Returns the square of the Frobenius norm. */
    public double squares() {
        return Vectors.dot(parts, parts);
    }

    /** Returns the inverse, by Gauss-Jordan elimination with row pivoting. That of a singular matrix is not finite. */
    public PackedComplexMatrix inverse() {
        PackedComplexMatrix left = times(1);
        PackedComplexMatrix right = new PackedComplexMatrix(rows, rows);
        for (int i = 0; i < rows; i++) {
            right.parts[2 * i * (rows + 1)] = 1;
        }
        for (int k = 0; k < rows; k++) {
            int pivot = k;
            for (int i = k + 1; i < rows; i++) {
                pivot = left.square(i, k) > left.square(pivot, k) ? i : pivot;
            }
            double size = left.square(pivot, k);
            int at = 2 * (pivot * rows + k);
            left.bringUp(pivot, k, left.parts[at] / size, -left.parts[at + 1] / size, right);
            for (int i = 0; i < rows; i++) {
                if (i != k) {
                    double re = -left.parts[2 * (i * rows + k)];
                    double im = -left.parts[2 * (i * rows + k) + 1];
                    left.addRow(i, re, im, left, k);
                    right.addRow(i, re, im, right, k);
                }
            }
        }
        return right;
    }

    /** Returns the square of an entry's size. */
    public double square(int row, int column) {
        int at = 2 * (row * columns + column);
        return parts[at] * parts[at] + parts[at + 1] * parts[at + 1];
    }

    /** Swaps two rows and multiplies the one that comes up by re + j im, here and in {@code beside}. */
    private void bringUp(int from, int to, double re, double im, PackedComplexMatrix beside) {
        for (double[] each : new double[][] {parts, beside.parts}) {
            for (int j = 0; j < 2 * columns; j += 2) {
                int low = 2 * from * columns + j;
                int high = 2 * to * columns + j;
                double x = each[low];
                double y = each[low + 1];
                each[low] = each[high];
                each[low + 1] = each[high + 1];
                each[high] = re * x - im * y;
                each[high + 1] = re * y + im * x;
            }
        }
    }

    /** Adds re + j im times a row of {@code source} to a row. */
    private void addRow(int row, double re, double im, PackedComplexMatrix source, int sourceRow) {
        int to = 2 * row * columns;
        int from = 2 * sourceRow * columns;
        for (int j = 0; (re != 0 || im != 0) && j < 2 * columns; j += 2) {
            double x = source.parts[from + j];
            double y = source.parts[from + j + 1];
            parts[to + j] += re * x - im * y;
            parts[to + j + 1] += re * y + im * x;
        }
    }
}
