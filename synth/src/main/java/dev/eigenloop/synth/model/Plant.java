package dev.eigenloop.synth.model;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.matrix.Matrix;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A linear model around an operating point: x' = A x + B u, y = C x + D u.
 *
 * @param hasOutputs false if no C was given, in which case y = x
 * @param dt the period of a discrete model, whose x' is the next x; empty for a continuous one
 */
public record Plant(
        String name,
        Matrix a,
        Matrix b,
        Matrix c,
        Matrix d,
        boolean hasOutputs,
        OptionalDouble dt,
        List<Signal> states,
        List<Signal> inputs,
        List<Signal> outputs,
        List<Station> stations) {
    /** The most states, and also the most inputs or outputs. */
    public static final int MAX_STATES = 500;

    public Plant {
        states = List.copyOf(states);
        inputs = List.copyOf(inputs);
        outputs = List.copyOf(outputs);
        stations = List.copyOf(stations);
        int n = a.rows();
        if (Math.max(n, Math.max(b.columns(), c.rows())) > MAX_STATES) {
            throw new BadInputException("the plant is past the limit of " + MAX_STATES + " states, inputs or outputs");
        }
        require(n > 0 && a.columns() == n, "A", a, "it must be square, with at least one state");
        require(b.rows() == n, "B", b, "A is " + shape(a) + ", so B needs " + Text.count(n, "row"));
        require(b.columns() > 0, "B", b, "the plant needs at least one input");
        require(c.columns() == n, "C", c, "A is " + shape(a) + ", so C needs " + Text.count(n, "column"));
        require(
                d.rows() == c.rows() && d.columns() == b.columns(),
                "D",
                d,
                "C and B make it " + c.rows() + "x" + b.columns());
        if (dt.isPresent() && !(dt.getAsDouble() > 0 && Double.isFinite(dt.getAsDouble()))) {
            throw new BadInputException("dt must be the period in seconds, or be left out for a continuous plant");
        }
        requireNames("state", states, n, inputs);
        requireNames("output", outputs, c.rows(), inputs);
        requireNames("input", inputs, b.columns(), List.of());
        for (Station station : stations) {
            if (!station.inputs().stream().allMatch(i -> i >= 0 && i < b.columns())
                    || !station.outputs().stream().allMatch(i -> i >= 0 && i < c.rows())) {
                throw new BadInputException("a station names an input or an output that the plant does not have");
            }
        }
    }

    /** Returns a continuous plant whose states are all measured. */
    public static Plant of(Matrix a, Matrix b) {
        int n = Math.min(a.rows(), MAX_STATES + 1);
        return create(a, b, Matrix.identity(n), Matrix.zeros(n, b.columns()), false);
    }

    /** Returns a continuous plant with outputs. */
    public static Plant of(Matrix a, Matrix b, Matrix c, Matrix d) {
        return create(a, b, c, d, true);
    }

    /** Returns the same matrices as a discrete model with this period. */
    public Plant withDt(double period) {
        return new Plant(name, a, b, c, d, hasOutputs, OptionalDouble.of(period), states, inputs, outputs, stations);
    }

    public Plant withName(String newName) {
        return new Plant(newName, a, b, c, d, hasOutputs, dt, states, inputs, outputs, stations);
    }

    public Plant withSignals(List<Signal> newStates, List<Signal> newInputs, List<Signal> newOutputs) {
        return new Plant(name, a, b, c, d, hasOutputs, dt, newStates, newInputs, newOutputs, stations);
    }

    private static Plant create(Matrix a, Matrix b, Matrix c, Matrix d, boolean hasOutputs) {
        return new Plant(
                "plant",
                a,
                b,
                c,
                d,
                hasOutputs,
                OptionalDouble.empty(),
                Signal.numbered("x", a.rows()),
                Signal.numbered("u", b.columns()),
                Signal.numbered(hasOutputs ? "y" : "x", c.rows()),
                List.of());
    }

    private static void require(boolean fits, String name, Matrix matrix, String rule) {
        if (!fits) {
            throw new BadInputException(name + " is " + shape(matrix) + ", but " + rule);
        }
        if (!matrix.isFinite()) {
            throw new BadInputException(name + " has an entry that is not finite");
        }
    }

    private static void requireNames(String role, List<Signal> signals, int count, List<Signal> taken) {
        if (signals.size() != count) {
            throw new BadInputException(
                    "the plant has " + Text.count(count, role) + ", but \"" + role + "s\" lists " + signals.size());
        }
        Set<String> names = taken.stream().map(Signal::name).collect(Collectors.toCollection(HashSet::new));
        for (Signal signal : signals) {
            if (!names.add(signal.name())) {
                throw new BadInputException("two signals are named \"" + signal.name() + "\"");
            }
        }
    }

    private static String shape(Matrix matrix) {
        return matrix.rows() + "x" + matrix.columns();
    }
}
