package dev.eigenloop.synth.internal.design.placement;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.Rows;
import dev.eigenloop.synth.internal.numerics.linalg.Vectors;
import dev.eigenloop.synth.internal.numerics.minimization.Objective;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * The cost of a choice of eigenvectors X, with U = K X, and its analytic gradient: about 6 n^3 operations.
 *
 * <p>It is conditionWeight ln(sum of |x_i|^2 |y_i|^2) + gainWeight ln(1 + |K|^2 / smallGain^2), where y_i are the rows of
 * the inverse of X. The sum is kappa_F^2 / n for unit columns. A Jordan chain counts as one vector.
 */
final class EigenvectorCost implements Objective {
    private final List<JordanChain> chains;
    private final int n;
    private final int m;
    private final double conditionWeight;
    private final double gainWeight;
    private final double smallGain;
    private final boolean plain;
    private long evaluations;

    EigenvectorCost(List<JordanChain> chains, int inputs, double conditionWeight, double gainWeight, double smallGain) {
        this.chains = chains;
        this.conditionWeight = conditionWeight;
        this.gainWeight = gainWeight;
        this.smallGain = smallGain;
        n = chains.stream().mapToInt(JordanChain::columns).sum();
        m = inputs;
        plain = gainWeight == 0 && chains.stream().allMatch(chain -> chain.length() == 1);
    }

    int parameters() {
        return chains.stream().mapToInt(JordanChain::parameters).sum();
    }

    double operationsEach() {
        return 6.0 * n * n * n;
    }

    /** Returns the operations spent so far. */
    double operations() {
        return evaluations * operationsEach();
    }

    /** Returns [X; U], transposed. */
    Matrix vectors(double[] parameters) {
        return Matrix.of(rows(parameters, n + m));
    }

    @Override
    public double at(double[] parameters, double[] gradient) {
        evaluations++;
        int height = plain ? n : n + m;
        Choice choice = new Choice(rows(parameters, height));
        if (!Double.isFinite(choice.sum)) {
            return Double.POSITIVE_INFINITY;
        }
        double[][] slopes = new double[n][];
        for (int i = 0; i < n; i++) {
            slopes[i] = new double[height];
        }
        double value =
                (conditionWeight > 0 ? condition(choice, slopes) : 0) + (gainWeight > 0 ? gain(choice, slopes) : 0);
        int at = 0;
        int row = 0;
        for (JordanChain chain : chains) {
            double[][] parts = new double[chain.parts()][];
            for (int j = 0; j < chain.columns(); j++, row++) {
                parts[j % parts.length] =
                        j < parts.length ? new double[chain.length() * height] : parts[j % parts.length];
                System.arraycopy(slopes[row], 0, parts[j % parts.length], j / parts.length * height, height);
            }
            chain.pullBack(parts, gradient, at, height);
            at += chain.parameters();
        }
        return value;
    }

    /** Tells whether only the condition counts, and each chain is a single eigenvector. Then U is not needed. */
    boolean isPlain() {
        return plain;
    }

    /**
     * Returns the inverse of an estimate of the Hessian of a plain cost, up to a factor: Gauss and Newton's, without the terms
     * between different eigenvectors. A change d of x_i changes Y by -Y d y_i, so its block is |y_i|^2 (I + Y^H |x|^2 Y).
     */
    UnaryOperator<double[]> inverseCurvature(double[] parameters) {
        Choice choice = new Choice(rows(parameters, n));
        double[][] weighted = new double[n][];
        for (int i = 0; i < n; i++) {
            weighted[i] = Vectors.scaled(choice.y[i], choice.rightSizes[i]);
        }
        double[][] metric = Rows.product(Rows.transposed(choice.y, n), weighted, n);
        for (int i = 0; i < n; i++) {
            metric[i][i]++;
        }
        List<double[][]> blocks = new ArrayList<>();
        int row = 0;
        for (JordanChain chain : chains) {
            double[][] block = Rows.inverseTransposed(chain.quadraticForm(metric));
            for (int i = 0; i < block.length; i++) {
                block[i] = Vectors.scaled(block[i], 1 / choice.leftSizes[row]);
            }
            blocks.add(block);
            row += chain.columns();
        }
        return gradient -> {
            double[] step = new double[gradient.length];
            int at = 0;
            for (double[][] block : blocks) {
                double[] part = Rows.dots(block, Arrays.copyOfRange(gradient, at, at + block.length));
                System.arraycopy(part, 0, step, at, part.length);
                at += part.length;
            }
            return step;
        };
    }

