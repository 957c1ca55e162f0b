package dev.eigenloop.synth.internal.plant.symbolic;

import dev.eigenloop.runtime.error.BadInputException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;

/** Derivatives and substitutions. Each visits a part that terms share only once. */
public final class Calculus {
    private final Terms terms;

    public Calculus(Terms terms) {
        this.terms = terms;
    }

    /** Returns the symbols in some terms, as they first come. */
    public List<Term> symbols(List<Term> all) {
        Set<Term> found = new LinkedHashSet<>();
        this.<Boolean>fold(all, (term, operands) -> term.isSymbol() && found.add(term));
        return List.copyOf(found);
    }

    /** Replaces all the symbols at once. */
    public List<Term> substituted(List<Term> all, Map<Term, Term> values) {
        return fold(
                all,
                (term, operands) -> term.isSymbol() ? values.getOrDefault(term, term) : terms.like(term, operands));
    }

    public List<Term> derivatives(List<Term> all, Term symbol) {
        return fold(
                all,
                (term, slopes) -> slopes.stream().allMatch(slope -> slope.is(0))
                        ? Term.of(term.equals(symbol) ? 1 : 0)
                        : derivative(term, slopes.get(0), slopes.get(slopes.size() - 1)));
    }

    /** Works out something of each term from what was worked out of its operands. */
    <T> List<T> fold(List<Term> all, BiFunction<Term, List<T>, T> rule) {
        return fold(all, rule, new HashMap<>());
    }

    private <T> List<T> fold(List<Term> all, BiFunction<Term, List<T>, T> rule, Map<Term, T> known) {
        List<T> results = new ArrayList<>();
        for (Term term : all) {
            terms.step();
            T result = known.get(term);
            if (result == null) {
                result = rule.apply(term, fold(term.operands, rule, known));
                known.put(term, result);
            }
            results.add(result);
        }
        return results;
    }

    /** The chain rule, for y of the operands a and b. */
    private Term derivative(Term y, Term da, Term db) {
        Term a = y.operands.get(0);
        Term b = y.operands.get(y.operands.size() - 1);
        return switch (y.kind) {
            case SUM -> terms.plus(da, db);
            case PRODUCT -> terms.plus(terms.times(da, b), terms.times(a, db));
            case QUOTIENT -> terms.over(terms.minus(da, terms.times(y, db)), b);
            // b a^(b - 1) da + y log(a) db
            case POWER ->
                terms.plus(
                        da.is(0) ? da : terms.times(terms.times(b, terms.power(a, terms.minus(b, Term.of(1)))), da),
                        db.is(0) ? db : terms.times(terms.times(y, terms.function("log", a)), db));
            case FUNCTION -> terms.times(slope(y, a), da);
            default -> throw new BadInputException("the derivative of an equation is not worked out");
        };
    }

    private Term slope(Term y, Term a) {
        Term one = Term.of(1);
        return switch (y.name) {
            case "sin" -> terms.function("cos", a);
            case "cos" -> terms.negated(terms.function("sin", a));
            case "tan" -> terms.plus(one, terms.times(y, y));
            case "asin", "acos" ->
                terms.over(
                        Term.of(y.name.equals("asin") ? 1 : -1),
                        terms.function("sqrt", terms.minus(one, terms.times(a, a))));
            case "atan" -> terms.over(one, terms.plus(one, terms.times(a, a)));
            case "sinh" -> terms.function("cosh", a);
            case "cosh" -> terms.function("sinh", a);
            case "tanh" -> terms.minus(one, terms.times(y, y));
            case "exp" -> y;
            case "log" -> terms.over(one, a);
            case "sqrt" -> terms.over(Term.of(0.5), y);
            case "abs" -> terms.function("sign", a);
            default -> throw new BadInputException("the derivative of " + y.name + " is not worked out");
        };
    }
}
