package dev.eigenloop.synth.internal.design.outputfeedback.search;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.ComplexMatrix;
import dev.eigenloop.synth.internal.numerics.linalg.ComplexVector;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.linalg.Lapack;
import dev.eigenloop.synth.internal.numerics.minimization.Residuals;
import dev.eigenloop.synth.internal.numerics.system.FrequencyResponse;
import dev.eigenloop.synth.internal.numerics.system.TimeBase;
import dev.eigenloop.synth.model.Complex;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/**
 * What makes a {@link MatrixFraction} place every pole of its loop: det(X + Y P) a(s) / w(s) = 1, where a is the plant's
 * characteristic polynomial and w the wanted one. For N poles that holds everywhere if it holds in N + 1 real equations.
 *
 * <p>They are taken at frequencies between which the phase of w rises in equal steps. There they are nearly orthogonal, however
 * the poles crowd or repeat.
 */
final class FractionEquations implements Residuals {
    private static final int BISECTIONS = 30;

    private final MatrixFraction fraction;
    private final List<Complex> wanted;
    private final List<Complex> open;
    private final Determinants determinants;

    /** From the determinants to the left sides. */
    private final Matrix mixing;

    private final Matrix rightSides;

    /** {@code wanted} are all the loop's poles, and must be stable. */
    FractionEquations(MatrixFraction fraction, List<Complex> wanted) {
        this.fraction = fraction;
        this.wanted = wanted;
        open = Lapack.eigenvalues(fraction.plant.a());
        TimeBase time = fraction.plant.time();
        int count = wanted.size() + 1;
        List<Complex> points = new ArrayList<>();
        for (int k = 0; k < count / 2; k++) {
            points.add(time.fromS(new Complex(0, frequency((2 * k + 1.0) / (count - count % 2)))));
        }
        if (count % 2 == 1) {
            // A real point gives one equation. It stands in for s = 0, where a plant may have a pole.
            points.add(Complex.real(points.get(0).abs() / Math.E));
        }
        FrequencyResponse response = new FrequencyResponse(fraction.plant);
        List<List<ComplexVector>> nodes = new ArrayList<>();
        Matrix turns = Matrix.zeros(0, 0);
        for (Complex point : points) {
            ComplexMatrix m = fraction.closing(point, response.at(point));
            double[][] re = m.re().transposed().toRows();
            double[][] im = m.im().transposed().toRows();
            nodes.add(Dense.range(0, re.length).stream()
                    .map(j -> new ComplexVector(re[j], im[j]))
                    .toList());
            Complex z = ratio(point);
            turns = Dense.blockDiagonal(
                    turns, Matrix.of(new double[] {z.re(), -z.im()}, new double[] {z.im(), z.re()}));
        }
        determinants = new Determinants(nodes);
        mixing = turns.block(0, 0, count, turns.columns());
        rightSides = Matrix.build(count, 1, (i, j) -> 1 - i % 2);
    }

    @Override
    public int unknowns() {
        return fraction.free.size();
    }

    @Override
    public Matrix residual(double[] x) {
        return mixing.times(
                        Matrix.column(determinants.at(fraction.coefficients(x).toRows())))
                .minus(rightSides);
    }

    @Override
    public Matrix jacobian(double[] x) {
        return mixing.times(determinants.slopes(fraction.coefficients(x).toRows(), fraction.free));
    }

    /** Returns a(s) / w(s), in the fraction's unit of s. */
    Complex ratio(Complex s) {
        Complex ratio = Complex.ONE;
        for (int i = 0; i < wanted.size(); i++) {
            ratio = ratio.times(i < open.size() ? s.minus(open.get(i)) : Complex.real(fraction.rate))
                    .over(s.minus(wanted.get(i)));
        }
        return ratio;
    }

    /** Returns the frequency at which the phase of w has made this share of its rise, in rad/s. */
    private double frequency(double share) {
        TimeBase time = fraction.plant.time();
        DoubleSummaryStatistics sizes =
                wanted.stream().mapToDouble(Complex::abs).summaryStatistics();
        double low = sizes.getMin() / 1000;
        double high = time.isSampled() ? Math.PI / time.period() : 1000 * sizes.getMax();
        double goal = share * wanted.size() * (time.isSampled() ? Math.PI : Math.PI / 2);
        for (int step = 0; step < BISECTIONS; step++) {
            double omega = Math.sqrt(low * high);
            Complex s = time.fromS(new Complex(0, omega));
            // Seen from a stable pole, a point of the boundary lies within a quarter turn of the boundary's normal.
            double normal = time.isSampled() ? omega * time.period() : 0;
            Complex back = new Complex(Math.cos(normal), -Math.sin(normal));
            double phase = wanted.stream()
                    .map(pole -> s.minus(pole).times(back))
                    .mapToDouble(gap -> normal + Math.atan2(gap.im(), gap.re()))
                    .sum();
            low = phase < goal ? omega : low;
            high = phase < goal ? high : omega;
        }
        return high;
    }
}
