package dev.eigenloop.synth.internal.numerics.exact;

import dev.eigenloop.synth.model.Complex;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** An immutable polynomial with {@link WideFloat} coefficients. Its length includes any leading zeros. */
public final class Polynomial {
    public static final Polynomial ONE = new Polynomial(new WideFloat[] {WideFloat.ONE});

    /** Lowest power first. */
    private final WideFloat[] terms;

    private Polynomial(WideFloat[] terms) {
        this.terms = terms;
    }

    /** Returns the monic polynomial of these roots, among which each conjugate must be. */
    public static Polynomial withRoots(List<Complex> roots) {
        Polynomial product = ONE;
        for (Complex root : roots) {
            WideFloat re = WideFloat.of(-root.re());
            WideFloat im = WideFloat.of(root.im());
            if (root.im() >= 0) {
                product = product.times(new Polynomial(
                        root.isReal()
                                ? new WideFloat[] {re, WideFloat.ONE}
                                : new WideFloat[] {re.times(re).plus(im.times(im)), re.plus(re), WideFloat.ONE}));
            }
        }
        return product;
    }

    public int degree() {
        return terms.length - 1;
    }

    public WideFloat coefficient(int power) {
        return power >= 0 && power < terms.length ? terms[power] : WideFloat.ZERO;
    }

    /** Returns the coefficients as doubles, highest power first. */
    public double[] rounded() {
        return IntStream.rangeClosed(0, degree())
                .mapToDouble(i -> terms[degree() - i].rounded())
                .toArray();
    }

    /** Returns this + factor * other. */
    public Polynomial plus(WideFloat factor, Polynomial other) {
        WideFloat[] sum = new WideFloat[Math.max(terms.length, other.terms.length)];
        Arrays.setAll(sum, this::coefficient);
        WideMatrix.addMultiple(factor, other.terms, sum, 0);
        return new Polynomial(sum);
    }

    public Polynomial times(WideFloat factor) {
        return times(new Polynomial(new WideFloat[] {factor}));
    }

    public Polynomial times(Polynomial other) {
        WideFloat[] product = new WideFloat[terms.length + other.degree()];
        Arrays.fill(product, WideFloat.ZERO);
        for (int i = 0; i < terms.length; i++) {
            for (int j = 0; j < other.terms.length; j++) {
                product[i + j] = product[i + j].plus(terms[i].times(other.terms[j]));
            }
        }
        return new Polynomial(product);
    }

    /** Returns this times (s - root). */
    Polynomial withRoot(WideFloat root) {
        return times(new Polynomial(new WideFloat[] {root.negated(), WideFloat.ONE}));
    }

    /** Returns the remainder after division by a monic polynomial. */
    public Polynomial modulo(Polynomial monic) {
        WideFloat[] rest = terms.clone();
        for (int top = degree(); top >= monic.degree(); top--) {
            for (int j = 0; j < monic.degree(); j++) {
                int at = top - monic.degree() + j;
                rest[at] = rest[at].minus(rest[top].times(monic.terms[j]));
            }
        }
        return new Polynomial(Arrays.copyOf(rest, Math.min(rest.length, monic.degree())));
    }

    /** Returns the weights of least norm for which {@code monic} divides constant + sum of weight * term, or nearly does. */
    public static Optional<WideMatrix> leastNormCancelling(
            List<Polynomial> terms, Polynomial constant, Polynomial monic) {
        List<Polynomial> rests = terms.stream().map(term -> term.modulo(monic)).toList();
        Polynomial target = constant.modulo(monic);
        WideMatrix a = WideMatrix.build(
                monic.degree(), terms.size(), (power, j) -> rests.get(j).coefficient(power));
        WideMatrix b = WideMatrix.build(
                monic.degree(), 1, (power, j) -> target.coefficient(power).negated());
        if (a.rows() == a.columns()) {
            return a.solve(b);
        }
        WideMatrix at = a.transposed();
        return a.rows() < a.columns()
                ? a.times(at).solve(b).map(at::times)
                : at.times(a).solve(at.times(b));
    }

    /** Returns this over another polynomial, at a point. */
    public Complex over(Polynomial divisor, Complex z) {
        WideFloat[] above = at(z);
        WideFloat[] below = divisor.at(z);
        int shift = -Math.max(below[0].magnitude(), below[1].magnitude());
        return new Complex(above[0].rounded(shift), above[1].rounded(shift))
                .over(new Complex(below[0].rounded(shift), below[1].rounded(shift)));
    }

    public Polynomial derivative() {
        return new Polynomial(IntStream.range(1, terms.length)
                .mapToObj(power -> terms[power].times(WideFloat.of(power)))
                .toArray(WideFloat[]::new));
    }

    private WideFloat[] at(Complex z) {
        WideFloat x = WideFloat.of(z.re());
        WideFloat y = WideFloat.of(z.im());
        WideFloat[] sum = {WideFloat.ZERO, WideFloat.ZERO};
        for (int power = degree(); power >= 0; power--) {
            sum = new WideFloat[] {
                sum[0].times(x).minus(sum[1].times(y)).plus(terms[power]),
                sum[0].times(y).plus(sum[1].times(x))
            };
        }
        return sum;
    }
}
