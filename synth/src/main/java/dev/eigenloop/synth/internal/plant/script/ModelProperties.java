package dev.eigenloop.synth.internal.plant.script;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.plant.lti.LinearModel;
import dev.eigenloop.synth.internal.plant.lti.StateModel;
import dev.eigenloop.synth.internal.plant.lti.TransferMatrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reading and setting the properties of a model, under MATLAB's names and Octave's. */
public final class ModelProperties {
    public static final String INPUT_NAME = "inputname";
    public static final String OUTPUT_NAME = "outputname";
    public static final String STATE_NAME = "statename";

    private static final Map<String, String> SYNONYMS = Map.of(
            "u",
            INPUT_NAME,
            "inname",
            INPUT_NAME,
            "y",
            OUTPUT_NAME,
            "outname",
            OUTPUT_NAME,
            "stname",
            STATE_NAME,
            "tsam",
            "ts",
            "iodelaymatrix",
            "iodelay",
            "numerator",
            "num",
            "denominator",
            "den");

    /** These say nothing of how the model behaves. */
    private static final Pattern LABEL =
            Pattern.compile("(input|output|state)(name|unit|group)|name|notes|userdata|variable|displayformat");

    private ModelProperties() {}

    /** Returns the texts of a property that has one for each signal; none if it is not set or does not fit. */
    public static List<String> texts(Value.Model model, String property, int count) {
        Value value = model.properties().getOrDefault(property, Numbers.EMPTY);
        List<String> texts = (value instanceof Value.Cells cells ? cells.items() : List.of(value))
                .stream()
                        .flatMap(item -> item instanceof Value.Chars chars ? Stream.of(chars.text()) : Stream.empty())
                        .toList();
        return texts.size() == count ? texts : List.of();
    }

    /** Sets pairs of a property and its value. */
    static Value.Model setAll(Value.Model model, List<Value> pairs) {
        Value.Model changed = model;
        // A period must be known before a dead time is, wherever it stands.
        for (int i : IntStream.range(0, (pairs.size() + 1) / 2)
                .mapToObj(k -> 2 * k)
                .sorted(Comparator.comparing(k -> !(pairs.get(k) instanceof Value.Chars name
                        && canonical(name.text()).equals("ts"))))
                .toList()) {
            if (i + 1 == pairs.size() || !(pairs.get(i) instanceof Value.Chars name)) {
                throw new BadInputException("a model's properties must come as pairs of a name and a value");
            }
            changed = set(changed, name.text(), pairs.get(i + 1));
        }
        return changed;
    }

    public static Value.Model set(Value.Model model, String given, Value value) {
        String name = canonical(given);
        LinearModel system = model.system();
        if (name.endsWith("delay") && model.properties().containsKey(name)) {
            throw new BadInputException(given + " is set twice");
        }
        LinearModel changed = switch (name) {
            case "ts" -> system.withPeriod(period(value));
            case "inputdelay" ->
                system.delayed(delays(value, system, system.inputs()), Collections.nCopies(system.outputs(), 0.0));
            case "outputdelay" ->
                system.delayed(Collections.nCopies(system.inputs(), 0.0), delays(value, system, system.outputs()));
            case "iodelay" -> withEntryDelays(system, value);
            case "a", "b", "c", "d", "e" -> withMatrix(system, name, value.real(given));
            case "timeunit" -> {
                if (!value.equals(new Value.Chars("seconds"))) {
                    throw new BadInputException("its TimeUnit is not seconds; give the model in seconds");
                }
                yield system;
            }
            default -> {
                if (!LABEL.matcher(name).matches()) {
                    throw new BadInputException("setting a model's " + given + " is not worked out");
                }
                yield system;
            }
        };
        Map<String, Value> properties = new HashMap<>(model.properties());
        properties.put(name, value);
        return new Value.Model(changed, properties);
    }

