package dev.eigenloop.synth.internal.plant.script;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.plant.lti.Interconnection;
import dev.eigenloop.synth.internal.plant.lti.LinearModel;
import dev.eigenloop.synth.internal.plant.lti.Rational;
import dev.eigenloop.synth.internal.plant.lti.TransferMatrix;
import dev.eigenloop.synth.model.Complex;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** The operators, where an operand is a model. */
final class ModelAlgebra {
    private ModelAlgebra() {}

    /** Returns a model; a matrix is a gain. */
    static LinearModel system(Value value) {
        return value instanceof Value.Model model
                ? model.system()
                : TransferMatrix.of(value.real("an operand of a model"));
    }

    static Value apply(Operator operator, List<Value> operands) {
        if ((operator == Operator.PLUS || operator == Operator.MINUS)
                && operands.stream().anyMatch(ModelAlgebra::isComplex)) {
            return complexFactor(operands, operator == Operator.PLUS ? 1 : -1);
        }
        LinearModel a = system(operands.get(0));
        Value last = operands.get(operands.size() - 1);
        return new Value.Model(
                switch (operator) {
                    case NEGATE -> Interconnection.negated(a);
                    case PLUS -> Interconnection.sum(a, system(last));
                    case MINUS -> Interconnection.sum(a, Interconnection.negated(system(last)));
                    case TIMES -> Interconnection.product(a, system(last));
                    case OVER -> Interconnection.product(a, Interconnection.inverse(system(last)));
                    case UNDER -> Interconnection.product(Interconnection.inverse(a), system(last));
                    case POWER -> power(a, last.scalar("the power of a model"));
                    case EACH_TIMES, EACH_OVER -> {
                        if (!Interconnection.isScalar(a) && !Interconnection.isScalar(system(last))) {
                            throw unread(operator);
                        }
                        yield system(apply(operator == Operator.EACH_TIMES ? Operator.TIMES : Operator.OVER, operands));
                    }
                    default -> throw unread(operator);
                });
    }

    static Value joined(List<Value> blocks, boolean sideBySide) {
        return blocks.size() == 1
                ? blocks.get(0)
                : new Value.Model(blocks.stream()
                        .filter(block -> !block.equals(Numbers.EMPTY))
                        .map(ModelAlgebra::system)
                        .reduce((all, next) -> Interconnection.joined(all, next, sideBySide, !sideBySide))
                        .orElseThrow());
    }

    /** Returns exp(-delay s). */
    static Value exponential(LinearModel model) {
        if (model instanceof TransferMatrix transfer && Interconnection.isScalar(model) && model.period() == 0) {
            Rational entry = transfer.get(0, 0);
            if (entry.gain() == 0
                    || (entry.zeros().equals(List.of(Complex.ZERO))
                            && entry.poles().isEmpty()
                            && entry.delay() == 0)) {
                return new Value.Model(TransferMatrix.of(Rational.of(1).delayed(-entry.gain()), 0));
            }
        }
        throw new BadInputException("exp of a model must be a dead time, exp(-delay*s)");
    }

    private static boolean isComplex(Value value) {
        return value instanceof Numbers numbers
                ? numbers.im().isPresent()
                : linear(value)
                        .filter(factor -> !factor.zeros().get(0).isReal())
                        .isPresent();
    }

    /** Returns a model that is k (s - zero). */
    private static Optional<Rational> linear(Value value) {
        return value instanceof Value.Model model
                        && model.system() instanceof TransferMatrix transfer
                        && Interconnection.isScalar(transfer)
                ? Optional.of(transfer.get(0, 0))
                        .filter(entry ->
                                entry.zeros().size() == 1 && entry.poles().isEmpty() && entry.delay() == 0)
                : Optional.empty();
    }

    /** Returns k (s - zero) + c as k (s - (zero - c / k)). It is real again once it is multiplied by its conjugate. */
    private static Value complexFactor(List<Value> operands, int signOfSecond) {
        boolean modelFirst = operands.get(0) instanceof Value.Model;
        Value model = operands.get(modelFirst ? 0 : 1);
        if (!(operands.get(modelFirst ? 1 : 0) instanceof Numbers constant)
                || constant.count() != 1
                || linear(model).isEmpty()) {
            throw new BadInputException("complex coefficients are worked out only in factors such as (s + 1 + 2i)");
        }
        Rational factor = linear(model).orElseThrow();
        Complex zero = factor.zeros().get(0).minus(constant.get(0, 0).times(signOfSecond / factor.gain()));
        return new Value.Model(TransferMatrix.of(
                new Rational((modelFirst ? 1 : signOfSecond) * factor.gain(), List.of(zero), List.of(), 0),
                system(model).period()));
    }

    private static LinearModel power(LinearModel base, double power) {
        if (power != Math.rint(power) || Math.abs(power) > Rational.MOST_ORDER || base.inputs() != base.outputs()) {
            throw new BadInputException(
                    "the power of a model must be a whole number, within the limit of " + Rational.MOST_ORDER);
        }
        return Collections.nCopies((int) Math.abs(power), power < 0 ? Interconnection.inverse(base) : base).stream()
                .reduce(Interconnection::product)
                .orElseGet(() -> TransferMatrix.of(Matrix.identity(base.inputs())));
    }

    private static BadInputException unread(Operator operator) {
        return new BadInputException("\"" + operator.symbol + "\" on a model is not worked out");
    }
}
