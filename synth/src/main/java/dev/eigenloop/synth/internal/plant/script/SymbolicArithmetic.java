package dev.eigenloop.synth.internal.plant.script;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.plant.symbolic.LinearSystems;
import dev.eigenloop.synth.internal.plant.symbolic.Term;
import dev.eigenloop.synth.internal.plant.symbolic.Terms;
import java.util.Collections;
import java.util.List;
import java.util.function.BinaryOperator;

/** The operators, where an operand is symbolic. Every symbol is taken to be real. */
final class SymbolicArithmetic {
    private static final int HIGHEST_MATRIX_POWER = 64;

    private final Terms terms;

    SymbolicArithmetic(Terms terms) {
        this.terms = terms;
    }

    Value apply(Operator operator, List<Value> operands) {
        Symbolic a = Symbolic.from(operands.get(0));
        Symbolic b = Symbolic.from(operands.get(operands.size() - 1));
        return switch (operator) {
            case NEGATE -> a.with(a.entries().stream().map(terms::negated).toList());
            case TRANSPOSE, ADJOINT -> transposed(a);
            case PLUS -> each(a, b, terms::plus);
            case MINUS -> each(a, b, terms::minus);
            case EACH_TIMES -> each(a, b, terms::times);
            case EACH_OVER -> each(a, b, terms::over);
            case EACH_UNDER -> each(b, a, terms::over);
            case EACH_POWER -> each(a, b, terms::power);
            case EQUAL -> each(a, b, terms::equation);
            case TIMES -> isScalar(a) || isScalar(b) ? each(a, b, terms::times) : times(a, b);
            case OVER -> isScalar(b) ? each(a, b, terms::over) : transposed(solve(transposed(b), transposed(a)));
            case UNDER -> isScalar(a) ? each(b, a, terms::over) : solve(a, b);
            case POWER ->
                isScalar(a) && isScalar(b)
                        ? each(a, b, terms::power)
                        : power(operands.get(0), operands.get(1).scalar("the power of a matrix"));
            default -> throw new BadInputException("\"" + operator.symbol + "\" on symbols is not worked out");
        };
    }

    Value power(Value base, double power) {
        Symbolic a = Symbolic.from(base);
        if (a.rows() != a.columns() || power != Math.rint(power) || Math.abs(power) > HIGHEST_MATRIX_POWER) {
            throw new BadInputException("this power of a symbolic matrix is not worked out");
        }
        Value identity = Numbers.of(Matrix.identity(a.rows()));
        return Collections.nCopies((int) Math.abs(power), power < 0 ? solve(a, identity) : base).stream()
                .reduce(identity, (all, next) -> times(Symbolic.from(all), Symbolic.from(next)));
    }

    private static boolean isScalar(Symbolic a) {
        return a.entries().size() == 1;
    }

    private static Value transposed(Value value) {
        Symbolic a = Symbolic.from(value);
        return Symbolic.build(a.columns(), a.rows(), (i, j) -> a.get(j, i));
    }

    private static Value each(Symbolic a, Symbolic b, BinaryOperator<Term> function) {
        require(isScalar(a) || isScalar(b) || (a.rows() == b.rows() && a.columns() == b.columns()));
        Symbolic shape = isScalar(a) ? b : a;
        return Symbolic.build(
                shape.rows(),
                shape.columns(),
                (i, j) -> function.apply(a.get(i % a.rows(), j % a.columns()), b.get(i % b.rows(), j % b.columns())));
    }

    private Value times(Symbolic a, Symbolic b) {
        require(a.columns() == b.rows());
        return Symbolic.build(
                a.rows(),
                b.columns(),
                (i, j) -> Dense.range(0, b.rows()).stream()
                        .map(k -> terms.times(a.get(i, k), b.get(k, j)))
                        .reduce(Term.of(0), terms::plus));
    }

    private Value solve(Value left, Value right) {
        Symbolic a = Symbolic.from(left);
        Symbolic b = Symbolic.from(right);
        require(a.rows() == b.rows());
        LinearSystems systems = new LinearSystems(terms);
        return b.with(b.byColumn().stream()
                .flatMap(column -> systems.solve(a.byColumn(), column).stream())
                .toList());
    }

    private static void require(boolean fits) {
        if (!fits) {
            throw new BadInputException("the sizes of two symbolic matrices do not fit here");
        }
    }
}
