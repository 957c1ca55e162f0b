package dev.eigenloop.synth.internal.numerics.exact;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.runtime.matrix.Matrix;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExactProductTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 40, 200})
    void equalsTheSumOfWideProductsToTheLastBit(int binades) {
        Random random = new Random(binades);
        Matrix drawn = Matrix.build(
                6,
                30,
                (i, j) -> random.nextInt(4) == 0 ? 0 : Math.scalb(random.nextGaussian(), random.nextInt(binades) - 90));
        // Against the last columns of B, the two halves of each row cancel.
        Matrix a = drawn.beside(drawn);
        Matrix b = a.above(drawn.beside(drawn.times(-1))).transposed();

        WideMatrix product = ExactProduct.of(a, b);

        for (int i = 0; i < a.rows(); i++) {
            for (int j = 0; j < b.columns(); j++) {
                WideFloat sum = WideFloat.ZERO;
                for (int k = 0; k < a.columns(); k++) {
                    sum = sum.plus(WideFloat.of(a.get(i, k)).times(WideFloat.of(b.get(k, j))));
                }
                assertTrue(sum.minus(product.get(i, j)).isZero(), "entry " + i + ", " + j);
            }
        }
    }
}