    /** Returns the first {@code height} entries of each column of [X; U]. */
    private double[][] rows(double[] parameters, int height) {
        double[][] rows = new double[n][];
        int at = 0;
        int row = 0;
        for (JordanChain chain : chains) {
            double[][] parts = chain.vectors(parameters, at, height);
            for (int j = 0; j < chain.columns(); j++) {
                int from = j / parts.length * height;
                rows[row++] = Arrays.copyOfRange(parts[j % parts.length], from, from + height);
            }
            at += chain.parameters();
        }
        return rows;
    }

    private double condition(Choice choice, double[][] slopes) {
        double factor = 2 * conditionWeight / choice.sum;
        double[][] weighted = new double[n][];
        for (int i = 0; i < n; i++) {
            weighted[i] = Vectors.scaled(choice.y[i], -factor * choice.rightSizes[i]);
        }
        double[][] gram = Rows.product(choice.y, Rows.transposed(choice.y, n), n);
        for (int i = 0; i < n; i++) {
            double[] slope = new double[n];
            Vectors.add(slope, factor * choice.leftSizes[i], choice.vectors[i]);
            Rows.addCombination(slope, gram[i], weighted);
            System.arraycopy(slope, 0, slopes[i], 0, n);
        }
        return conditionWeight * Math.log(choice.sum);
    }

    private double gain(Choice choice, double[][] slopes) {
        double[][] k = Rows.product(Arrays.copyOfRange(Rows.transposed(choice.vectors, n + m), n, n + m), choice.y, n);
        double size = 0;
        for (double[] row : k) {
            size += Vectors.dot(row, row);
        }
        double factor = 2 * gainWeight / (smallGain * smallGain + size);
        for (int i = 0; i < n; i++) {
            double[] byInputs = Vectors.scaled(Rows.dots(k, choice.y[i]), factor);
            double[] byStates = Arrays.copyOf(slopes[i], n);
            Rows.addCombination(byStates, Vectors.scaled(byInputs, -1), k);
            System.arraycopy(byStates, 0, slopes[i], 0, n);
            System.arraycopy(byInputs, 0, slopes[i], n, m);
        }
        return gainWeight * Math.log1p(size / (smallGain * smallGain));
    }

    /** One choice of X, with the rows y of its inverse, and the squared length of each row's chain in both. */
    private final class Choice {
        final double[][] vectors;
        final double[][] y;
        final double[] rightSizes = new double[n];
        final double[] leftSizes = new double[n];
        final double sum;

        Choice(double[][] vectors) {
            this.vectors = vectors;
            // X is inverted as its transpose, so that the units of the states do not sway the pivots.
            double[][] x = new double[n][];
            double[] squares = new double[n];
            for (int i = 0; i < n; i++) {
                x[i] = Arrays.copyOf(vectors[i], n);
                squares[i] = Vectors.dot(x[i], x[i]);
            }
            y = Rows.inverseTransposed(x);
            double total = 0;
            int row = 0;
            for (JordanChain chain : chains) {
                int end = row + chain.columns();
                double right = 0;
                double left = 0;
                for (int i = row; i < end; i++) {
                    right += squares[i];
                    left += Vectors.dot(y[i], y[i]);
                }
                // In real columns a conjugate pair's y is twice as long, and stands for two.
                total += right * left / chain.parts();
                Arrays.fill(rightSizes, row, end, right / chain.parts());
                Arrays.fill(leftSizes, row, end, left / chain.parts());
                row = end;
            }
            sum = total;
        }
    }
}
