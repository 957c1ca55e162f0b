package dev.eigenloop.synth.internal.numerics.system;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.ComplexMatrix;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.linalg.Lapack;
import dev.eigenloop.synth.model.Complex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.TreeSet;
import java.util.function.UnaryOperator;

/**
 * Evaluates C (pI - A)^-1 B + D at many points (Misra 1987, section 6.3). One orthogonal reduction of the balanced
 * system makes A Hessenberg; each point is then an elimination with row pivoting, O(n^2) for each input or each output,
 * whichever are fewer. Backward stable.
 */
public final class FrequencyResponse {
    private static final int POINTS_PER_DECADE = 12;
    private static final int REFINEMENTS = 16;
    private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

    private final TimeBase time;
    private final boolean transposed;
    private final double[][] h;
    private final double[][] b;
    private final Matrix c;
    private final Matrix d;

    public FrequencyResponse(StateSpace system) {
        time = system.time();
        transposed = system.outputs() < system.inputs();
        StateSpace narrow = (transposed ? system.dual() : system).balanced();
        Lapack.Hessenberg form = Lapack.hessenberg(narrow.a());
        h = form.h().toRows();
        b = form.q().transposed().times(narrow.b()).toRows();
        c = narrow.c().times(form.q());
        d = narrow.d();
    }

    /** Returns the response at {@code omega} rad/s. At a pole, its entries are not finite. */
    public ComplexMatrix at(double omega) {
        return at(time.fromS(new Complex(0, omega)));
    }

    /** Returns the transfer function matrix at a point of the s-plane, or of the delta plane when sampled. */
    public ComplexMatrix at(Complex point) {
        int n = h.length;
        int width = n + d.columns();
        // Row i of [pI - H, B], from column i - 1 on. Elimination leaves the triangular factor in the same arrays.
        double[][] re = new double[n][width];
        double[][] im = new double[n][width];
        for (int i = 0; i < n; i++) {
            for (int j = Math.max(0, i - 1); j < n; j++) {
                re[i][j] = -h[i][j];
            }
            re[i][i] += point.re();
            im[i][i] = point.im();
            System.arraycopy(b[i], 0, re[i], n, d.columns());
        }
        for (int i = 0; i + 1 < n; i++) {
            if (Math.abs(re[i + 1][i]) > Math.abs(re[i][i]) + Math.abs(im[i][i])) {
                Collections.swap(Arrays.asList(re), i, i + 1);
                Collections.swap(Arrays.asList(im), i, i + 1);
            }
            Complex factor = new Complex(re[i + 1][i], im[i + 1][i]).over(new Complex(re[i][i], im[i][i]));
            subtractRow(re, im, i + 1, factor.re(), factor.im(), i, i + 1);
        }
        for (int i = n - 1; i >= 0; i--) {
            for (int k = i + 1; k < n; k++) {
                subtractRow(re, im, i, re[i][k], im[i][k], k, n);
            }
            Complex pivot = new Complex(re[i][i], im[i][i]);
            for (int j = n; j < width; j++) {
                Complex x = new Complex(re[i][j], im[i][j]).over(pivot);
                re[i][j] = x.re();
                im[i][j] = x.im();
            }
        }
        ComplexMatrix response = new ComplexMatrix(
                d.plus(c.times(Matrix.build(n, d.columns(), (i, j) -> re[i][n + j]))),
                c.times(Matrix.build(n, d.columns(), (i, j) -> im[i][n + j])));
        return transposed ? response.transposed() : response;
    }

