package dev.eigenloop.synth.internal.plant.script;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.plant.lti.Interconnection;
import dev.eigenloop.synth.internal.plant.lti.LinearModel;
import dev.eigenloop.synth.internal.plant.lti.Rational;
import dev.eigenloop.synth.internal.plant.lti.TransferMatrix;
import dev.eigenloop.synth.model.Complex;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Reading and assigning parts of matrices, cell arrays and models. */
final class Indexing {
    private Indexing() {}

    /** Returns what "end" is at one of some indices. */
    static int end(Value value, int position, int indices) {
        int[] size = size(value);
        return indices == 1 ? size[0] * size[1] : position < 2 ? size[position] : 1;
    }

    static int[] size(Value value) {
        if (value instanceof Numbers numbers) {
            return new int[] {numbers.rows(), numbers.columns()};
        }
        if (value instanceof Symbolic symbolic) {
            return new int[] {symbolic.rows(), symbolic.columns()};
        }
        if (value instanceof Value.Cells cells) {
            return new int[] {cells.rows(), cells.columns()};
        }
        if (value instanceof Value.Model model) {
            return new int[] {model.system().outputs(), model.system().inputs()};
        }
        return new int[] {1, value instanceof Value.Chars chars ? chars.text().length() : 1};
    }

    static Value get(Value value, List<Value> indices, boolean braces) {
        if (indices.isEmpty() && !braces) {
            return value;
        }
        if (value instanceof Symbolic) {
            return Symbolic.rearranged(List.of(value), serials -> get(serials.get(0), indices, braces));
        }
        int[] size = size(value);
        List<int[]> places = places(size, indices);
        if (places.stream().anyMatch(place -> place[0] >= size[0] || place[1] >= size[1])) {
            throw new BadInputException("an index is past the size, " + size[0] + "x" + size[1]);
        }
        if (value instanceof Value.Cells cells && braces && places.size() == 1) {
            return cells.get(places.get(0)[0], places.get(0)[1]);
        }
        if (value instanceof Value.Model model
                && !braces
                && (indices.size() == 2 || (Math.min(size[0], size[1]) == 1 && !places.isEmpty()))) {
            return ModelProperties.select(
                    model,
                    indices.size() == 2
                            ? positions(indices.get(0), size[0])
                            : places.stream().map(place -> place[0]).distinct().toList(),
                    indices.size() == 2
                            ? positions(indices.get(1), size[1])
                            : places.stream().map(place -> place[1]).distinct().toList());
        }
        if (!(value instanceof Numbers numbers) || braces) {
            throw new BadInputException("this index into " + value.kind() + " is not worked out");
        }
        int rows = indices.size() == 2
                ? positions(indices.get(0), size[0]).size()
                : rowsOfLinearIndex(numbers, indices.get(0), places.size());
        return Numbers.build(
                rows,
                rows == 0 ? 0 : places.size() / rows,
                (i, j) -> numbers.get(places.get(j * rows + i)[0], places.get(j * rows + i)[1]));
    }

    /** Returns a value with a part replaced. A matrix grows with zeros, and [] deletes rows or columns. */
    static Value set(Value whole, List<Value> indices, boolean braces, Value part) {
        if (!braces && Symbolic.isAmong(List.of(whole, part))) {
            return Symbolic.rearranged(
                    List.of(whole, part), serials -> set(serials.get(0), indices, false, serials.get(1)));
        }
        int[] given = size(part);
        int[] size = size(whole);
        if (!braces && part.equals(Numbers.EMPTY)) {
            return deleted(Numbers.from(whole), indices);
        }
        // In a matrix that does not exist yet, ":" takes the size of the part.
        boolean isNew = size[0] * size[1] == 0 && indices.size() == 2;
        boolean oneLine =
                indices.stream().filter(Value.Chars.ALL::equals).count() == 1 && Math.min(given[0], given[1]) == 1;
        List<int[]> places =
                places(!isNew ? size : oneLine ? new int[] {given[0] * given[1], given[0] * given[1]} : given, indices);
        int rows = places.stream().mapToInt(place -> place[0] + 1).reduce(size[0], Math::max);
        int columns = places.stream().mapToInt(place -> place[1] + 1).reduce(size[1], Math::max);
        Numbers.requireSize(rows, columns);
        if (indices.size() == 1 && Math.min(size[0], size[1]) > 1 && columns > size[1]) {
            throw new BadInputException("one index cannot make a matrix grow");
        }
        if (braces && places.size() == 1 && (whole instanceof Value.Cells || whole.equals(Numbers.EMPTY))) {
            return new Value.Cells(
                    rows,
                    columns,
                    IntStream.range(0, rows * columns)
                            .mapToObj(k -> k == places.get(0)[0] * columns + places.get(0)[1]
                                    ? part
                                    : whole instanceof Value.Cells cells
                                                    && k / columns < size[0]
                                                    && k % columns < size[1]
                                            ? cells.get(k / columns, k % columns)
                                            : Numbers.EMPTY)
                            .toList());
        }
        if (!braces && places.size() == 1 && (part instanceof Value.Model || whole instanceof Value.Model)) {
            return withEntry(whole, rows, columns, places.get(0), part);
        }
        Numbers old = Numbers.from(whole);
        List<Complex> entries = Numbers.from(part).entries();
        boolean sameShape = indices.size() == 1
                || Math.min(given[0], given[1]) == 1
                || given[0] == places.stream().map(place -> place[0]).distinct().count();
        if (braces || (entries.size() != 1 && (entries.size() != places.size() || !sameShape))) {
            throw new BadInputException("a " + given[0] + "x" + given[1] + " matrix does not fit the "
                    + Text.count(places.size(), "place") + " that it is assigned to");
        }
        Map<Integer, Complex> changes = new HashMap<>();
        IntStream.range(0, places.size())
                .forEach(k ->
                        changes.put(places.get(k)[0] * columns + places.get(k)[1], entries.get(k % entries.size())));
        return Numbers.build(
                rows,
                columns,
                (i, j) -> changes.getOrDefault(
                        i * columns + j, i < size[0] && j < size[1] ? old.get(i, j) : Complex.ZERO));
    }

