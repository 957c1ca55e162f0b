package dev.eigenloop.synth.internal.plant.symbolic;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.synth.internal.numerics.linalg.Vectors;
import dev.eigenloop.synth.internal.plant.lti.Polynomials;
import dev.eigenloop.synth.internal.plant.lti.Rational;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** A term in one symbol as a polynomial over a monic one, each with the highest power first. Common factors stay. */
public final class PolynomialRatio {
    private final double[] above;
    private final double[] below;

    private PolynomialRatio(double[] numerator, double... denominator) {
        double[] trimmed = Polynomials.trimmed(denominator);
        if (trimmed.length == 0 || Math.max(numerator.length, trimmed.length) > Rational.MOST_ORDER + 1) {
            throw unread();
        }
        double[] top = Polynomials.trimmed(numerator);
        above = top.length == 0 ? new double[] {0} : Vectors.scaled(top, 1 / trimmed[0]);
        below = Arrays.stream(trimmed).map(value -> value / trimmed[0]).toArray();
    }

    public static PolynomialRatio of(Term term, Terms terms) {
        Calculus calculus = new Calculus(terms);
        if (calculus.symbols(List.of(term)).size() > 1) {
            throw unread();
        }
        return calculus.<PolynomialRatio>fold(List.of(term), (each, parts) -> {
                    PolynomialRatio ratio = combined(each, parts);
                    IntStream.range(0, ratio.above.length + ratio.below.length).forEach(coefficient -> terms.step());
                    return ratio;
                })
                .get(0);
    }

    public double[] numerator() {
        return above.clone();
    }

    public double[] denominator() {
        return below.clone();
    }

    private static PolynomialRatio combined(Term term, List<PolynomialRatio> parts) {
        return switch (term.kind) {
            case NUMBER -> new PolynomialRatio(new double[] {term.value()}, 1);
            case SYMBOL -> new PolynomialRatio(new double[] {1, 0}, 1);
            case SUM -> parts.get(0).plus(parts.get(1));
            case PRODUCT -> parts.get(0).times(parts.get(1));
            case QUOTIENT -> parts.get(0).times(parts.get(1).inverse());
            case POWER -> parts.get(0).power(term.operands.get(1).value());
            default -> throw unread();
        };
    }

    private PolynomialRatio plus(PolynomialRatio other) {
        boolean common = Arrays.equals(below, other.below);
        double[] first = common ? above : Polynomials.product(above, other.below);
        double[] second = common ? other.above : Polynomials.product(other.above, below);
        int length = Math.max(first.length, second.length);
        double[] a = Polynomials.padded(first, length);
        double[] b = Polynomials.padded(second, length);
        return new PolynomialRatio(
                IntStream.range(0, length).mapToDouble(k -> a[k] + b[k]).toArray(),
                common ? below : Polynomials.product(below, other.below));
    }

    private PolynomialRatio times(PolynomialRatio other) {
        return new PolynomialRatio(Polynomials.product(above, other.above), Polynomials.product(below, other.below));
    }

    private PolynomialRatio inverse() {
        return new PolynomialRatio(below, above);
    }

    private PolynomialRatio power(double power) {
        if (power != Math.rint(power) || Math.abs(power) > Rational.MOST_ORDER) {
            throw unread();
        }
        return Collections.nCopies((int) Math.abs(power), power < 0 ? inverse() : this).stream()
                .reduce(new PolynomialRatio(new double[] {1}, 1), PolynomialRatio::times);
    }

    private static BadInputException unread() {
        return new BadInputException(
                "it needs polynomials in one symbol, within the limit of order " + Rational.MOST_ORDER);
    }
}
