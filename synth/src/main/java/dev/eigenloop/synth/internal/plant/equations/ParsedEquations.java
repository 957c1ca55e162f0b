package dev.eigenloop.synth.internal.plant.equations;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.synth.model.Equations;
import dev.eigenloop.synth.model.Plant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Equations that are ready to evaluate: [x'; y] as a function of [x; u] and the parameters. Threads may share it, each with an
 * {@link Evaluator} of its own.
 */
public final class ParsedEquations {
    final ExpressionGraph graph = new ExpressionGraph();

    /** The states and then the inputs, which are the first slots. */
    final List<String> variables;

    final int states;

    /** The slots of the derivatives, and then of the outputs. */
    final int[] results;

    final List<Source> sources;

    private final Map<String, Integer> parameterSlots = new LinkedHashMap<>();

    /** Parses; {@code sources} are the states' derivatives, and then the outputs' values. */
    public ParsedEquations(
            List<String> stateNames,
            List<String> inputNames,
            Collection<String> parameters,
            Map<String, Source> terms,
            List<Source> sources) {
        variables = Stream.concat(stateNames.stream(), inputNames.stream()).toList();
        states = stateNames.size();
        this.sources = sources;
        Map<String, Integer> slots = new HashMap<>();
        Stream.concat(variables.stream(), parameters.stream()).forEach(name -> {
            if (slots.put(name, graph.variable()) != null) {
                throw new BadInputException("two of the states, inputs and parameters are named \"" + name + "\"");
            }
        });
        parameters.forEach(name -> parameterSlots.put(name, Objects.requireNonNull(slots.get(name))));
        terms.forEach((name, term) -> {
            if (slots.containsKey(name)) {
                throw term.error("has the name of a state, an input or a parameter");
            }
        });
        slots.putIfAbsent("pi", graph.number(Math.PI));
        // A term is parsed only after those that it uses; until then its name serves suggestions.
        terms.keySet().forEach(name -> slots.put(name, -1));
        TermOrder.of(terms)
                .forEach(name ->
                        slots.put(name, ExpressionParser.parse(Objects.requireNonNull(terms.get(name)), graph, slots)));
        results = sources.stream()
                .mapToInt(source -> ExpressionParser.parse(source, graph, slots))
                .toArray();
    }

    /** Parses a plant's equations, which it must have. */
    public static ParsedEquations of(Plant plant) {
        Equations equations = plant.equations().orElseThrow();
        List<Source> sources = new ArrayList<>();
        for (int i = 0; i < plant.states().size(); i++) {
            sources.add(Source.described(
                    equations.derivatives().get(i),
                    "the derivative of " + plant.states().get(i).name()));
        }
        for (int i = 0; i < equations.values().size(); i++) {
            sources.add(Source.described(
                    equations.values().get(i),
                    "the value of " + plant.outputs().get(i).name()));
        }
        return of(plant, sources);
    }

    /** Parses them so that the results are some of their terms. */
    public static ParsedEquations ofTerms(Plant plant, List<String> names) {
        return of(
                plant,
                names.stream()
                        .map(name -> Source.described(name, "the term " + name))
                        .toList());
    }

    private static ParsedEquations of(Plant plant, List<Source> sources) {
        Equations equations = plant.equations().orElseThrow();
        Map<String, Source> terms = new LinkedHashMap<>();
        equations.terms().forEach((name, text) -> terms.put(name, Source.described(text, "the term " + name)));
        return new ParsedEquations(
                plant.states().stream().map(Signal::name).toList(),
                plant.inputs().stream().map(Signal::name).toList(),
                equations.parameters().keySet(),
                terms,
                sources);
    }

    /** Returns the value of an expression in the parameters alone. */
    public static double constant(Source source, Map<String, Double> parameters) {
        Evaluator evaluator = new Evaluator(
                new ParsedEquations(List.of(), List.of(), parameters.keySet(), Map.of(), List.of(source)),
                parameters,
                Evaluator.Mode.TRUE);
        evaluator.evaluate(new double[0], new double[0]);
        evaluator.requireFinite("");
        return evaluator.result(0);
    }

    public static boolean isName(String text) {
        return ExpressionParser.NAME.matcher(text).matches();
    }

    /** Returns the number by which an {@link Evaluator} knows a parameter, and refuses an unknown name. */
    public int parameterSlot(String name) {
        Integer slot = parameterSlots.get(name);
        if (slot == null) {
            throw new BadInputException(
                    "the plant has no parameter \"" + name + "\"; " + Text.suggestion(name, parameterSlots.keySet()));
        }
        return slot;
    }
}
