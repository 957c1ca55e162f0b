package dev.eigenloop.synth.internal.plant.lti;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.system.StateSpace;
import dev.eigenloop.synth.model.Complex;
import dev.eigenloop.synth.model.Plant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Transfer functions by output and then by input. */
public record TransferMatrix(List<List<Rational>> entries, double period) implements LinearModel {
    public static TransferMatrix of(Rational entry, double period) {
        return new TransferMatrix(List.of(List.of(entry)), period);
    }

    public static TransferMatrix of(Matrix gain) {
        return build(gain.rows(), gain.columns(), 0, (i, j) -> Rational.of(gain.get(i, j)));
    }

    public static TransferMatrix build(
            int rows, int columns, double period, BiFunction<Integer, Integer, Rational> entry) {
        if (rows * columns == 0 || rows * columns > Plant.MAX_STATES) {
            throw new BadInputException("a matrix of transfer functions must have 1 to " + Plant.MAX_STATES
                    + " entries, which is the limit");
        }
        return new TransferMatrix(
                Dense.range(0, rows).stream()
                        .map(i -> Dense.range(0, columns).stream()
                                .map(j -> entry.apply(i, j))
                                .toList())
                        .toList(),
                period);
    }

    public Rational get(int output, int input) {
        return entries.get(output).get(input);
    }

    public Stream<Rational> all() {
        return entries.stream().flatMap(List::stream);
    }

    public TransferMatrix map(UnaryOperator<Rational> change) {
        return build(outputs(), inputs(), period, (i, j) -> change.apply(get(i, j)));
    }

    /** Tells whether it is a plain gain, which suits any time base. */
    public boolean isGain() {
        return all().allMatch(entry -> entry.poles().isEmpty() && entry.zeros().isEmpty());
    }

    @Override
    public int inputs() {
        return entries.get(0).size();
    }

    @Override
    public int outputs() {
        return entries.size();
    }

    @Override
    public int order() {
        return all().mapToInt(entry -> entry.poles().size()).max().orElseThrow();
    }

    @Override
    public TransferMatrix withPeriod(double newPeriod) {
        return new TransferMatrix(entries, newPeriod);
    }

    @Override
    public TransferMatrix delayed(List<Double> ofInputs, List<Double> ofOutputs) {
        return build(outputs(), inputs(), period, (i, j) -> get(i, j).delayed(ofInputs.get(j) + ofOutputs.get(i)));
    }

    @Override
    public TransferMatrix select(List<Integer> rows, List<Integer> columns) {
        return build(rows.size(), columns.size(), period, (i, j) -> get(rows.get(i), columns.get(j)));
    }

    @Override
    public StateModel realised() {
        if (!all().allMatch(Rational::isProper)) {
            throw new BadInputException(
                    "it has more zeros than poles, so it is not proper and has no model in state space");
        }
        // Each entry's dead time is split into its input's and its output's, with as much as can be on the inputs.
        List<Double> ofInputs = Dense.range(0, inputs()).stream()
                .map(j -> leastOf(entries.stream()
                        .map(row -> row.get(j))
                        .filter(entry -> entry.gain() != 0)
                        .map(Rational::delay)))
                .toList();
        List<Double> ofOutputs = entries.stream()
                .map(row -> leastOf(Dense.range(0, inputs()).stream()
                        .filter(j -> row.get(j).gain() != 0)
                        .map(j -> row.get(j).delay() - ofInputs.get(j))))
                .toList();
        StateSpace system = Realization.of(build(
                outputs(),
                inputs(),
                period,
                (i, j) -> withRestAsPoles(get(i, j).real(), ofInputs.get(j) + ofOutputs.get(i))));
        return StateModel.of(system.a(), system.b(), system.c(), system.d(), period)
                .delayed(ofInputs, ofOutputs);
    }

    /** What an entry's dead time has beyond the shared part is z^-k in discrete time, and has no finite states in continuous time. */
    private Rational withRestAsPoles(Rational entry, double shared) {
        if (entry.delay() < 0) {
            throw new BadInputException("it has a negative dead time");
        }
        double rest = entry.delay() - shared;
        if (entry.gain() == 0 || rest <= 1e-12 * entry.delay()) {
            return entry;
        }
        double samples = rest / period;
        if (!(period > 0) || Math.abs(samples - Math.rint(samples)) > 1e-9) {
            throw new BadInputException(
                    "its entries' dead times are not those of the inputs plus those of the outputs, and no others can be read; one row or column can, as with --model \"G(:,1)\"");
        }
        int poles = (int) Math.min(Math.rint(samples), Rational.MOST_ORDER + 1);
        return entry.times(new Rational(1, List.of(), Collections.nCopies(poles, Complex.ZERO), 0));
    }

    private static double leastOf(Stream<Double> values) {
        return values.min(Comparator.naturalOrder()).orElse(0.0);
    }
}
