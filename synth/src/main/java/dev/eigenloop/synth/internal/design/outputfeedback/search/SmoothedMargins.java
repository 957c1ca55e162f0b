package dev.eigenloop.synth.internal.design.outputfeedback.search;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.design.law.MarginAndNoise;
import dev.eigenloop.synth.internal.numerics.linalg.PackedComplexMatrix;
import dev.eigenloop.synth.internal.numerics.system.Balancing;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The cost of {@link MarginAndNoise} from a loop's responses on a {@link MarginGrid}, and its slopes in those responses.
 *
 * <p>The peak of |S - I/2| is smoothed into a high norm of its singular values at all frequencies. The noise is the rms by the
 * trapezoid rule; in continuous time, which has none, it is a smoothed peak too.
 */
final class SmoothedMargins {
    /** The Gram matrix is squared so often, which makes the norm's power 2 (2^4 + 1). */
    private static final int SQUARINGS = 4;

    private static final int POWER = (1 << SQUARINGS) + 1;

    /** A frequency whose squared gain is below this share of the peak's adds nothing to that norm. */
    private static final double NEGLIGIBLE = 0.2;

    private static final int CONTINUOUS_POWER = 3;

    /** S - I/2 in balanced units, the noise at the inputs over their ranges, and the frequency's share of the band. */
    record Response(PackedComplexMatrix centred, PackedComplexMatrix noise, double weight) {}

    /**
     * What one frequency counts for. The cost changes by {@link #byPeak} Re tr(peak dS), and by {@link #byNoise} noise
     * Re tr(N^H dN).
     */
    record Share(Optional<PackedComplexMatrix> peak, double noise) {}

    final List<Share> shares = new ArrayList<>();
    final double value;
    final double byPeak;
    final double byNoise;

    /** The smoothed peak of |S - I/2|. */
    final double peak;

    /** The largest norm of the noise's response. */
    final double loudest;

    /** S has at most {@code inputs} rows. */
    SmoothedMargins(MarginAndNoise goal, boolean sampled, int inputs, List<Response> responses) {
        int noisePower = sampled ? 1 : CONTINUOUS_POWER;
        double largest = 0;
        double noisiest = Double.MIN_NORMAL;
        for (Response response : responses) {
            largest = Math.max(largest, response.centred.squares());
            noisiest = Math.max(noisiest, response.noise.squares());
        }
        // Each sum is taken relative to its largest term.
        double peakSum = 0;
        double noiseSum = 0;
        for (Response response : responses) {
            Optional<PackedComplexMatrix> slope = Optional.empty();
            if (response.centred.squares() > NEGLIGIBLE * largest / inputs) {
                PackedComplexMatrix adjoint = response.centred.adjoint().times(1 / largest);
                PackedComplexMatrix power = adjoint.times(response.centred);
                for (int i = 1; i < SQUARINGS; i++) {
                    power = power.times(power);
                }
                PackedComplexMatrix root = power.times(adjoint);
                peakSum += root.squares() * largest;
                slope = Optional.of(power.times(root));
            }
            double share = response.noise.squares() / noisiest;
            double weight = response.weight * Math.pow(share, noisePower - 1);
            noiseSum += weight * share;
            shares.add(new Share(slope, weight / noisiest));
        }
        peak = Math.sqrt(largest * Math.pow(peakSum, 1.0 / POWER));
        loudest = Math.sqrt(noisiest);
        MarginAndNoise.Cost cost = goal.cost(peak, Math.sqrt(noisiest * Math.pow(noiseSum, 1.0 / noisePower)));
        value = Double.isFinite(cost.value()) ? cost.value() : Double.POSITIVE_INFINITY;
        byPeak = cost.byPeak() / peakSum;
        byNoise = cost.byNoise() / noiseSum;
    }

    /** Returns the units that balance the peaks of S at its first inputs, in which the disk margin is taken. */
    static double[] balancedUnits(List<PackedComplexMatrix> sensitivities, int inputs) {
        Matrix peaks = Matrix.build(
                inputs,
                inputs,
                (i, j) -> sensitivities.stream()
                        .mapToDouble(value -> Math.sqrt(value.square(i, j)))
                        .max()
                        .orElse(0));
        return Balancing.of(peaks, Matrix.zeros(inputs, 0), Matrix.zeros(0, inputs));
    }
}
