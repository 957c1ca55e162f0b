package dev.eigenloop.synth.internal.numerics.linalg;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import dev.eigenloop.runtime.matrix.Matrix;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LatticeTest {
    /** The columns of Q Z, for an orthogonal Q and a unimodular Z, span a turned grid of unit cubes, however skew they are. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 5, 12})
    void findsTheNearestPointOnASkewBasis(int n) {
        Random random = new Random(n);
        Matrix lower = Matrix.build(n, n, (i, j) -> i == j ? 1 : i > j ? random.nextInt(5) - 2 : 0);
        Matrix skew = lower.times(lower.transposed());
        Matrix turn = Lapack.svd(Dense.gaussian(random, n + 2, n), false).u();
        Matrix whole = Matrix.build(n, 1, (i, j) -> random.nextInt(200) - 100);
        Matrix miss = Dense.solve(skew, Matrix.build(n, 1, (i, j) -> 0.2 * random.nextDouble() - 0.1), "singular");

        assertArrayEquals(
                whole.toArray(), Lattice.near(turn.times(skew), whole.plus(miss).toArray()), 1e-9);
    }
}
