package dev.eigenloop.synth.internal.plant.script;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Puts values into variables, their entries, their fields and their properties. */
final class Assigner {
    /** The most indices and fields in one target. */
    private static final int DEEPEST = 8;

    private final Workspace workspace;
    private final Allowance allowance;
    private final ExpressionEvaluator evaluator;

    Assigner(Workspace workspace, Allowance allowance, ExpressionEvaluator evaluator) {
        this.workspace = workspace;
        this.allowance = allowance;
        this.evaluator = evaluator;
    }

    /** Assigns to a variable, or to a part of one by assigning the whole with that part changed. */
    void store(Expression target, Traced value) {
        store(target, value, false, 0);
    }

    void bind(String name, Traced value) {
        bind(name, value, false);
    }

    private void store(Expression target, Traced part, boolean isChange, int depth) {
        if (target instanceof Expression.Name name) {
            bind(name.name(), part, isChange);
            return;
        }
        Optional<Expression> owner = target instanceof Expression.Field field
                ? Optional.of(field.target())
                : target instanceof Expression.Index index ? Optional.of(index.target()) : Optional.empty();
        if (owner.isEmpty() || depth > DEEPEST) {
            throw new Allowance.Spent();
        }
        Traced whole = present(owner.get());
        boolean isModel = ExpressionEvaluator.isModel(whole);
        if (target instanceof Expression.Index index) {
            if (index.braces() && ExpressionEvaluator.isModel(part)) {
                ExpressionEvaluator.path(owner.get()).ifPresent(name -> noteCell(name, part));
            }
            store(
                    owner.get(),
                    evaluator.computed(
                            "()=",
                            Stream.concat(
                                            Stream.of(whole, part),
                                            evaluator.indices(whole.value(), index.arguments()).stream())
                                    .toList(),
                            isModel || (!index.braces() && ExpressionEvaluator.isModel(part)),
                            parts -> Indexing.set(
                                    parts.get(0), parts.subList(2, parts.size()), index.braces(), parts.get(1))),
                    true,
                    depth + 1);
        } else if (isModel) {
            store(
                    owner.get(),
                    evaluator.computed(
                            "set",
                            List.of(whole, part),
                            true,
                            parts -> ModelProperties.set(
                                    (Value.Model) parts.get(0), ((Expression.Field) target).name(), parts.get(1))),
                    true,
                    depth + 1);
        } else {
            storeField((Expression.Field) target, whole, part, isChange, depth);
        }
    }

    /** A model in a cell goes by the name of the cell array, and counts as used. */
    private void noteCell(String name, Traced model) {
        Origin origin = new Origin(Origin.ASSIGNED, name, List.of(model.origin()));
        origin.read = true;
        if (workspace.admits(model.value())) {
            workspace.assigned(evaluator.line, new Traced(model.value(), origin), Optional.empty());
        }
    }

    /** A field that is unknown spoils no other, and each keeps its own origin under its path. */
    private void storeField(Expression.Field target, Traced whole, Traced part, boolean isChange, int depth) {
        Optional<String> path = ExpressionEvaluator.path(target);
        Map<String, Traced> siblings = new LinkedHashMap<>(workspace.variables);
        String root = path.orElse("").split("\\.", 2)[0] + ".";
        siblings.keySet()
                .removeIf(name -> !name.startsWith(root)
                        || name.startsWith(path.orElse("") + ".")
                        || path.orElse("").startsWith(name + "."));
        allowance.spend(10L * workspace.variables.size());
        Traced changed = evaluator.computed(".=", List.of(whole), false, parts -> {
            Map<String, Value> fields =
                    new LinkedHashMap<>(parts.get(0) instanceof Value.Struct struct ? struct.fields() : Map.of());
            fields.put(target.name(), part.value());
            return new Value.Struct(fields);
        });
        store(target.target(), Traced.of(changed.value(), ".=", List.of(whole, part)), true, depth + 1);
        workspace.variables.putAll(siblings);
        path.ifPresent(name -> bind(name, part, isChange));
    }

    /** Returns what is about to be changed, which is empty if it does not exist yet. */
    private Traced present(Expression owner) {
        Optional<String> path = ExpressionEvaluator.path(owner);
        Traced empty = Traced.of(Numbers.EMPTY, "", List.of());
        if (path.isPresent() && !workspace.variables.containsKey(path.get())) {
            return owner instanceof Expression.Field field
                            && (present(field.target()).value() instanceof Value.Struct struct
                                    ? struct.fields().containsKey(field.name())
                                    : !present(field.target()).value().equals(Numbers.EMPTY))
                    ? evaluator.value(owner)
                    : evaluator.hint.isEmpty()
                            ? empty
                            : evaluator.unknown(path.get() + " may have had a value" + evaluator.hint);
        }
        return path.map(workspace.variables::get).orElseGet(() -> evaluator.value(owner));
    }

    private void bind(String name, Traced given, boolean isChange) {
        if (name.equals("~")) {
            return;
        }
        Traced value = workspace.admits(given.value())
                ? given
                : evaluator.unknown("the script holds more than the limit of data");
        Traced variable = new Traced(value.value(), new Origin(Origin.ASSIGNED, name, List.of(value.origin())));
        Optional<Traced> old = Optional.ofNullable(workspace.variables.put(name, variable));
        if (old.filter(before -> before.value() instanceof Value.Struct || before.value() instanceof Value.Unknown)
                .isPresent()) {
            workspace.variables.keySet().removeIf(other -> other.startsWith(name + "."));
        }
        workspace.assigned(evaluator.line, variable, old.filter(before -> isChange));
    }
}
