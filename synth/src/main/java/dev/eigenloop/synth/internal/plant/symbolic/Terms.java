package dev.eigenloop.synth.internal.plant.symbolic;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BinaryOperator;
import java.util.function.DoubleUnaryOperator;

/** Makes the terms of one script. An operation on numbers gives a number, and 0 and 1 drop out; nothing else is simplified. */
public final class Terms {
    private static final int MOST = 300_000;

    /** Terms are walked by recursion. */
    private static final int DEEPEST = 300;

    private static final Map<String, DoubleUnaryOperator> FUNCTIONS = Map.ofEntries(
            Map.entry("sin", x -> exactAtZeros(Math.sin(x), x)),
            Map.entry("cos", x -> exactAtZeros(Math.cos(x), x)),
            Map.entry("tan", x -> exactAtZeros(Math.sin(x), x) / exactAtZeros(Math.cos(x), x)),
            Map.entry("asin", Math::asin),
            Map.entry("acos", Math::acos),
            Map.entry("atan", Math::atan),
            Map.entry("sinh", Math::sinh),
            Map.entry("cosh", Math::cosh),
            Map.entry("tanh", Math::tanh),
            Map.entry("exp", Math::exp),
            Map.entry("log", Math::log),
            Map.entry("sqrt", Math::sqrt),
            Map.entry("abs", Math::abs),
            Map.entry("sign", Math::signum));

    private final Map<String, Term> symbols = new HashMap<>();
    private final Runnable step;
    private int made;

    /** {@code step} is run for each operation and each visit of a term, and may end the work by throwing. */
    public Terms(Runnable step) {
        this.step = step;
    }

    public static boolean isFunction(String name) {
        return FUNCTIONS.containsKey(name);
    }

    public Term symbol(String name) {
        return symbols.computeIfAbsent(name, any -> make(Term.Kind.SYMBOL, name));
    }

    public Term plus(Term a, Term b) {
        step();
        if (a.isNumber() && b.isNumber()) {
            return Term.of(a.value() + b.value());
        }
        return a.is(0) ? b : b.is(0) ? a : make(Term.Kind.SUM, "", a, b);
    }

    public Term minus(Term a, Term b) {
        return plus(a, negated(b));
    }

    public Term negated(Term a) {
        return times(Term.of(-1), a);
    }

    public Term times(Term a, Term b) {
        step();
        if (a.isNumber() && b.isNumber()) {
            return Term.of(a.value() * b.value() + 0.0); // The sum turns -0 into 0.
        }
        return a.is(0) || b.is(1) ? a : b.is(0) || a.is(1) ? b : make(Term.Kind.PRODUCT, "", a, b);
    }

    public Term over(Term a, Term b) {
        step();
        if (a.isNumber() && b.isNumber()) {
            return Term.of(a.value() / b.value() + 0.0);
        }
        return a.is(0) || b.is(1) ? a : make(Term.Kind.QUOTIENT, "", a, b);
    }

    public Term power(Term a, Term b) {
        step();
        if (a.isNumber() && b.isNumber()) {
            return Term.of(Math.pow(a.value(), b.value()));
        }
        return b.is(0) ? Term.of(1) : b.is(1) ? a : make(Term.Kind.POWER, "", a, b);
    }

    public Term function(String name, Term a) {
        step();
        return a.isNumber()
                ? Term.of(Objects.requireNonNull(FUNCTIONS.get(name)).applyAsDouble(a.value()))
                : make(Term.Kind.FUNCTION, name, a);
    }

    public Term equation(Term left, Term right) {
        return make(Term.Kind.EQUATION, "", minus(left, right));
    }

    /** Returns the same operation on other operands. */
    Term like(Term term, List<Term> operands) {
        BinaryOperator<Term> operation = switch (term.kind) {
            case NUMBER, SYMBOL -> (a, b) -> term;
            case SUM -> this::plus;
            case PRODUCT -> this::times;
            case QUOTIENT -> this::over;
            case POWER -> this::power;
            case FUNCTION -> (a, b) -> function(term.name, a);
            case EQUATION -> (a, b) -> equation(a, Term.of(0));
        };
        return operands.isEmpty() ? term : operation.apply(operands.get(0), operands.get(operands.size() - 1));
    }

    void step() {
        step.run();
    }

    /** MATLAB takes a number within rounding of a multiple of pi / 2 for that multiple. */
    private static double exactAtZeros(double value, double angle) {
        return Math.abs(value) <= 4 * Dense.EPS * Math.abs(angle) ? 0 : value;
    }

    private Term make(Term.Kind kind, String name, Term... operands) {
        Term term = new Term(kind, name, Double.NaN, List.of(operands));
        if (++made > MOST || term.depth > DEEPEST) {
            throw new BadInputException("its symbolic expressions are past the limit of " + MOST + " operations, or "
                    + DEEPEST + " in a row");
        }
        return term;
    }
}
