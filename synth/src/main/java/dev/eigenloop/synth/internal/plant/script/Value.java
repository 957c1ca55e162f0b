package dev.eigenloop.synth.internal.plant.script;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.plant.lti.LinearModel;
import dev.eigenloop.synth.internal.plant.lti.StateModel;
import java.util.List;
import java.util.Map;

/** The value of a variable, in a script or in a saved workspace. */
public sealed interface Value
        permits Numbers, Symbolic, Value.Chars, Value.Cells, Value.Struct, Value.Model, Value.Unknown {
    /** Says what it is, for a message. */
    String kind();

    /** Returns about how many numbers it holds. */
    default long size() {
        return 1;
    }

    /** Returns it as a real matrix; a message calls it {@code name}. */
    default Matrix real(String name) {
        throw new BadInputException(name + " is " + kind() + ", where a real matrix is needed");
    }

    default double scalar(String name) {
        Matrix value = real(name);
        if (value.rows() * value.columns() != 1) {
            throw new BadInputException(name + " must be one number");
        }
        return value.get(0, 0);
    }

    /** Text. */
    record Chars(String text) implements Value {
        /** The index that takes a whole dimension. */
        static final Chars ALL = new Chars(":");

        @Override
        public String kind() {
            return "text";
        }

        @Override
        public long size() {
            return 1L + text.length();
        }
    }

    /** A cell array, whose items go row by row. */
    record Cells(int rows, int columns, List<Value> items, long size) implements Value {
        public Cells(int rows, int columns, List<Value> items) {
            this(
                    rows,
                    columns,
                    List.copyOf(items),
                    1 + items.stream().mapToLong(Value::size).sum());
        }

        public Value get(int row, int column) {
            return items.get(row * columns + column);
        }

        @Override
        public String kind() {
            return "a cell array";
        }
    }

    /** One struct. */
    record Struct(Map<String, Value> fields, long size) implements Value {
        public Struct(Map<String, Value> fields) {
            this(fields, 1 + fields.values().stream().mapToLong(Value::size).sum());
        }

        @Override
        public String kind() {
            return "a struct";
        }
    }

    /** An ss, tf or zpk object, with the properties that have been set on it, by their names in small letters. */
    record Model(LinearModel system, Map<String, Value> properties) implements Value {
        public Model(LinearModel system) {
            this(system, Map.of());
        }

        @Override
        public String kind() {
            return "a model";
        }

        @Override
        public long size() {
            long order = system.order();
            return system instanceof StateModel
                    ? (order + system.inputs()) * (order + system.outputs())
                    : 1 + 8 * order * system.inputs() * system.outputs();
        }
    }

    /**
     * What could not be worked out.
     *
     * @param line where that began; 0 in a file without lines
     * @param isModel whether it would have been a model
     */
    record Unknown(int line, String reason, boolean isModel) implements Value {
        @Override
        public String kind() {
            return reason;
        }
    }
}
