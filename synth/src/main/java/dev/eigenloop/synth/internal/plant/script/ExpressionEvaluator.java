package dev.eigenloop.synth.internal.plant.script;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.synth.internal.plant.lti.TransferMatrix;
import dev.eigenloop.synth.internal.plant.symbolic.Terms;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;

/** Works out expressions. Whatever cannot be worked out is unknown, with the reason, and so is all that depends on it. */
final class ExpressionEvaluator {
    private static final int DEEPEST = 600;

    /** The work of one step, besides its numbers. */
    private static final long STEP = 40;

    /** A call of a function of the script's own; empty if there is none of that name. */
    @FunctionalInterface
    interface OwnFunctions {
        Optional<List<Traced>> call(String name, List<Traced> arguments);
    }

    int line;

    /** Why a name may have no value. */
    String hint = "";

    final Terms terms;

    private final SymbolicFunctions symbolic;
    private final Workspace workspace;
    private final Allowance allowance;
    private final OwnFunctions ownFunctions;
    private final Deque<Value> ends = new ArrayDeque<>();
    private int depth;

    ExpressionEvaluator(Workspace workspace, Allowance allowance, OwnFunctions ownFunctions) {
        this.workspace = workspace;
        this.allowance = allowance;
        this.ownFunctions = ownFunctions;
        terms = new Terms(() -> allowance.spend(STEP));
        symbolic = new SymbolicFunctions(terms);
    }

    Traced value(Expression expression) {
        return values(expression, 1).get(0);
    }

    /** Returns as many results as are wanted. */
    List<Traced> values(Expression expression, int wanted) {
        allowance.spend(STEP);
        depth++;
        try {
            List<Traced> results = new ArrayList<>(
                    depth > DEEPEST
                            ? List.of(unknown("it is past the limit of " + DEEPEST + " operations in a row"))
                            : results(expression, wanted));
            while (results.size() < wanted) {
                Traced first = results.get(0);
                results.add(Traced.of(
                        first.value() instanceof Value.Unknown unknown
                                ? new Value.Unknown(unknown.line(), unknown.reason(), false)
                                : new Value.Unknown(line, "so many results are not worked out", false),
                        "",
                        List.of(first)));
            }
            return results;
        } finally {
            depth--;
        }
    }

    /** Works out the indices into a value. */
    List<Traced> indices(Value whole, List<Expression> arguments) {
        List<Traced> indices = new ArrayList<>();
        for (Expression argument : arguments) {
            ends.push(
                    whole instanceof Value.Unknown
                            ? whole
                            : Numbers.of(Indexing.end(whole, indices.size(), arguments.size())));
            try {
                indices.add(value(argument));
            } finally {
                ends.pop();
            }
        }
        return indices;
    }

    /** Applies an operation to known parts. With an unknown part, or a refusal, the result is unknown. */
    Traced computed(String step, List<Traced> parts, boolean isModel, Function<List<Value>, Value> operation) {
        return several(step, parts, isModel, values -> List.of(operation.apply(values)))
                .get(0);
    }

    Traced unknown(String reason) {
        return Traced.of(new Value.Unknown(line, reason, false), "", List.of());
    }

    static boolean isModel(Traced part) {
        return part.value() instanceof Value.Model
                || (part.value() instanceof Value.Unknown unknown && unknown.isModel());
    }

    static Value field(Value whole, String name) {
        if (whole instanceof Value.Model model) {
            return ModelProperties.get(model, name);
        }
        if (!(whole instanceof Value.Struct struct)) {
            throw new BadInputException(whole.kind() + " has no field \"" + name + "\"");
        }
        return Optional.ofNullable(struct.fields().get(name))
                .orElseThrow(() -> new BadInputException("there is no field \"" + name + "\"; "
                        + Text.suggestion(name, struct.fields().keySet())));
    }

    private List<Traced> results(Expression expression, int wanted) {
        if (expression instanceof Expression.Name name) {
            return variable(name.name()).map(List::of).orElseGet(() -> call(name.name(), List.of(), wanted, false));
        }
        if (expression instanceof Expression.Index index
                && index.target() instanceof Expression.Name name
                && !workspace.variables.containsKey(name.name())) {
            return call(name.name(), index.arguments().stream().map(this::value).toList(), wanted, true);
        }
        return List.of(single(expression));
    }