    private static Value withEntry(Value whole, int rows, int columns, int[] place, Value part) {
        int[] size = size(whole);
        LinearModel old = size[0] * size[1] == 0 ? TransferMatrix.of(Matrix.column(0)) : ModelAlgebra.system(whole);
        if (!(old instanceof TransferMatrix before)
                || !(ModelAlgebra.system(part) instanceof TransferMatrix entry)
                || !Interconnection.isScalar(entry)
                || (!before.isGain() && !entry.isGain() && before.period() != entry.period())) {
            throw new BadInputException("only a transfer function of the same period can be put into a model");
        }
        return new Value.Model(TransferMatrix.build(
                rows,
                columns,
                entry.isGain() ? before.period() : entry.period(),
                (i, j) -> i == place[0] && j == place[1]
                        ? entry.get(0, 0)
                        : i < before.outputs() && j < before.inputs() ? before.get(i, j) : Rational.of(0)));
    }

    private static Value deleted(Numbers old, List<Value> indices) {
        int[] size = size(old);
        boolean ofRows = indices.size() == 2 ? indices.get(1).equals(Value.Chars.ALL) : size[1] == 1;
        if (indices.size() == 2 ? !indices.contains(Value.Chars.ALL) : indices.size() != 1 || !old.isVector()) {
            throw new BadInputException("only whole rows or columns can be deleted");
        }
        List<Integer> kept = new ArrayList<>(Dense.range(0, size[ofRows ? 0 : 1]));
        kept.removeAll(positions(indices.get(ofRows ? 0 : indices.size() - 1), kept.size()));
        return Numbers.build(
                ofRows ? kept.size() : size[0],
                ofRows ? size[1] : kept.size(),
                (i, j) -> ofRows ? old.get(kept.get(i), j) : old.get(i, kept.get(j)));
    }

    /** A vector keeps its direction; otherwise the result has the index's shape, and ":" or a mask gives a column. */
    private static int rowsOfLinearIndex(Numbers value, Value index, int count) {
        if (!(index instanceof Numbers given)) {
            return count;
        }
        return value.isVector() && value.count() > 1 && given.isVector()
                ? (value.rows() == 1 ? 1 : count)
                : given.logical() ? count : given.rows();
    }

    /** Returns the row and the column of each place, column by column. */
    private static List<int[]> places(int[] size, List<Value> indices) {
        if (indices.size() == 1) {
            boolean isColumn = size[1] == 1 && size[0] > 1;
            int height = Math.max(1, size[0]);
            return positions(indices.get(0), size[0] * size[1]).stream()
                    .map(k -> isColumn ? new int[] {k, 0} : new int[] {k % height, k / height})
                    .toList();
        }
        if (indices.size() != 2) {
            throw new BadInputException("arrays of more than two dimensions are not worked out");
        }
        List<Integer> rows = positions(indices.get(0), size[0]);
        List<Integer> columns = positions(indices.get(1), size[1]);
        Numbers.requireSize(rows.size(), columns.size());
        return columns.stream()
                .flatMap(j -> rows.stream().map(i -> new int[] {i, j}))
                .toList();
    }

    private static List<Integer> positions(Value index, int length) {
        if (index.equals(Value.Chars.ALL)) {
            return Dense.range(0, length);
        }
        Numbers given = Numbers.from(index);
        List<Complex> entries = given.entries();
        if (given.logical()) {
            return Dense.range(0, entries.size()).stream()
                    .filter(k -> entries.get(k).re() != 0)
                    .toList();
        }
        if (entries.stream().anyMatch(entry -> !entry.isReal() || entry.re() < 1 || entry.re() != (int) entry.re())) {
            throw new BadInputException("an index must be a whole number from 1");
        }
        return entries.stream().map(entry -> (int) entry.re() - 1).toList();
    }
}
