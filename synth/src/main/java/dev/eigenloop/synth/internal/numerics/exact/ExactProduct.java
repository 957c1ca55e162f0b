package dev.eigenloop.synth.internal.numerics.exact;

import dev.eigenloop.runtime.matrix.Matrix;
import java.math.BigInteger;
import java.util.List;
import java.util.stream.Stream;

/** The exact product of two matrices of doubles. Each entry is summed in fixed point, which spares a wide number for each term. */
final class ExactProduct {
    private static final int LIMB = 32;
    private static final long MASK = (1L << LIMB) - 1;

    /** A product of two mantissas, shifted within its first limb, reaches into this many; one more takes the carries. */
    private static final int SPAN = 6;

    /** A vector of doubles, each as mantissa * 2^exponent. */
    private static final class Split {
        final long[] mantissas;
        final int[] exponents;

        Split(double[] values) {
            mantissas = new long[values.length];
            exponents = new int[values.length];
            for (int k = 0; k < values.length; k++) {
                exponents[k] = Math.getExponent(values[k]) - 52;
                mantissas[k] = values[k] == 0 ? 0 : (long) Math.scalb(values[k], -exponents[k]);
            }
        }
    }

    private ExactProduct() {}

    static WideMatrix of(Matrix a, Matrix b) {
        List<Split> rows = Stream.of(a.toRows()).map(Split::new).toList();
        List<Split> columns = Stream.of(b.transposed().toRows()).map(Split::new).toList();
        return WideMatrix.build(a.rows(), b.columns(), (i, j) -> dot(rows.get(i), columns.get(j)));
    }

    private static WideFloat dot(Split x, Split y) {
        int lowest = Integer.MAX_VALUE;
        int highest = Integer.MIN_VALUE;
        for (int k = 0; k < x.mantissas.length; k++) {
            if (x.mantissas[k] != 0 && y.mantissas[k] != 0) {
                lowest = Math.min(lowest, x.exponents[k] + y.exponents[k]);
                highest = Math.max(highest, x.exponents[k] + y.exponents[k]);
            }
        }
        if (lowest > highest) {
            return WideFloat.ZERO;
        }
        long[] limbs = new long[(highest - lowest) / LIMB + SPAN];
        for (int k = 0; k < x.mantissas.length; k++) {
            if (x.mantissas[k] != 0 && y.mantissas[k] != 0) {
                int place = x.exponents[k] + y.exponents[k] - lowest;
                long low = x.mantissas[k] * y.mantissas[k];
                long high = Math.multiplyHigh(x.mantissas[k], y.mantissas[k]);
                add(limbs, place, low & MASK);
                add(limbs, place + LIMB, low >>> LIMB);
                add(limbs, place + 2 * LIMB, high & MASK);
                add(limbs, place + 3 * LIMB, high >> LIMB);
            }
        }
        // With the carries passed on, the limbs are the sum in two's complement.
        byte[] bytes = new byte[limbs.length * Integer.BYTES];
        long carry = 0;
        for (int i = 0; i < bytes.length; i++) {
            carry += i % Integer.BYTES == 0 ? limbs[i / Integer.BYTES] : 0;
            bytes[bytes.length - 1 - i] = (byte) carry;
            carry >>= Byte.SIZE;
        }
        return WideFloat.of(new BigInteger(bytes), lowest);
    }

    /** Adds a number of at most 32 bits, times 2^place. */
    private static void add(long[] limbs, int place, long value) {
        long shifted = value << (place % LIMB);
        limbs[place / LIMB] += shifted & MASK;
        limbs[place / LIMB + 1] += shifted >> LIMB;
    }
}
