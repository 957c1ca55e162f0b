package dev.eigenloop.synth.internal.plant.selection;

import dev.eigenloop.synth.internal.plant.script.Origin;
import dev.eigenloop.synth.internal.plant.script.Traced;
import dev.eigenloop.synth.internal.plant.script.Value;
import dev.eigenloop.synth.internal.plant.script.Workspace;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** A workspace's assignments in order, with the fields of its structs under paths such as "model.A". */
final class Assignments {
    private static final int DEEPEST = 3;
    private static final int MOST_FIELDS = 2000;
    private static final Pattern OF_A_MODEL = Pattern.compile("(?i:[a-e]|ts|dt|tsam|num|den)|B1|C1|D11|D12|D21");

    final Workspace workspace;
    final List<Workspace.Event> all = new ArrayList<>();

    /** The values at the end. */
    final Map<String, Traced> last;

    private final Map<Origin, Integer> lines = new HashMap<>();

    Assignments(Workspace workspace) {
        this.workspace = workspace;
        last = new LinkedHashMap<>(workspace.variables());
        workspace.events().stream().filter(event -> !event.isCall()).forEach(all::add);
        all.forEach(event -> lines.put(event.result().origin(), event.line()));
        workspace.variables().values().forEach(variable -> addFields(variable, 0));
    }

    int line(Traced variable) {
        return lines.getOrDefault(variable.origin(), 0);
    }

    boolean isCurrent(Traced variable) {
        return Optional.ofNullable(last.get(variable.name()))
                .filter(now -> now.origin().equals(variable.origin()))
                .isPresent();
    }

    /** Returns the next line that assigns a variable's name again. */
    int until(Traced variable) {
        return all.stream()
                .filter(event -> event.name().equals(variable.name()) && event.line() > line(variable))
                .mapToInt(Workspace.Event::line)
                .min()
                .orElse(Integer.MAX_VALUE);
    }

    /** Returns the value that another name had while a variable lasted. As a rule a B follows its A, and a numerator does not. */
    Optional<Traced> beside(Traced variable, String name, boolean follows) {
        int end = until(variable);
        List<Traced> values = all.stream()
                .filter(event -> event.name().equals(name) && event.line() < end)
                .map(Workspace.Event::result)
                .toList();
        return values.stream()
                .filter(value -> follows && line(value) >= line(variable))
                .findFirst()
                .or(() -> values.stream()
                        .filter(value -> line(value) <= line(variable))
                        .reduce((earlier, later) -> later))
                .or(() -> values.stream().findFirst());
    }

    /** Returns the struct that a path lies in, with its dot; nothing for a plain variable. */
    static String scope(String path) {
        return path.substring(0, path.lastIndexOf('.') + 1);
    }

    /** Returns the last values in one scope, by their own names. */
    Map<String, Traced> within(String scope) {
        Map<String, Traced> found = new LinkedHashMap<>();
        last.forEach((path, variable) -> {
            if (scope(path).equals(scope)) {
                found.put(path.substring(scope.length()), variable);
            }
        });
        return found;
    }

    /** Tells whether a scope has no numbers but a model's, so that it was put together as one. */
    boolean holdsOnlyAModel(String scope) {
        return within(scope).entrySet().stream()
                .allMatch(each -> OF_A_MODEL.matcher(each.getKey()).matches()
                        || each.getValue().value() instanceof Value.Chars);
    }

    private void addFields(Traced variable, int depth) {
        if (variable.value() instanceof Value.Struct struct && depth < DEEPEST) {
            struct.fields().forEach((name, value) -> {
                Traced field =
                        new Traced(value, new Origin(".", variable.name() + "." + name, variable.origin().parents));
                if (last.size() < workspace.variables().size() + MOST_FIELDS
                        && last.putIfAbsent(field.name(), field) == null) {
                    lines.put(field.origin(), line(variable));
                    all.add(new Workspace.Event(line(variable), field.name(), field, List.of(), false));
                    addFields(field, depth + 1);
                }
            });
        }
    }
}
