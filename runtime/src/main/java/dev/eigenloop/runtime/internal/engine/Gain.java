package dev.eigenloop.runtime.internal.engine;

import dev.eigenloop.runtime.internal.hot.HotPath;
import dev.eigenloop.runtime.internal.hot.Words;

/** A matrix in preallocated storage. */
@HotPath
final class Gain {
    private final double[] byRows;
    private int rows;
    private int columns;

    Gain(int maxRows, int maxColumns) {
        byRows = new double[maxRows * maxColumns];
    }

    /** Reads the entries, and tells whether all are finite. */
    boolean load(Words image, int newRows, int newColumns) {
        rows = newRows;
        columns = newColumns;
        return image.takeDoubles(byRows, rows * columns);
    }

    /** sum += sign * this * x */
    void addProduct(double sign, double[] x, double[] sum) {
        for (int i = 0, at = 0; i < rows; i++, at += columns) {
            double dot = 0;
            for (int j = 0; j < columns; j++) {
                dot += byRows[at + j] * x[j];
            }
            sum[i] += sign * dot;
        }
    }
}
