package dev.eigenloop.synth.internal.plant.symbolic;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Determinants and linear equations of terms. Matrices are lists of columns. */
public final class LinearSystems {
    /** A determinant has 2^n minors. */
    private static final int LARGEST = 8;

    private final Terms terms;
    private final Calculus calculus;

    public LinearSystems(Terms terms) {
        this.terms = terms;
        calculus = new Calculus(terms);
    }

    public Term determinant(List<List<Term>> a) {
        if (a.size() > LARGEST || a.stream().anyMatch(column -> column.size() != a.size())) {
            throw new BadInputException(
                    "a symbolic matrix must be square here, within the limit of " + LARGEST + " rows");
        }
        return minor(a, (1 << a.size()) - 1, new HashMap<>());
    }

    /** Solves a x = b by Cramer's rule, since a symbolic pivot may turn out to be zero. */
    public List<Term> solve(List<List<Term>> a, List<Term> b) {
        Term below = determinant(a);
        if (below.is(0)) {
            throw new BadInputException("it divides by a matrix that is singular");
        }
        return Dense.range(0, a.size()).stream()
                .map(k -> terms.over(
                        determinant(Dense.range(0, a.size()).stream()
                                .map(j -> j.equals(k) ? b : a.get(j))
                                .toList()),
                        below))
                .toList();
    }

    /** Returns the unknowns at which equations hold, or expressions are zero: f(0) + J x = 0. */
    public List<Term> root(List<Term> equations, List<Term> unknowns) {
        List<Term> f = equations.stream()
                .map(each -> each.kind == Term.Kind.EQUATION ? each.operands.get(0) : each)
                .toList();
        List<List<Term>> jacobian =
                unknowns.stream().map(x -> calculus.derivatives(f, x)).toList();
        if (f.size() != unknowns.size()
                || jacobian.stream()
                        .flatMap(column -> calculus.symbols(column).stream())
                        .anyMatch(unknowns::contains)) {
            throw new BadInputException("solve is worked out only for linear equations, one for each unknown");
        }
        Map<Term, Term> zero = unknowns.stream().distinct().collect(Collectors.toMap(x -> x, x -> Term.of(0)));
        return solve(
                jacobian,
                calculus.substituted(f, zero).stream().map(terms::negated).toList());
    }

    /** Expands the minor of the last columns and of the rows in a bit mask along its first column. */
    private Term minor(List<List<Term>> a, int rows, Map<Integer, Term> known) {
        Term sum = rows == 0 ? Term.of(1) : known.get(rows);
        if (sum == null) {
            List<Term> column = a.get(a.size() - Integer.bitCount(rows));
            sum = Term.of(0);
            for (int i = 0; i < a.size(); i++) {
                if ((rows & (1 << i)) != 0 && !column.get(i).is(0)) {
                    Term product = terms.times(column.get(i), minor(a, rows & ~(1 << i), known));
                    sum = Integer.bitCount(rows & ((1 << i) - 1)) % 2 == 0
                            ? terms.plus(sum, product)
                            : terms.minus(sum, product);
                }
            }
            known.put(rows, sum);
        }
        return sum;
    }
}
