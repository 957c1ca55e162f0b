package dev.eigenloop.synth.internal.numerics.exact;

import dev.eigenloop.runtime.matrix.Matrix;
import java.util.Arrays;
import java.util.Collections;
import java.util.Optional;

/** An immutable matrix of {@link WideFloat} numbers. Products skip zeros. */
public final class WideMatrix {
    /** The entry of a matrix, as a function of its place. */
    @FunctionalInterface
    public interface Entries {
        WideFloat at(int row, int column);
    }

    private final WideFloat[][] entries;
    private final int columns;

    private WideMatrix(WideFloat[][] entries, int columns) {
        this.entries = entries;
        this.columns = columns;
    }

    public static WideMatrix of(Matrix a) {
        return build(a.rows(), a.columns(), (i, j) -> WideFloat.of(a.get(i, j)));
    }

    public static WideMatrix build(int rows, int columns, Entries entry) {
        WideFloat[][] entries = new WideFloat[rows][columns];
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < columns; j++) {
                entries[i][j] = entry.at(i, j);
            }
        }
        return new WideMatrix(entries, columns);
    }

    public int rows() {
        return entries.length;
    }

    public int columns() {
        return columns;
    }

    public WideFloat get(int row, int column) {
        return entries[row][column];
    }

    public WideFloat[][] toRows() {
        return build(rows(), columns, this::get).entries;
    }

    public Matrix rounded() {
        return Matrix.build(rows(), columns, (i, j) -> entries[i][j].rounded());
    }

    public WideMatrix transposed() {
        return build(columns, rows(), (i, j) -> entries[j][i]);
    }

    public WideMatrix block(int top, int left, int height, int width) {
        return build(height, width, (i, j) -> entries[top + i][left + j]);
    }

    public WideMatrix beside(WideMatrix right) {
        return build(rows(), columns + right.columns, (i, j) -> j < columns ? get(i, j) : right.get(i, j - columns));
    }

    public WideMatrix above(WideMatrix lower) {
        return build(rows() + lower.rows(), columns, (i, j) -> i < rows() ? get(i, j) : lower.get(i - rows(), j));
    }

    public WideMatrix plus(WideMatrix other) {
        return build(rows(), columns, (i, j) -> get(i, j).plus(other.get(i, j)));
    }

    public WideMatrix minus(WideMatrix other) {
        return build(rows(), columns, (i, j) -> get(i, j).minus(other.get(i, j)));
    }

    /** Returns this + shift I. */
    public WideMatrix shifted(double shift) {
        return build(rows(), columns, (i, j) -> i == j ? get(i, j).plus(WideFloat.of(shift)) : get(i, j));
    }

    public WideMatrix times(WideFloat factor) {
        return build(rows(), columns, (i, j) -> get(i, j).times(factor));
    }

    public WideMatrix times(WideMatrix other) {
        if (isDouble() && other.isDouble()) {
            return ExactProduct.of(rounded(), other.rounded());
        }
        WideMatrix product = build(rows(), other.columns, (i, j) -> WideFloat.ZERO);
        for (int i = 0; i < rows(); i++) {
            for (int k = 0; k < columns; k++) {
                addMultiple(entries[i][k], other.entries[k], product.entries[i], 0);
            }
        }
        return product;
    }

    /** Solves this X = B by elimination with row pivoting. Empty if a pivot is exactly zero. */
    public Optional<WideMatrix> solve(WideMatrix b) {
        int n = rows();
        WideFloat[][] work = beside(b).entries;
        for (int k = 0; k < n; k++) {
            Collections.swap(Arrays.asList(work), k, pivotRow(work, k, k));
            if (work[k][k].isZero()) {
                return Optional.empty();
            }
            for (int i = k + 1; i < n; i++) {
                addMultiple(work[i][k].over(work[k][k]).negated(), work[k], work[i], k + 1);
            }
        }
        for (int k = n - 1; k >= 0; k--) {
            for (int j = n; j < work[k].length; j++) {
                work[k][j] = work[k][j].over(work[k][k]);
            }
            for (int i = 0; i < k; i++) {
                addMultiple(work[i][k].negated(), work[k], work[i], n);
            }
        }
        return Optional.of(build(n, b.columns, (i, j) -> work[i][n + j]));
    }

    private boolean isDouble() {
        for (WideFloat[] row : entries) {
            for (WideFloat entry : row) {
                if (!entry.isDouble()) {
                    return false;
                }
            }
        }
        return true;
    }

    static int pivotRow(WideFloat[][] rows, int from, int column) {
        int best = from;
        for (int i = from + 1; i < rows.length; i++) {
            best = rows[i][column].magnitude() > rows[best][column].magnitude() ? i : best;
        }
        return best;
    }

    /** sum += factor * row, from an index on. */
    static void addMultiple(WideFloat factor, WideFloat[] row, WideFloat[] sum, int from) {
        for (int j = from; j < row.length && !factor.isZero(); j++) {
            sum[j] = row[j].isZero() ? sum[j] : sum[j].plus(factor.times(row[j]));
        }
    }
}
