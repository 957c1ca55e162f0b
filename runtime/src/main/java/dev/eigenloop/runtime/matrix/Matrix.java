package dev.eigenloop.runtime.matrix;

import dev.eigenloop.runtime.error.BadInputException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import javax.annotation.Nullable;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.NormOps_DDRM;

/** An immutable dense real matrix. Indices start at 0, and either dimension may be 0. */
public final class Matrix {
    /** The entry of a matrix, as a function of its place. */
    @FunctionalInterface
    public interface Entries {
        double at(int row, int column);
    }

    private final int rows;
    private final int columns;
    private final double[] byRows;

    private Matrix(int rows, int columns, double[] byRows) {
        this.rows = rows;
        this.columns = columns;
        this.byRows = byRows;
    }

    /** Copies an array of rows, which must be of one length. */
    public static Matrix of(double[]... rows) {
        int columns = rows.length == 0 ? 0 : rows[0].length;
        for (int i = 0; i < rows.length; i++) {
            if (rows[i].length != columns) {
                throw new BadInputException(
                        "row " + (i + 1) + " has " + rows[i].length + " entries, but row 1 has " + columns);
            }
        }
        return build(rows.length, columns, (i, j) -> rows[i][j]);
    }

    public static Matrix build(int rows, int columns, Entries entries) {
        double[] byRows = new double[rows * columns];
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < columns; j++) {
                byRows[i * columns + j] = entries.at(i, j);
            }
        }
        return new Matrix(rows, columns, byRows);
    }

    public static Matrix zeros(int rows, int columns) {
        return new Matrix(rows, columns, new double[rows * columns]);
    }

    public static Matrix identity(int size) {
        return build(size, size, (i, j) -> i == j ? 1 : 0);
    }

    public static Matrix column(double... entries) {
        return new Matrix(entries.length, 1, entries.clone());
    }

    public static Matrix diagonal(double... entries) {
        return build(entries.length, entries.length, (i, j) -> i == j ? entries[i] : 0);
    }

    public int rows() {
        return rows;
    }

    public int columns() {
        return columns;
    }

    public double get(int row, int column) {
        return byRows[row * columns + Objects.checkIndex(column, columns)];
    }

    public double[][] toRows() {
        double[][] copy = new double[rows][];
        Arrays.setAll(copy, i -> Arrays.copyOfRange(byRows, i * columns, (i + 1) * columns));
        return copy;
    }

    /** Returns the entries, row after row. */
    public double[] toArray() {
        return byRows.clone();
    }

    public Matrix plus(Matrix other) {
        requireFit(rows == other.rows && columns == other.columns, other);
        double[] sum = new double[byRows.length];
        Arrays.setAll(sum, i -> byRows[i] + other.byRows[i]);
        return new Matrix(rows, columns, sum);
    }

    public Matrix minus(Matrix other) {
        return plus(other.times(-1));
    }

    public Matrix times(double factor) {
        double[] scaled = new double[byRows.length];
        // Adding 0 turns -0.0 into 0.0.
        Arrays.setAll(scaled, i -> byRows[i] * factor + 0.0);
        return new Matrix(rows, columns, scaled);
    }

    public Matrix times(Matrix other) {
        requireFit(columns == other.rows, other);
        Matrix product = zeros(rows, other.columns);
        if (byRows.length > 0 && other.byRows.length > 0) {
            CommonOps_DDRM.mult(view(), other.view(), product.view());
        }
        return product;
    }

    public Matrix transposed() {
        return build(columns, rows, (i, j) -> get(j, i));
    }

    /** Returns the {@code height} by {@code width} block whose first entry is at ({@code top}, {@code left}). */
    public Matrix block(int top, int left, int height, int width) {
        return build(height, width, (i, j) -> get(top + i, left + j));
    }

    /** Returns a copy with {@code block} written from ({@code top}, {@code left}) on. */
    public Matrix withBlock(int top, int left, Matrix block) {
        requireFit(top + block.rows <= rows && left + block.columns <= columns, block);
        double[] copy = byRows.clone();
        for (int i = 0; i < block.rows; i++) {
            System.arraycopy(block.byRows, i * block.columns, copy, (top + i) * columns + left, block.columns);
        }
        return new Matrix(rows, columns, copy);
    }

    public Matrix selectRows(List<Integer> indices) {
        return build(indices.size(), columns, (i, j) -> get(indices.get(i), j));
    }

    public Matrix selectColumns(List<Integer> indices) {
        return build(rows, indices.size(), (i, j) -> get(i, indices.get(j)));
    }

    /** Returns [this, right]. */
    public Matrix beside(Matrix right) {
        requireFit(rows == right.rows, right);
        return zeros(rows, columns + right.columns).withBlock(0, 0, this).withBlock(0, columns, right);
    }

    /** Returns [this; lower]. */
    public Matrix above(Matrix lower) {
        requireFit(columns == lower.columns, lower);
        return zeros(rows + lower.rows, columns).withBlock(0, 0, this).withBlock(rows, 0, lower);
    }

    /** Returns the Frobenius norm, without overflow in the squares. */
    public double norm() {
        return byRows.length == 0 ? 0 : NormOps_DDRM.normF(view());
    }

    public boolean isFinite() {
        for (double entry : byRows) {
            if (!Double.isFinite(entry)) {
                return false;
            }
        }
        return true;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Matrix that
                && rows == that.rows
                && columns == that.columns
                && Arrays.equals(byRows, that.byRows);
    }

    @Override
    public int hashCode() {
        return 31 * rows + Arrays.hashCode(byRows);
    }

    @Override
    public String toString() {
        return Arrays.deepToString(toRows());
    }

    private DMatrixRMaj view() {
        return DMatrixRMaj.wrap(rows, columns, byRows);
    }

    private void requireFit(boolean fits, Matrix other) {
        if (!fits) {
            throw new IllegalArgumentException(
                    rows + "x" + columns + " and " + other.rows + "x" + other.columns + " matrices do not fit");
        }
    }
}
