package dev.eigenloop.synth.internal.plant.script;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.model.Complex;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Follows a MATLAB script's assignments, branches and loops as far as their values are known. Nothing is run: no file is
 * opened and no function is called but those that are worked out here. What is passed over makes whatever it assigns unknown.
 */
public final class Script {
    private static final int DEEPEST_CALLS = 8;

    private final Workspace workspace = new Workspace(true);
    private final Allowance allowance = new Allowance();
    private final ExpressionEvaluator evaluator = new ExpressionEvaluator(workspace, allowance, this::call);
    private final Assigner assigner = new Assigner(workspace, allowance, evaluator);
    private final Commands commands;
    private final Map<String, Statement.Function> functions = new HashMap<>();
    private final Predicate<String> isOtherScript;
    private int calls;
    private int loops;

    private Script(Predicate<String> isOtherScript) {
        this.isOtherScript = isOtherScript;
        commands = new Commands(workspace, allowance, evaluator, isOtherScript);
    }

    /** Returns what a script assigns and calls. {@code isOtherScript} tells whether a name is that of a script beside it. */
    public static Workspace read(String text, Predicate<String> isOtherScript) {
        return read(StatementReader.read(text), isOtherScript, false);
    }

    private static Workspace read(List<Statement> file, Predicate<String> isOtherScript, boolean callsHandles) {
        Script script = new Script(isOtherScript);
        List<Statement> statements = new ArrayList<>(file);
        statements.forEach(statement -> {
            if (statement instanceof Statement.Function function) {
                script.functions.put(function.name(), function);
            }
        });
        if (!statements.isEmpty() && statements.get(0) instanceof Statement.Function main) {
            script.evaluator.line = main.extent().line();
            main.parameters().forEach(name -> script.assigner.bind(name, script.evaluator.unknown(noValue(name))));
            script.workspace.variables.put("nargin", Traced.of(Numbers.of(0), "", List.of()));
            statements.addAll(0, main.body());
        }
        List<Statement> handles = script.callsOfHandles(statements);
        if (callsHandles) {
            statements.addAll(handles);
        } else if (!handles.isEmpty()) {
            script.workspace.withHandlesCalled = () -> Optional.of(read(file, isOtherScript, true));
        }
        script.followAll(statements);
        return script.workspace;
    }

    /** Returns the real matrix that an expression such as "diag([1 0 1 0])" stands for. */
    public static Matrix matrix(String expression) {
        if (StatementReader.read("value = " + expression).size() != 1) {
            throw new BadInputException("\"" + expression + "\" is not one matrix; put its rows in [ ]");
        }
        Value value = evaluate(expression, new Workspace(false)).value();
        if (!value.real("\"" + expression + "\"").isFinite()) {
            throw new BadInputException("\"" + expression + "\" is not finite");
        }
        return value.real("");
    }

    /** Works out an expression in the last values of a workspace's variables, or refuses it with the cause. */
    public static Traced evaluate(String expression, Workspace workspace) {
        List<Statement> statements = StatementReader.read("ans = " + expression);
        if (statements.size() != 1) {
            throw new BadInputException("\"" + expression + "\" is not one expression");
        }
        Script script = new Script(name -> false);
        script.workspace.variables.putAll(workspace.variables);
        script.followAll(statements);
        Traced result = Objects.requireNonNull(script.workspace.variables.get("ans"));
        if (result.value() instanceof Value.Unknown unknown) {
            throw new BadInputException("in \"" + expression + "\", " + unknown.reason());
        }
        return result;
    }

    private void followAll(List<Statement> statements) {
        for (Statement statement : statements) {
            allowance.beginStatement();
            try {
                if (follow(statement) == Statement.Jump.RETURN) {
                    break;
                }
            } catch (Allowance.Spent e) {
                passOver(statement.extent(), statement.extent().line(), Allowance.REASON);
            }
        }
        workspace.variables.remove("nargin");
        workspace.dropSymbols();
    }

