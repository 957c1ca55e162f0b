package dev.eigenloop.synth.internal.numerics.exact;

import dev.eigenloop.runtime.error.RefusedException;
import java.math.BigInteger;

/** A binary floating-point number of 640 bits. BigDecimal would spend most of its time rounding. */
public final class WideFloat {
    public static final WideFloat ZERO = new WideFloat(BigInteger.ZERO, 0);
    public static final WideFloat ONE = new WideFloat(BigInteger.ONE, 0);

    private static final int BITS = 640;

    /** A difference that is left with no more bits than this is rounding, and becomes zero. */
    private static final int NOISE_BITS = 64;

    /** The value is mantissa * 2^exponent. */
    private final BigInteger mantissa;

    private final int exponent;

    private WideFloat(BigInteger mantissa, int exponent) {
        int excess = Math.max(0, mantissa.bitLength() - BITS);
        this.mantissa = mantissa.shiftRight(excess);
        this.exponent = exponent + excess;
    }

    public static WideFloat of(double value) {
        if (!Double.isFinite(value)) {
            throw new RefusedException("the computation overflowed; rescale the model, or ask for less extreme poles");
        }
        if (value == 0) {
            return ZERO;
        }
        int exponent = Math.getExponent(value) - 52;
        long mantissa = (long) Math.scalb(value, -exponent);
        int zeros = Long.numberOfTrailingZeros(mantissa);
        return new WideFloat(BigInteger.valueOf(mantissa >> zeros), exponent + zeros);
    }

    /** Returns mantissa * 2^exponent. */
    static WideFloat of(BigInteger mantissa, int exponent) {
        int zeros = mantissa.getLowestSetBit();
        return zeros < 0 ? ZERO : new WideFloat(mantissa.shiftRight(zeros), exponent + zeros);
    }

    /** Tells whether this is a double, other than a subnormal one. */
    boolean isDouble() {
        return isZero() || (mantissa.bitLength() <= 53 && Math.abs(magnitude()) < Double.MAX_EXPONENT - 53);
    }

    public boolean isZero() {
        return mantissa.signum() == 0;
    }

    /** Returns about log2 of the size; for zero, less than for any other number. */
    int magnitude() {
        return isZero() ? Integer.MIN_VALUE / 4 : mantissa.bitLength() + exponent;
    }

    public WideFloat negated() {
        return new WideFloat(mantissa.negate(), exponent);
    }

    public WideFloat plus(WideFloat other) {
        if (Math.abs(magnitude() - other.magnitude()) > BITS) {
            return magnitude() > other.magnitude() ? this : other;
        }
        int common = Math.min(exponent, other.exponent);
        WideFloat sum = new WideFloat(
                mantissa.shiftLeft(exponent - common).add(other.mantissa.shiftLeft(other.exponent - common)), common);
        return sum.magnitude() < magnitude() - (BITS - NOISE_BITS) ? ZERO : sum;
    }

    public WideFloat minus(WideFloat other) {
        return other.isZero() ? this : plus(other.negated());
    }

    public WideFloat times(WideFloat other) {
        return isZero() || other.isZero()
                ? ZERO
                : new WideFloat(mantissa.multiply(other.mantissa), exponent + other.exponent);
    }

    public WideFloat over(WideFloat divisor) {
        if (divisor.mantissa.equals(BigInteger.ONE)) {
            // A power of two leaves the mantissa short.
            return isZero() ? ZERO : new WideFloat(mantissa, exponent - divisor.exponent);
        }
        int shift = BITS + divisor.mantissa.bitLength() - mantissa.bitLength();
        return isZero()
                ? ZERO
                : new WideFloat(
                        mantissa.shiftLeft(shift).divide(divisor.mantissa), exponent - shift - divisor.exponent);
    }

    /** Returns the nearest double. */
    public double rounded() {
        return rounded(0);
    }

    /** Returns the nearest double to this times 2^power. */
    double rounded(int power) {
        return Math.scalb(
                mantissa.bitLength() < Long.SIZE ? (double) mantissa.longValue() : mantissa.doubleValue(),
                exponent + power);
    }
}