    /** Returns rising frequencies from 0 that cover the given poles, with a point on each one that resonates. */
    public List<Double> grid(List<Complex> poles) {
        double nyquist = Math.PI / time.period();
        TreeSet<Double> grid = new TreeSet<>(List.of(0.0));
        double low = time.isSampled() ? nyquist : Double.MAX_VALUE;
        double high = 0;
        for (Complex pole : poles) {
            Complex s = time.toS(pole);
            low = s.abs() > 0 ? Math.min(low, s.abs()) : low;
            high = Math.max(high, s.abs());
            if (s.im() > Math.abs(s.re())) {
                grid.add(s.im());
            }
        }
        high = time.isSampled() ? nyquist : 1000 * (high > 0 ? high : 1);
        low = Math.max(Math.min(low, high) / 100, high * 1e-15);
        for (double omega = high; omega > low; omega /= Math.pow(10, 1.0 / POINTS_PER_DECADE)) {
            grid.add(omega);
        }
        return List.copyOf(grid);
    }

    /**
     * Returns the peak over frequency of the largest singular value, for a stable system with these poles: the best
     * point of {@link #grid}, refined by golden section. It is a lower bound, in practice good to four digits.
     */
    public double peakGain(List<Complex> poles) {
        List<Double> grid = grid(poles);
        return peakGain(grid, grid.stream().map(this::at).toList(), UnaryOperator.identity());
    }

    /** The same for a linear {@code view} of the response, given the response on its grid. */
    public double peakGain(List<Double> grid, List<ComplexMatrix> responses, UnaryOperator<ComplexMatrix> view) {
        double peak = time.isSampled()
                ? 0
                : view.apply(ComplexMatrix.real(transposed ? d.transposed() : d))
                        .norm2();
        List<ComplexMatrix> values = responses.stream().map(view).toList();
        double[] sizes = values.stream().mapToDouble(ComplexMatrix::norm).toArray();
        List<Integer> order = new ArrayList<>(Dense.range(0, sizes.length));
        // With the likely peak first, the others are ruled out cheaply.
        order.sort((i, j) -> Double.compare(sizes[j], sizes[i]));
        int best = 0;
        for (int i : order) {
            double gain = sizes[i] > peak ? values.get(i).norm2Above(peak) : 0;
            if (gain > peak) {
                peak = gain;
                best = i;
            }
        }
        double near = grid.get(Math.max(0, best - 1));
        double far = grid.get(Math.min(grid.size() - 1, best + 1));
        double inner = far + GOLDEN * (near - far);
        double innerGain = view.apply(at(inner)).norm2();
        for (int i = 0; i < REFINEMENTS; i++) {
            // "far" is the end of the bracket that lies farther from the inner point, and the probe goes between them.
            double probe = near + GOLDEN * (far - near);
            double gain = view.apply(at(probe)).norm2Above(innerGain);
            if (gain > innerGain) {
                near = inner;
                inner = probe;
                innerGain = gain;
            } else {
                far = near;
                near = probe;
            }
        }
        return Math.max(peak, innerGain);
    }

    /** As {@link #peakGain}, for a system with poles on the axis: the best point of the grid that is clear of them. */
    public double peakGainOffAxis(List<Complex> poles) {
        double largest = poles.stream().mapToDouble(Complex::abs).max().orElse(0);
        List<Complex> clear =
                poles.stream().filter(pole -> pole.abs() > 1e-7 * largest).toList();
        return grid(clear).stream()
                .filter(omega -> omega > 0
                        && poles.stream()
                                .allMatch(pole -> time.toS(pole)
                                                .minus(new Complex(0, omega))
                                                .abs()
                                        > 1e-4 * omega))
                .mapToDouble(omega -> at(omega).norm2())
                .max()
                .orElse(0);
    }

    /** row[target] -= factor * row[source], from column {@code from} on. */
    private static void subtractRow(
            double[][] re, double[][] im, int target, double factorRe, double factorIm, int source, int from) {
        double[] targetRe = re[target];
        double[] targetIm = im[target];
        double[] sourceRe = re[source];
        double[] sourceIm = im[source];
        for (int j = from; j < targetRe.length; j++) {
            targetRe[j] -= factorRe * sourceRe[j] - factorIm * sourceIm[j];
            targetIm[j] -= factorRe * sourceIm[j] + factorIm * sourceRe[j];
        }
    }
}