    /** Returns a call, with arguments that have no value, of each function of its own that the statements name. */
    private List<Statement> callsOfHandles(List<Statement> statements) {
        return statements.stream()
                .filter(statement -> !(statement instanceof Statement.Function))
                .flatMap(statement -> statement.extent().reads().stream())
                .distinct()
                .map(functions::get)
                .filter(Objects::nonNull)
                .<Statement>map(function -> new Statement.Assignment(
                        List.of(new Expression.Name("~")),
                        new Expression.Index(
                                new Expression.Name(function.name()),
                                function.parameters().stream()
                                        .<Expression>map(name -> new Expression.Opaque(noValue(name)))
                                        .toList(),
                                false),
                        new Statement.Extent(function.extent().line(), Set.of(), Set.of(), false)))
                .toList();
    }

    private static String noValue(String parameter) {
        return parameter + " is an argument of the function, so it has no value here";
    }

    private Statement.Jump follow(List<Statement> block) {
        for (Statement statement : block) {
            Statement.Jump jump = follow(statement);
            if (jump != Statement.Jump.NONE) {
                return jump;
            }
        }
        return Statement.Jump.NONE;
    }

    private Statement.Jump follow(Statement statement) {
        evaluator.line = statement.extent().line();
        allowance.beginExpression();
        allowance.spend(200);
        if (statement instanceof Statement.Assignment assignment) {
            assign(assignment);
        } else if (statement instanceof Statement.Command command) {
            commands.follow(
                    command.words().get(0),
                    command.words().subList(1, command.words().size()));
        } else if (statement instanceof Statement.Unreadable unreadable) {
            passOver(statement.extent(), evaluator.line, unreadable.reason());
        } else if (statement instanceof Statement.Leave leave) {
            return leave.jump();
        } else if (statement instanceof Statement.Choice choice) {
            return choose(choice);
        } else if (statement instanceof Statement.For loop) {
            return repeat(loop);
        } else if (statement instanceof Statement.While loop) {
            return repeat(loop);
        }
        return Statement.Jump.NONE;
    }

    private Statement.Jump choose(Statement.Choice choice) {
        for (Statement.Branch branch : choice.branches()) {
            Optional<Numbers> condition = known(branch.condition(), choice);
            if (condition.isEmpty()) {
                return choice.extent().jumps() && loops > 0 ? Statement.Jump.UNKNOWN : Statement.Jump.NONE;
            }
            if (holds(condition.get())) {
                return follow(branch.body());
            }
        }
        return Statement.Jump.NONE;
    }

    private Statement.Jump repeat(Statement.For loop) {
        Traced all = evaluator.value(loop.values());
        Optional<Numbers> values = known(all, loop);
        Iterator<Integer> columns =
                Dense.range(0, values.map(Numbers::columns).orElse(0)).iterator();
        return repeat(loop, loop.body(), () -> {
            boolean more = columns.hasNext();
            if (more) {
                assigner.bind(
                        loop.variable(),
                        Traced.of(
                                Indexing.get(
                                        values.orElseThrow(),
                                        List.of(Value.Chars.ALL, Numbers.of(columns.next() + 1)),
                                        false),
                                "()",
                                List.of(all)));
            }
            return more;
        });
    }

    private Statement.Jump repeat(Statement.While loop) {
        return repeat(
                loop,
                loop.body(),
                () -> known(loop.condition(), loop).filter(Script::holds).isPresent());
    }

    private Statement.Jump repeat(Statement loop, List<Statement> body, BooleanSupplier goesOn) {
        Statement.Jump jump = Statement.Jump.NONE;
        loops++;
        try {
            while ((jump == Statement.Jump.NONE || jump == Statement.Jump.CONTINUE) && goesOn.getAsBoolean()) {
                allowance.spend(200);
                jump = follow(body);
            }
        } finally {
            loops--;
        }
        if (jump == Statement.Jump.UNKNOWN) {
            passOver(loop.extent(), loop.extent().line(), "it is not known when this loop ends");
        }
        return jump == Statement.Jump.RETURN ? jump : Statement.Jump.NONE;
    }

    private Optional<Numbers> known(Expression condition, Statement whole) {
        return known(evaluator.value(condition), whole);
    }

    /** Returns what steers a branch or a loop. If that is not known, the whole statement is passed over. */
    private Optional<Numbers> known(Traced condition, Statement whole) {
        if (condition.value() instanceof Numbers numbers) {
            return Optional.of(numbers);
        }
        passOver(
                whole.extent(),
                whole.extent().line(),
                "it is assigned in a branch or a loop that cannot be followed, because "
                        + (condition.value() instanceof Value.Unknown unknown
                                ? unknown.reason()
                                : "that depends on " + condition.value().kind()));
        return Optional.empty();
    }

