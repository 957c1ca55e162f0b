package dev.eigenloop.synth.internal.plant.script;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** What a script has assigned and called, in order; or the variables of a saved file, which have no history. */
public final class Workspace {
    /** An assignment, or a call with its arguments. A call has a result only for its origin. */
    public record Event(int line, String name, Traced result, List<Traced> arguments, boolean isCall) {}

    /** The most numbers that the variables and their history may hold. */
    private static final long MOST_NUMBERS = 3_000_000;

    /** Of what one line does in a loop, the first few times and the last are kept. */
    private static final int REPEATS = 3;

    final Map<String, Traced> variables = new LinkedHashMap<>();

    Supplier<Optional<Workspace>> withHandlesCalled = Optional::empty;

    private final List<Event> events = new ArrayList<>();
    private final Map<String, List<Event>> byPlace = new HashMap<>();
    private final boolean hasHistory;
    private long numbers;

    Workspace(boolean hasHistory) {
        this.hasHistory = hasHistory;
    }

    public static Workspace saved(Map<String, Value> variables) {
        Workspace workspace = new Workspace(false);
        variables.forEach((name, value) -> {
            Traced variable = new Traced(value, new Origin(Origin.ASSIGNED, name, List.of()));
            workspace.variables.put(name, variable);
            workspace.events.add(new Event(0, name, variable, List.of(), false));
        });
        return workspace;
    }

    public boolean hasHistory() {
        return hasHistory;
    }

    /** Returns the variables as they are at the end. */
    public Map<String, Traced> variables() {
        return Collections.unmodifiableMap(variables);
    }

    public List<Event> events() {
        return Collections.unmodifiableList(events);
    }

    /** Returns what there would be if the script also called the functions of its own that it only hands to others. */
    public Optional<Workspace> withHandlesCalled() {
        return withHandlesCalled.get();
    }

    /** Tells whether there is room for a value. */
    boolean admits(Value value) {
        return numbers + value.size() <= MOST_NUMBERS;
    }

    /** Notes an assignment. One to a part of a matrix takes the place of the one before. */
    void assigned(int line, Traced variable, Optional<Traced> replaced) {
        replaced.ifPresent(old -> {
            for (int i = events.size() - 1; i >= 0 && i >= events.size() - 50; i--) {
                if (events.get(i).result.origin() == old.origin()) {
                    remove(events.get(i));
                    break;
                }
            }
        });
        add(new Event(line, variable.name(), variable, List.of(), false));
    }

    void called(int line, String function, List<Traced> arguments, Traced result) {
        Event event = new Event(line, function, result, arguments, true);
        if (numbers + size(event) <= MOST_NUMBERS) {
            add(event);
        }
    }

    /** Forgets the variables with these names, and with all of them the calls too. */
    void clear(Predicate<String> names, boolean everything) {
        variables.keySet().removeIf(names);
        Predicate<Event> gone = event -> everything
                || (event.isCall
                        ? event.arguments.stream()
                                .limit(1)
                                .anyMatch(argument -> !argument.name().isEmpty() && names.test(argument.name()))
                        : names.test(event.name));
        numbers -= events.stream().filter(gone).mapToLong(Workspace::size).sum();
        events.removeIf(gone);
    }

    /** Makes whatever is still symbolic unknown, since no model can be made of it. */
    void dropSymbols() {
        Map<Origin, Integer> lines = new HashMap<>();
        events.forEach(event -> lines.put(event.result.origin(), event.line));
        UnaryOperator<Traced> plain = each -> each.value() instanceof Symbolic symbolic
                ? new Traced(
                        new Value.Unknown(lines.getOrDefault(each.origin(), 0), symbolic.lack(), false), each.origin())
                : each;
        variables.replaceAll((name, variable) -> plain.apply(variable));
        events.replaceAll(event -> new Event(
                event.line,
                event.name,
                plain.apply(event.result),
                event.arguments.stream().map(plain).toList(),
                event.isCall));
    }

    private void add(Event event) {
        // A cell array and the model that is put into it have one name.
        List<Event> same = byPlace.computeIfAbsent(
                event.line + " " + event.name + " " + event.isCall + " "
                        + (event.result.value() instanceof Value.Model),
                any -> new ArrayList<>());
        if (same.size() > REPEATS) {
            remove(same.remove(REPEATS));
        }
        same.add(event);
        events.add(event);
        numbers += size(event);
    }

    private void remove(Event event) {
        for (int i = events.size() - 1; i >= 0; i--) {
            if (events.get(i).result.origin() == event.result.origin()) {
                numbers -= size(events.remove(i));
                return;
            }
        }
    }

    /** An argument that is a variable is counted with its assignment. */
    private static long size(Event event) {
        return 8
                + event.result.value().size()
                + event.arguments.stream()
                        .filter(argument -> argument.name().isEmpty())
                        .mapToLong(argument -> argument.value().size())
                        .sum();
    }
}
