package dev.eigenloop.synth.internal.analysis.loop;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.ComplexMatrix;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.system.Balancing;
import dev.eigenloop.synth.internal.numerics.system.FrequencyResponse;
import dev.eigenloop.synth.internal.numerics.system.StateSpace;
import dev.eigenloop.synth.model.Assessment;
import dev.eigenloop.synth.model.Complex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The margins at one input, read from its sensitivity S = 1 / (1 + L). The gain can change up to a factor -1 / L where
 * S is real, and |L| is 1 where the real part of S is 1/2. Crossings are found on a grid of 48 points a decade and at
 * every resonance, and then by bisection to 12 digits.
 */
final class LoopMargins {
    private static final int SUBDIVISIONS = 4;
    private static final int BISECTIONS = 40;

    /** A factor beyond this, or below its inverse, comes from rounding at an integrator. */
    private static final double BOUNDLESS = 1e9;

    private final StateSpace sensitivity;
    private final FrequencyResponse response;
    private final List<Double> grid = new ArrayList<>();

    private LoopMargins(StateSpace sensitivity, List<Complex> features) {
        this.sensitivity = sensitivity;
        response = new FrequencyResponse(sensitivity);
        List<Double> coarse = response.grid(features);
        for (int i = 0; i + 1 < coarse.size(); i++) {
            for (int j = 0; j < SUBDIVISIONS; j++) {
                grid.add(coarse.get(i) + (coarse.get(i + 1) - coarse.get(i)) * j / SUBDIVISIONS);
            }
        }
        grid.add(coarse.get(coarse.size() - 1));
    }

    static Assessment.Margins at(ClosedLoop loop, int input, String name, List<Complex> plantPoles) {
        StateSpace own = loop.sensitivity().selectInputs(List.of(input)).selectOutputs(List.of(input));
        return new LoopMargins(
                        own,
                        Stream.concat(loop.features().stream(), plantPoles.stream())
                                .toList())
                .measure(name, disk(own, loop.features()));
    }

    /** Returns 1 over the peak of |S - I/2|. For several inputs it is a lower bound, taken in balanced units. */
    static double disk(StateSpace sensitivity, List<Complex> poles) {
        StateSpace centred = new StateSpace(
                sensitivity.a(),
                sensitivity.b(),
                sensitivity.c(),
                Dense.shifted(sensitivity.d(), -0.5),
                sensitivity.time());
        FrequencyResponse response = new FrequencyResponse(centred);
        int m = centred.inputs();
        if (m == 1) {
            return 1 / response.peakGain(poles);
        }
        List<Double> grid = response.grid(poles);
        List<ComplexMatrix> values = grid.stream().map(response::at).toList();
        double[] squares = new double[m * m];
        for (ComplexMatrix value : values) {
            double[] re = value.re().toArray();
            double[] im = value.im().toArray();
            for (int i = 0; i < squares.length; i++) {
                squares[i] = Math.max(squares[i], re[i] * re[i] + im[i] * im[i]);
            }
        }
        double[] unit = Balancing.smooth(Matrix.build(m, m, (i, j) -> Math.sqrt(squares[i * m + j])));
        UnaryOperator<Matrix> even = part -> Matrix.build(m, m, (i, j) -> part.get(i, j) * unit[j] / unit[i]);
        return 1
                / Math.min(
                        response.peakGain(grid, values, UnaryOperator.identity()),
                        response.peakGain(
                                grid,
                                values,
                                value -> new ComplexMatrix(even.apply(value.re()), even.apply(value.im()))));
    }

    private Assessment.Margins measure(String name, double disk) {
        List<Complex> values = grid.stream().map(this::at).toList();
        List<Complex> real = new ArrayList<>(
                crossings(values, Complex::im).stream().map(this::at).toList());
        real.add(values.get(0));
        real.add(
                sensitivity.time().isSampled()
                        ? values.get(values.size() - 1)
                        : Complex.real(sensitivity.d().get(0, 0)));
        double[] factors = real.stream()
                .mapToDouble(s -> s.re() / (s.re() - 1))
                .filter(factor -> factor > 1 / BOUNDLESS && factor < BOUNDLESS)
                .toArray();
        double phase = Double.POSITIVE_INFINITY;
        double delay = Double.POSITIVE_INFINITY;
        for (double omega : crossings(values, s -> s.re() - 0.5)) {
            double lag =
                    Math.PI + Complex.ONE.over(at(omega)).minus(Complex.ONE).arg();
            phase = Math.min(phase, Math.min(lag, 2 * Math.PI - lag));
            delay = Math.min(delay, lag / omega);
        }
        // A continuous loop whose gain stays at 1 or more at every high frequency stands no delay.
        boolean direct = !sensitivity.time().isSampled() && sensitivity.d().get(0, 0) <= 0.5;
        return new Assessment.Margins(
                name,
                Arrays.stream(factors).filter(f -> f < 1).max().orElse(0),
                Arrays.stream(factors).filter(f -> f > 1).min().orElse(Double.POSITIVE_INFINITY),
                Math.toDegrees(phase),
                direct ? 0 : delay,
                disk);
    }

    private List<Double> crossings(List<Complex> values, ToDoubleFunction<Complex> part) {
        List<Double> found = new ArrayList<>();
        for (int i = 0; i + 1 < grid.size(); i++) {
            double before = part.applyAsDouble(values.get(i));
            if (before * part.applyAsDouble(values.get(i + 1)) < 0) {
                double low = grid.get(i);
                double high = grid.get(i + 1);
                for (int step = 0; step < BISECTIONS; step++) {
                    double middle = (low + high) / 2;
                    if (before * part.applyAsDouble(at(middle)) > 0) {
                        low = middle;
                    } else {
                        high = middle;
                    }
                }
                found.add(high);
            }
        }
        return found;
    }

    private Complex at(double omega) {
        return response.at(omega).get(0, 0);
    }
}