    private static boolean holds(Numbers condition) {
        return condition.count() > 0 && condition.entries().stream().noneMatch(Complex.ZERO::equals);
    }

    private void assign(Statement.Assignment assignment) {
        List<Expression> targets = assignment.targets();
        Expression value = assignment.value();
        List<Expression> arguments = value instanceof Expression.Index index ? index.arguments() : List.of();
        String name =
                (value instanceof Expression.Index index ? index.target() : value) instanceof Expression.Name callee
                                && !workspace.variables.containsKey(callee.name())
                        ? callee.name()
                        : "";
        if (targets.isEmpty()
                && (Commands.OPAQUE.contains(name)
                        || name.startsWith("clear")
                        || (!name.isEmpty()
                                && !functions.containsKey(name)
                                && arguments.isEmpty()
                                && isOtherScript.test(name)))) {
            commands.follow(
                    name,
                    arguments.stream()
                            .map(argument -> evaluator.value(argument).value() instanceof Value.Chars chars
                                    ? chars.text()
                                    : "-regexp")
                            .toList());
        } else if (name.equals("set")
                && !arguments.isEmpty()
                && ExpressionEvaluator.isModel(evaluator.value(arguments.get(0)))) {
            Traced changed = evaluator.computed(
                    "set",
                    arguments.stream().map(evaluator::value).toList(),
                    true,
                    parts -> ModelProperties.setAll((Value.Model) parts.get(0), parts.subList(1, parts.size())));
            assigner.store(targets.isEmpty() ? arguments.get(0) : targets.get(0), changed);
        } else {
            List<Traced> results = evaluator.values(value, Math.max(1, targets.size()));
            evaluator.line = assignment.extent().line();
            for (int i = 0; i < targets.size(); i++) {
                assigner.store(targets.get(i), results.get(i));
            }
            if (targets.isEmpty()
                    && results.get(0).name().isEmpty()
                    && results.get(0).value() instanceof Value.Model) {
                assigner.bind("ans", results.get(0));
            }
        }
    }

    private void passOver(Statement.Extent extent, int line, String reason) {
        evaluator.line = line;
        List<Traced> read = extent.reads().stream()
                .map(workspace.variables::get)
                .filter(Objects::nonNull)
                .toList();
        boolean makesModels = extent.reads().stream().anyMatch(ModelFunctions::makesModel)
                || (extent.assigns().size() == 1 && read.stream().anyMatch(ExpressionEvaluator::isModel));
        read.forEach(variable -> variable.origin().read = true);
        for (String name : extent.assigns()) {
            assigner.bind(name, Traced.of(new Value.Unknown(line, reason, makesModels), Origin.PASSED_OVER, read));
        }
        if (extent.reads().stream()
                .anyMatch(name -> Commands.OPAQUE.contains(name)
                        && !workspace.variables.containsKey(name)
                        && !extent.assigns().contains(name))) {
            allowance.beginStatement();
            commands.follow("load or eval", List.of("-regexp"));
        }
    }

    /** Follows a function of the script's own, with variables of its own. */
    private Optional<List<Traced>> call(String name, List<Traced> arguments) {
        Statement.Function function = functions.get(name);
        if (function == null) {
            return Optional.empty();
        }
        if (calls >= DEEPEST_CALLS || arguments.size() > function.parameters().size()) {
            return Optional.of(List.of(Traced.of(
                    evaluator
                            .unknown("this call of " + name + " is not followed")
                            .value(),
                    name,
                    arguments)));
        }
        Map<String, Traced> outer = new LinkedHashMap<>(workspace.variables);
        allowance.spend(10L * outer.size());
        int line = evaluator.line;
        calls++;
        try {
            workspace.variables.clear();
            workspace.variables.put("nargin", Traced.of(Numbers.of(arguments.size()), "", List.of()));
            IntStream.range(0, arguments.size())
                    .forEach(i -> workspace.variables.put(function.parameters().get(i), arguments.get(i)));
            follow(function.body());
            return Optional.of(function.results().stream()
                    .map(result -> workspace.variables.getOrDefault(
                            result, evaluator.unknown(name + " does not assign " + result)))
                    .toList());
        } finally {
            calls--;
            evaluator.line = line;
            workspace.variables.clear();
            workspace.variables.putAll(outer);
        }
    }
}