    private Traced single(Expression expression) {
        if (expression instanceof Expression.Literal literal) {
            return Traced.of(literal.value(), "", List.of());
        }
        if (expression instanceof Expression.Operation operation) {
            return operation(
                    operation.operator(),
                    operation.operands().stream().map(this::value).toList());
        }
        if (expression instanceof Expression.Index index) {
            Traced whole = value(index.target());
            return computed(
                    "()",
                    Stream.concat(Stream.of(whole), indices(whole.value(), index.arguments()).stream())
                            .toList(),
                    isModel(whole),
                    parts -> Indexing.get(parts.get(0), parts.subList(1, parts.size()), index.braces()));
        }
        if (expression instanceof Expression.Field field) {
            // A field that was assigned by itself keeps an origin of its own.
            return path(field)
                    .flatMap(this::variable)
                    .orElseGet(() -> computed(
                            ".", List.of(value(field.target())), false, parts -> field(parts.get(0), field.name())));
        }
        if (expression instanceof Expression.Rows rows) {
            return rows(rows);
        }
        if (expression instanceof Expression.Opaque opaque) {
            return unknown(opaque.reason());
        }
        return ends.isEmpty() ? unknown("\"end\" stands outside an index") : Traced.of(ends.getFirst(), "", List.of());
    }

    /** Returns the name of a variable or of a field within one, such as "p.A". */
    static Optional<String> path(Expression expression) {
        Deque<String> names = new ArrayDeque<>();
        Expression rest = expression;
        for (; rest instanceof Expression.Field field; rest = field.target()) {
            names.push(field.name());
        }
        if (!(rest instanceof Expression.Name name)) {
            return Optional.empty();
        }
        names.push(name.name());
        return Optional.of(String.join(".", names));
    }

    private Optional<Traced> variable(String name) {
        Optional<Traced> found = Optional.ofNullable(workspace.variables.get(name));
        found.ifPresent(variable -> variable.origin().read = true);
        return found;
    }

    private Traced operation(Operator operator, List<Traced> operands) {
        boolean onModels = operands.stream().anyMatch(ExpressionEvaluator::isModel);
        Traced result = computed(operator.symbol, operands, onModels, values -> {
            if (onModels) {
                return ModelAlgebra.apply(operator, values);
            }
            if (Symbolic.isAmong(values)) {
                return new SymbolicArithmetic(terms).apply(operator, values);
            }
            List<Numbers> numbers = values.stream().map(Numbers::from).toList();
            allowance.spend(Arithmetic.work(operator, numbers.get(0), numbers.get(numbers.size() - 1)) / 8);
            return Arithmetic.apply(operator, numbers);
        });
        // A - B*K says as much of A and B as a call does.
        if ((operator == Operator.MINUS || operator == Operator.PLUS || operator == Operator.TIMES)
                && !onModels
                && operands.stream().anyMatch(operand -> !operand.name().isEmpty())
                && operands.stream()
                        .anyMatch(operand -> !(operand.value() instanceof Numbers numbers) || numbers.count() > 1)) {
            workspace.called(line, operator.symbol, operands, result);
        }
        return result;
    }

    private Traced rows(Expression.Rows literal) {
        List<List<Traced>> rows = literal.rows().stream()
                .map(row -> row.stream().map(this::value).toList())
                .toList();
        List<Traced> all = rows.stream().flatMap(List::stream).toList();
        if (literal.braces()) {
            int columns = rows.isEmpty() ? 0 : rows.get(0).size();
            return computed("{}", all, false, items -> {
                if (items.size() != rows.size() * columns) {
                    throw new BadInputException("the rows of a cell array differ in length");
                }
                return new Value.Cells(rows.size(), columns, items);
            });
        }
        boolean ofModels = all.stream().anyMatch(ExpressionEvaluator::isModel);
        BiFunction<List<Value>, Boolean, Value> join = (blocks, sideBySide) -> ofModels
                ? ModelAlgebra.joined(blocks, sideBySide)
                : Symbolic.isAmong(blocks)
                        ? Symbolic.rearranged(blocks, serials -> joined(serials, sideBySide))
                        : joined(blocks, sideBySide);
        return computed(
                "[]",
                all,
                ofModels,
                items -> items.size() == 1
                        ? items.get(0)
                        : join.apply(
                                rows.stream()
                                        .map(row -> join.apply(
                                                row.stream().map(Traced::value).toList(), true))
                                        .toList(),
                                false));
    }

    private static Value joined(List<Value> blocks, boolean sideBySide) {
        return Arithmetic.joined(blocks.stream().map(Numbers::from).toList(), sideBySide);
    }

    /** Gives each symbol the value of the variable that now has its name, as subs and eval do. */
    private Traced withVariables(Traced expression) {
        List<String> names = expression.value() instanceof Symbolic known
                ? symbolic.symbolsIn(known).stream()
                        .filter(workspace.variables::containsKey)
                        .toList()
                : List.of();
        return computed(
                "subs",
                Stream.concat(Stream.of(expression), names.stream().flatMap(name -> variable(name).stream()))
                        .toList(),
                false,
                parts -> symbolic.substituted(parts.get(0), names, parts.subList(1, parts.size())));
    }

