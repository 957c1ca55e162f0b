package dev.eigenloop.synth.internal.design.outputfeedback.search;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.ComplexMatrix;
import dev.eigenloop.synth.internal.numerics.system.FrequencyResponse;
import dev.eigenloop.synth.internal.numerics.system.StateSpace;
import dev.eigenloop.synth.internal.numerics.system.TimeBase;
import dev.eigenloop.synth.model.Complex;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;

/** The frequencies at which a search judges margin and noise, and the response of a system at each. */
final class MarginGrid {
    private static final int POINTS_PER_DECADE = 8;

    /**
     * One frequency.
     *
     * @param at its point of the s-plane, or of the delta plane when sampled
     * @param noise the response of the plant's outputs to the sensors' noise
     * @param weight the share of the band that it stands for
     */
    record Point(Complex at, ComplexMatrix plant, ComplexMatrix noise, double weight) {}

    private MarginGrid() {}

    /** Lays the grid for loops with these poles. {@code fromOutputs} maps the plant's outputs to the system's. */
    static List<Point> of(StateSpace system, Matrix fromOutputs, NoisePaths paths, List<Complex> poles) {
        TimeBase time = system.time();
        FrequencyResponse response = new FrequencyResponse(system);
        double[] omega = frequencies(poles, time);
        List<Point> points = new ArrayList<>();
        for (int k = 0; k < omega.length; k++) {
            Complex at = time.fromS(new Complex(0, omega[k]));
            ComplexMatrix plant = response.at(at);
            double below = k == 0 ? -omega[0] : omega[k - 1];
            double band = (omega[Math.min(k + 1, omega.length - 1)] - below) / 2;
            if (Double.isFinite(plant.norm())) {
                points.add(new Point(
                        at,
                        plant,
                        ComplexMatrix.real(fromOutputs).times(paths.toOutputs(at)),
                        time.isSampled() ? band * time.period() / Math.PI : band / omega[k]));
            }
        }
        return points;
    }

    /** Returns rising frequencies from well below the poles to well above them, with three on each resonance. */
    private static double[] frequencies(List<Complex> poles, TimeBase time) {
        List<Complex> s = poles.stream().map(time::toS).toList();
        double high = time.isSampled()
                ? Math.PI / time.period()
                : 30 * s.stream().mapToDouble(Complex::abs).max().orElseThrow();
        double low = Math.max(
                1e-9 * high,
                Math.min(high, s.stream().mapToDouble(Complex::abs).min().orElseThrow()) / 10);
        DoubleStream resonances = s.stream()
                .filter(pole -> pole.im() > 3 * Math.abs(pole.re()))
                .flatMapToDouble(pole -> DoubleStream.of(pole.im() - pole.re(), pole.im(), pole.im() + pole.re()));
        return DoubleStream.concat(
                        DoubleStream.iterate(
                                high, omega -> omega > low, omega -> omega / Math.pow(10, 1.0 / POINTS_PER_DECADE)),
                        resonances.filter(omega -> omega < high))
                .sorted()
                .toArray();
    }
}
