package dev.eigenloop.synth.internal.numerics.linalg;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.analysis.loop.PoleMatch;
import java.util.Collections;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LapackTest {
    /** The two sizes take different routes. The matrix needs scaling, and balancing splits off two of its eigenvalues. */
    @ParameterizedTest
    @ValueSource(ints = {20, 80})
    void modesSatisfyTheirEquations(int n) {
        Random random = new Random(n);
        Matrix a = Matrix.build(
                n, n, (i, j) -> i != j && (i == 3 || j == 7) ? 0 : Math.scalb(random.nextGaussian(), i % 5 - j % 5));

        Eigensystem modes = Lapack.modes(a);

        for (int i = 0; i < n; i++) {
            ComplexMatrix shifted = ComplexMatrix.shifted(a, modes.values().get(i));
            assertEquals(1, modes.right().column(i).norm(n), 1e-14);
            assertEquals(1, modes.left().column(i).norm(n), 1e-14);
            assertEquals(0, shifted.times(modes.right()).column(i).norm(n), 1e-11);
            assertEquals(0, shifted.adjoint().times(modes.left()).column(i).norm(n), 1e-11);
        }
        assertEquals(
                0,
                Collections.max(
                        PoleMatch.of(modes.values(), Lapack.eigenvalues(a)).errors()),
                1e-11);
    }
}