    private List<Traced> call(String name, List<Traced> arguments, int wanted, boolean withParentheses) {
        Optional<List<Traced>> own = ownFunctions.call(name, arguments);
        if (own.isPresent()) {
            return own.get().isEmpty() ? List.of(unknown(name + " gives no result")) : own.get();
        }
        if (name.matches("subs|eval")
                && arguments.size() == 1
                && !(arguments.get(0).value() instanceof Value.Chars)) {
            return List.of(withVariables(arguments.get(0)));
        }
        boolean ofModel = !arguments.isEmpty() && isModel(arguments.get(0));
        Optional<Arguments.Function> function = ofModel && name.equals("exp")
                ? Optional.of(in -> List.of(ModelAlgebra.exponential(ModelAlgebra.system(in.get(0)))))
                : ofModel && name.equals("inv")
                        ? Optional.of(
                                in -> List.of(ModelAlgebra.apply(Operator.POWER, List.of(in.get(0), Numbers.of(-1)))))
                        : ModelFunctions.named(ofModel && name.equals("blkdiag") ? "append" : name)
                                .or(() -> symbolic.named(
                                        name,
                                        Symbolic.isAmong(arguments.stream()
                                                .map(Traced::value)
                                                .toList())))
                                .or(() -> MatrixFunctions.named(name));
        boolean isModel =
                wanted == 1 && (ModelFunctions.makesModel(name) || (ofModel && name.matches("exp|inv|pade|blkdiag")));
        List<Traced> results = function.isEmpty()
                ? List.of(Traced.of(
                        new Value.Unknown(
                                line,
                                withParentheses
                                        ? name + "(...) is not worked out, and nothing is run"
                                        : "\"" + name + "\" has no value"
                                                + (hint.isEmpty() ? "; " + suggestion(name) : hint),
                                isModel),
                        name,
                        arguments))
                : several(name, arguments, isModel, values -> {
                    allowance.spend(ofModel && name.equals("dcgain") ? workOnModel(values.get(0)) : 0);
                    allowance.spend(
                            name.matches("inv|expm|det|poly|dcgain")
                                    ? values.stream()
                                            .mapToLong(value -> (long) Math.pow((double) value.size(), 1.5) / 4)
                                            .sum()
                                    : 0);
                    return function.get().apply(new Arguments(name, values, wanted));
                });
        if (MatrixFunctions.named(name).isEmpty() || (ofModel && name.equals("pade"))) {
            workspace.called(line, name, arguments, results.get(0));
        }
        return results;
    }

    private String suggestion(String name) {
        List<String> known = workspace.variables.keySet().stream().limit(200).toList();
        return known.size() > 12 || known.isEmpty()
                ? "it is not assigned before this line"
                : Text.suggestion(name, known);
    }

    private List<Traced> several(
            String step, List<Traced> parts, boolean isModel, Function<List<Value>, List<Value>> operation) {
        List<Value> values = parts.stream().map(Traced::value).toList();
        List<Value> results = values.stream()
                .filter(Value.Unknown.class::isInstance)
                .findFirst()
                .map(Value.Unknown.class::cast)
                .map(cause -> List.<Value>of(new Value.Unknown(cause.line(), cause.reason(), isModel)))
                .orElseGet(() -> attempt(values, isModel, operation));
        // The entries of a matrix that are plain numbers have no past worth keeping.
        List<Traced> parents = parts.size() > 8
                ? parts.stream()
                        .filter(part ->
                                !part.name().isEmpty() || !part.origin().parents.isEmpty())
                        .toList()
                : parts;
        return results.stream().map(result -> Traced.of(result, step, parents)).toList();
    }

    /** Roots and realisations cost far more than the numbers that they write. */
    private static long workOnModel(Value part) {
        if (part instanceof Value.Model model && model.system() instanceof TransferMatrix transfer) {
            return transfer.all()
                    .mapToLong(entry -> 1000
                            + 2000
                                    * (long) Math.pow(
                                            Math.max(
                                                    entry.poles().size(),
                                                    entry.zeros().size()),
                                            2))
                    .sum();
        }
        return part instanceof Numbers polynomial && polynomial.isVector()
                ? 1000L * polynomial.count() * Math.min(polynomial.count(), 20)
                : 40 * part.size();
    }

    private List<Value> attempt(List<Value> values, boolean isModel, Function<List<Value>, List<Value>> operation) {
        allowance.spend(
                isModel
                        ? values.stream()
                                .mapToLong(ExpressionEvaluator::workOnModel)
                                .sum()
                        : 0);
        try {
            List<Value> results = operation.apply(values);
            allowance.write(results.stream().mapToLong(Value::size).sum());
            return results;
        } catch (BadInputException | RefusedException e) {
            return List.of(new Value.Unknown(line, String.valueOf(e.getMessage()), isModel));
        }
    }
}
