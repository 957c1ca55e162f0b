package dev.eigenloop.synth.internal.plant.lti;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.linalg.Vectors;
import dev.eigenloop.synth.model.Complex;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A transfer function, gain * product of (s - zero) / product of (s - pole) * exp(-delay s). It is kept in factors, so that
 * products lose no digits.
 */
public record Rational(double gain, List<Complex> zeros, List<Complex> poles, double delay) {
    /** Sums need the roots of a polynomial, which take long to find beyond this. */
    public static final int MOST_ORDER = 100;

    /** A zero this near to a pole, relative to their size, cancels it. */
    private static final double CANCELS = 1e-11;

    public Rational {
        if (Math.max(zeros.size(), poles.size()) > MOST_ORDER) {
            throw tooLong();
        }
        if (!Double.isFinite(gain
                + delay
                + Stream.concat(zeros.stream(), poles.stream())
                        .mapToDouble(Complex::abs)
                        .sum())) {
            throw new BadInputException("a transfer function has a number that is not finite");
        }
        List<Complex> above = new ArrayList<>(gain == 0 ? List.of() : zeros);
        List<Complex> below = new ArrayList<>(gain == 0 ? List.of() : poles);
        above.removeIf(zero -> removeNear(below, zero));
        zeros = List.copyOf(above);
        poles = List.copyOf(below);
        delay = gain == 0 ? 0 : delay;
    }

    public static Rational of(double gain) {
        return new Rational(gain, List.of(), List.of(), 0);
    }

    /** Takes coefficients with the highest power first. */
    public static Rational of(double[] numerator, double[] denominator) {
        double[] above = Polynomials.trimmed(numerator);
        double[] below = Polynomials.trimmed(denominator);
        if (below.length == 0) {
            throw new BadInputException("a denominator is zero");
        }
        if (Math.max(above.length, below.length) > MOST_ORDER + 1) {
            throw tooLong();
        }
        return above.length == 0
                ? of(0)
                : new Rational(above[0] / below[0], Polynomials.roots(above), Polynomials.roots(below), 0);
    }

    public double[] numerator() {
        return Vectors.scaled(Polynomials.ofRoots(zeros), gain);
    }

    public double[] denominator() {
        return Polynomials.ofRoots(poles);
    }

    /** Returns it with each pair of roots exactly conjugate, and refuses one that is not real. */
    Rational real() {
        return new Rational(gain, Polynomials.paired(zeros), Polynomials.paired(poles), delay);
    }

    public boolean isProper() {
        return zeros.size() <= poles.size();
    }

    public Rational delayed(double seconds) {
        return new Rational(gain, zeros, poles, delay + seconds);
    }

    public Rational times(Rational other) {
        return new Rational(
                gain * other.gain, joined(zeros, other.zeros), joined(poles, other.poles), delay + other.delay);
    }

    public Rational inverse() {
        if (gain == 0) {
            throw new BadInputException("it divides by a transfer function that is zero");
        }
        return new Rational(1 / gain, poles, zeros, -delay);
    }

    public Rational plus(Rational other) {
        if (gain == 0 || other.gain == 0) {
            return gain == 0 ? other : this;
        }
        if (delay != other.delay) {
            throw new BadInputException(
                    "it has a dead time inside a sum or a loop, and only those of inputs and outputs can be read");
        }
        List<Complex> ownOnly = new ArrayList<>(poles);
        List<Complex> otherOnly =
                other.poles.stream().filter(pole -> !removeNear(ownOnly, pole)).toList();
        double[] first = Polynomials.product(numerator(), Polynomials.ofRoots(otherOnly));
        double[] second = Polynomials.product(other.numerator(), Polynomials.ofRoots(ownOnly));
        int length = Math.max(first.length, second.length);
        double[] a = Polynomials.padded(first, length);
        double[] b = Polynomials.padded(second, length);
        // What rounding leaves of a term that cancels would be a false zero.
        Rational above = of(
                IntStream.range(0, length)
                        .mapToDouble(
                                k -> Math.abs(a[k] + b[k]) <= 8 * length * Dense.EPS * Math.abs(a[k]) ? 0 : a[k] + b[k])
                        .toArray(),
                new double[] {1});
        return new Rational(above.gain, above.zeros, joined(poles, otherOnly), delay);
    }

    private static boolean removeNear(List<Complex> roots, Complex root) {
        return roots.stream()
                .filter(other -> Math.signum(other.im()) == Math.signum(root.im())
                        && other.minus(root).abs() <= CANCELS * root.abs())
                .findFirst()
                .map(roots::remove)
                .orElse(false);
    }

    private static List<Complex> joined(List<Complex> first, List<Complex> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }

    private static BadInputException tooLong() {
        return new BadInputException(
                "a transfer function is past the limit of order " + MOST_ORDER + "; give it in state space");
    }
}
