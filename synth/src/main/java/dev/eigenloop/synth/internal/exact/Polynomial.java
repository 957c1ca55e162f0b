package dev.eigenloop.synth.internal.exact;

import dev.eigenloop.synth.model.Complex;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** An immutable polynomial with {@link Wide} coefficients. Its length includes any leading zeros. */
public final class Polynomial {
    public static final Polynomial ONE = new Polynomial(new Wide[] {Wide.ONE});

    /** Lowest power first. */
    private final Wide[] terms;

    private Polynomial(Wide[] terms) {
        this.terms = terms;
    }

    /** Returns the monic polynomial of these roots, among which each conjugate must be. */
    public static Polynomial withRoots(List<Complex> roots) {
        Polynomial product = ONE;
        for (Complex root : roots) {
            Wide re = Wide.of(-root.re());
            Wide im = Wide.of(root.im());
            if (root.im() >= 0) {
                product = product.times(new Polynomial(
                        root.isReal()
                                ? new Wide[] {re, Wide.ONE}
                                : new Wide[] {re.times(re).plus(im.times(im)), re.plus(re), Wide.ONE}));
            }
        }
        return product;
    }

    public int degree() {
        return terms.length - 1;
    }

    public Wide coefficient(int power) {
        return power >= 0 && power < terms.length ? terms[power] : Wide.ZERO;
    }

    /** Returns the coefficients as doubles, highest power first. */
    public double[] rounded() {
        return IntStream.rangeClosed(0, degree())
                .mapToDouble(i -> terms[degree() - i].rounded())
                .toArray();
    }

    /** Returns this + factor * other. */
    public Polynomial plus(Wide factor, Polynomial other) {
        Wide[] sum = new Wide[Math.max(terms.length, other.terms.length)];
        Arrays.setAll(sum, this::coefficient);
        WideMatrix.addMultiple(factor, other.terms, sum, 0);
        return new Polynomial(sum);
    }

    public Polynomial times(Wide factor) {
        return times(new Polynomial(new Wide[] {factor}));
    }

    public Polynomial times(Polynomial other) {
        Wide[] product = new Wide[terms.length + other.degree()];
        Arrays.fill(product, Wide.ZERO);
        for (int i = 0; i < terms.length; i++) {
            for (int j = 0; j < other.terms.length; j++) {
                product[i + j] = product[i + j].plus(terms[i].times(other.terms[j]));
            }
        }
        return new Polynomial(product);
    }

    /** Returns this times (s - root). */
    Polynomial withRoot(Wide root) {
        return times(new Polynomial(new Wide[] {root.negated(), Wide.ONE}));
    }

    /** Returns the remainder after division by a monic polynomial. */
    public Polynomial modulo(Polynomial monic) {
        Wide[] rest = terms.clone();
        for (int top = degree(); top >= monic.degree(); top--) {
            for (int j = 0; j < monic.degree(); j++) {
                int at = top - monic.degree() + j;
                rest[at] = rest[at].minus(rest[top].times(monic.terms[j]));
            }
        }
        return new Polynomial(Arrays.copyOf(rest, Math.min(rest.length, monic.degree())));
    }

    /** Returns p'(z) / p(z), or nothing at a root. */
    Optional<Complex> logarithmicSlope(Complex z) {
        Wide x = Wide.of(z.re());
        Wide y = Wide.of(z.im());
        Wide[] value = {Wide.ZERO, Wide.ZERO};
        Wide[] slope = {Wide.ZERO, Wide.ZERO};
        for (int power = degree(); power >= 0; power--) {
            slope = hornerStep(slope, x, y, value[0], value[1]);
            value = hornerStep(value, x, y, terms[power], Wide.ZERO);
        }
        int shift = -Math.max(value[0].magnitude(), value[1].magnitude());
        Complex ratio = new Complex(slope[0].rounded(shift), slope[1].rounded(shift))
                .over(new Complex(value[0].rounded(shift), value[1].rounded(shift)));
        return Optional.of(ratio).filter(finite -> Double.isFinite(finite.abs()));
    }

    private static Wide[] hornerStep(Wide[] sum, Wide x, Wide y, Wide re, Wide im) {
        return new Wide[] {
            sum[0].times(x).minus(sum[1].times(y)).plus(re),
            sum[0].times(y).plus(sum[1].times(x)).plus(im)
        };
    }
}
