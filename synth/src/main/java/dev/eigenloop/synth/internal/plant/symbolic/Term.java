package dev.eigenloop.synth.internal.plant.symbolic;

import java.util.List;

/** A number, a symbol, or an operation on terms. Terms share their parts, so each is equal only to itself. */
public final class Term {
    enum Kind {
        NUMBER,
        SYMBOL,
        SUM,
        PRODUCT,
        QUOTIENT,
        POWER,
        FUNCTION,
        /** Says that its operand is zero. */
        EQUATION
    }

    final Kind kind;

    /** The name of a symbol or a function. */
    final String name;

    final List<Term> operands;
    final int depth;

    private final double value;
    private final String firstSymbol;

    Term(Kind kind, String name, double value, List<Term> operands) {
        this.kind = kind;
        this.name = name;
        this.value = value;
        this.operands = operands;
        depth = 1 + operands.stream().mapToInt(operand -> operand.depth).max().orElse(0);
        firstSymbol = kind == Kind.SYMBOL
                ? name
                : operands.stream()
                        .map(Term::firstSymbol)
                        .filter(symbol -> !symbol.isEmpty())
                        .findFirst()
                        .orElse("");
    }

    public static Term of(double value) {
        return new Term(Kind.NUMBER, "", value, List.of());
    }

    public boolean isNumber() {
        return kind == Kind.NUMBER;
    }

    public boolean isSymbol() {
        return kind == Kind.SYMBOL;
    }

    /** Returns the value of a number. */
    public double value() {
        return value;
    }

    /** Returns the name of the first symbol in it, or nothing. */
    public String firstSymbol() {
        return firstSymbol;
    }

    boolean is(double number) {
        return isNumber() && value == number;
    }
}
