package dev.eigenloop.synth.internal.numerics.linalg;

import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.Oracle;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RowsTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 3, 4, 9, 22})
    void productsAndInversesAgreeWithTheLibraries(int n) {
        Random random = new Random(n);
        // With zeros on the diagonal nothing works without pivoting.
        Matrix a = Matrix.build(n, n, (i, j) -> i == j && n > 1 ? 0 : random.nextGaussian());
        Matrix b = Dense.gaussian(random, n, n + 2);
        double[] x = Vectors.gaussian(random, n);

        Oracle.assertNear(a.times(b.block(0, 0, n, n)), Matrix.of(Rows.product(a.toRows(), b.toRows(), n)), 1e-13);
        Oracle.assertNear(b.block(0, 0, n, n).times(Matrix.column(x)), Matrix.column(Rows.dots(b.toRows(), x)), 1e-13);
        Oracle.assertNear(
                Dense.solve(a.transposed(), Matrix.identity(n), "singular"),
                Matrix.of(Rows.inverseTransposed(a.toRows())),
                1e-11);
    }

    @Test
    void aSingularMatrixHasNoFiniteInverse() {
        assertFalse(Matrix.of(Rows.inverseTransposed(new double[][] {{1, 2}, {2, 4}}))
                .isFinite());
    }
}