    static Value get(Value.Model model, String given) {
        String name = canonical(given);
        if (name.equals("ts")) {
            return Numbers.of(model.system().period());
        }
        if (!name.matches("[abcd]")) {
            return Optional.ofNullable(model.properties().get(name))
                    .or(() -> name.matches("(input|output)group|userdata")
                            ? Optional.of(Numbers.EMPTY)
                            : Optional.empty())
                    .orElseThrow(() -> new BadInputException("reading a model's " + given + " is not worked out"));
        }
        return Numbers.of(matrices(model.system().realised()).get(name.charAt(0) - 'a'));
    }

    static Value select(Value.Model model, List<Integer> rows, List<Integer> columns) {
        Map<String, Value> properties = new HashMap<>(model.properties());
        for (String suffix : List.of("name", "unit")) {
            pick(model, "input" + suffix, model.system().inputs(), columns, properties);
            pick(model, "output" + suffix, model.system().outputs(), rows, properties);
        }
        return new Value.Model(model.system().select(rows, columns), properties);
    }

    static List<Matrix> matrices(StateModel model) {
        return List.of(model.a(), model.b(), model.c(), model.d());
    }

    /** Reads a period: 0 for a continuous model, and -1 or [] for one that is not specified. */
    static double period(Value value) {
        double period = value.equals(Numbers.EMPTY) ? LinearModel.UNSPECIFIED : value.scalar("the period");
        if (!(period >= 0 && Double.isFinite(period)) && period != LinearModel.UNSPECIFIED) {
            throw new BadInputException("the period must be in seconds, or 0 for a continuous model");
        }
        return period;
    }

    private static void pick(
            Value.Model model, String property, int count, List<Integer> kept, Map<String, Value> into) {
        List<String> texts = texts(model, property, count);
        into.put(
                property,
                texts.isEmpty()
                        ? Numbers.EMPTY
                        : new Value.Cells(
                                kept.size(),
                                1,
                                kept.stream()
                                        .<Value>map(i -> new Value.Chars(texts.get(i)))
                                        .toList()));
    }

    private static LinearModel withMatrix(LinearModel system, String name, Matrix value) {
        if (!(system instanceof StateModel states)) {
            throw new BadInputException("a transfer function has no matrices to set");
        }
        if (name.equals("e")) {
            return states.withE(value);
        }
        List<Matrix> all = new ArrayList<>(matrices(states));
        all.set(name.charAt(0) - 'a', value);
        return states.withMatrices(
                all.get(0), all.get(1), all.get(2), all.get(3).norm() == 0 ? Matrix.column(0) : all.get(3));
    }

    private static LinearModel withEntryDelays(LinearModel system, Value value) {
        List<Double> delays = delays(value, system, system.inputs() * system.outputs());
        if (system instanceof TransferMatrix transfer) {
            return TransferMatrix.build(
                    system.outputs(),
                    system.inputs(),
                    system.period(),
                    (i, j) -> transfer.get(i, j).delayed(delays.get(i * system.inputs() + j)));
        }
        if (Set.copyOf(delays).size() > 1) {
            throw new BadInputException(
                    "its dead times differ by entry, and only those of inputs and outputs can be read");
        }
        return system.delayed(
                Collections.nCopies(system.inputs(), delays.isEmpty() ? 0 : delays.get(0)),
                Collections.nCopies(system.outputs(), 0.0));
    }

    /** Returns seconds; a discrete model's delays count periods. */
    private static List<Double> delays(Value value, LinearModel system, int count) {
        double[] given = value.real("a dead time").toArray();
        if (Arrays.stream(given).allMatch(delay -> delay == 0)) {
            return Collections.nCopies(count, 0.0);
        }
        if ((given.length != 1 && given.length != count)
                || system.period() < 0
                || Arrays.stream(given).anyMatch(delay -> !(delay >= 0))) {
            throw new BadInputException(
                    "a dead time must be one number or one for each signal, at least 0, on a model whose period is known");
        }
        return Dense.range(0, count).stream()
                .map(i -> given[i % given.length] * (system.period() > 0 ? system.period() : 1))
                .toList();
    }

    private static String canonical(String name) {
        return SYNONYMS.getOrDefault(name.toLowerCase(Locale.ROOT), name.toLowerCase(Locale.ROOT));
    }
}
