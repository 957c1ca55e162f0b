package dev.eigenloop.synth.internal.design.placement;

import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.ComplexVector;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.linalg.Lapack;
import dev.eigenloop.synth.internal.numerics.linalg.Vectors;
import dev.eigenloop.synth.internal.numerics.minimization.Bfgs;
import dev.eigenloop.synth.model.Complex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;

/**
 * Places poles by choosing each eigenvector in its null space, so that the poles are met wherever the search stops.
 * BFGS from seeded starts lowers {@link EigenvectorCost}, and K then solves K X = U in balanced states. The poles come
 * out right to about the condition of X times the rounding of a double.
 */
public final class EigenvectorSearch {
    /** Floating-point operations that a search may spend. Counting these, and not time, keeps results repeatable. */
    private static final double BUDGET = 2e9;

    /** So few operations that saving them is not worth a worse result. */
    private static final double CHEAP = 4e6;

    private static final int FEW_STATES = 24;

    /** Beyond these BFGS cannot learn the curvature by itself, and is given an estimate. */
    private static final int MANY_PARAMETERS = 200;

    private static final int AGREEING = 3;
    private static final double SCREENING_TOLERANCE = 2e-4;

    private final PlacementProblem problem;
    private final int n;
    private final int m;
    private final double[] inputScale;
    private final Eigenspaces spaces;
    private final List<JordanChain> chains;

    /** Prepares a search in which the first vector of a chain follows one of {@code wanted}, if its pole has any. */
    public EigenvectorSearch(PlacementProblem problem, JordanStructure structure, List<WantedVector> wanted) {
        this.problem = problem;
        n = problem.a().rows();
        m = problem.b().columns();
        double size = Math.max(problem.a().norm() / Math.sqrt(n), typicalRate());
        inputScale = Arrays.stream(Dense.columnNorms(problem.b()))
                .map(norm -> Dense.normaliser(norm / size))
                .toArray();
        spaces = new Eigenspaces(problem.a(), Dense.scaled(i -> 1, problem.b(), j -> inputScale[j]));
        List<Complex> poles = Stream.concat(
                        structure.blocks().keySet().stream(),
                        problem.fixed().stream().filter(mode -> mode.im() >= 0))
                .distinct()
                .toList();
        // Wanted vectors can be refused, and which refusal comes first must not depend on the cores.
        chains = (n > FEW_STATES && wanted.isEmpty() ? poles.parallelStream() : poles.stream())
                .flatMap(pole -> chainsAt(pole, structure.at(pole), vectorsFor(pole, wanted)).stream())
                .toList();
    }

    /** Returns the plant's gain with the lowest weighted sum of ln(condition) and ln(gain); empty if X is singular. */
    public Optional<Matrix> gain(double conditionWeight, double gainWeight, long seed) {
        double smallGain = 1e-4
                * typicalRate()
                / Dense.scaled(problem.units()::get, problem.b(), j -> 1).norm();
        EigenvectorCost cost = new EigenvectorCost(chains, m, conditionWeight, gainWeight, smallGain);
        Bfgs.Point best = minimum(cost, gainWeight > 0, new Random(seed));
        Matrix vectors = Dense.scaled(
                i -> 1, cost.vectors(best.x), j -> j < n ? 1 / problem.units().get(j) : 1);
        if (!Double.isFinite(best.value) || !vectors.isFinite()) {
            return Optional.empty();
        }
        double[] lengths = Dense.columnNorms(vectors.block(0, 0, n, n).transposed());
        Matrix even = Dense.scaled(i -> Dense.normaliser(lengths[i]), vectors, j -> 1);
        return Lapack.solve(even.block(0, 0, n, n), even.block(0, n, n, m)).map(k -> problem.toPlant(k.transposed()));
    }

    private Bfgs.Point minimum(EigenvectorCost cost, boolean forGain, Random random) {
        double evaluations = BUDGET / cost.operationsEach();
        boolean guided = cost.isPlain() && cost.parameters() > MANY_PARAMETERS;
        int iterations =
                (int) Math.max(100, Math.min(n <= FEW_STATES || forGain ? 1000 : guided ? 200 : 300, evaluations));
        // The gain has many more local minima than the condition number.
        int starts = (int) Math.min(forGain ? 60 : 12, 1 + evaluations / 3000);
        Bfgs thorough = new Bfgs(iterations, n <= FEW_STATES ? 1e-12 : 1e-6);
        boolean screens = !forGain && starts > AGREEING;
        Bfgs search = screens ? new Bfgs(iterations, SCREENING_TOLERANCE) : thorough;
        List<Bfgs.Point> ends = new ArrayList<>();
        while (ends.size() < starts && !(screens && cost.operations() > CHEAP && agree(ends))) {
            double[] start = Vectors.gaussian(random, cost.parameters());
            ends.add(guided ? search.minimise(cost, start, cost::inverseCurvature) : search.minimise(cost, start));
            ends.sort(Comparator.comparingDouble(point -> point.value));
        }
        int polish = (int) Math.min(iterations, CHEAP / cost.operationsEach());
        return screens ? new Bfgs(polish, 1e-12).minimise(cost, ends.get(0).x) : ends.get(0);
    }

    /** Tells whether the best few starts came within 1% of one condition number; the cost is twice its logarithm. */
    private static boolean agree(List<Bfgs.Point> sorted) {
        return sorted.size() >= AGREEING && sorted.get(AGREEING - 1).value - sorted.get(0).value < 0.02;
    }

    private List<JordanChain> chainsAt(Complex pole, List<Integer> blocks, List<WantedVector> wanted) {
        int fixed = Collections.frequency(problem.fixed(), pole);
        List<Integer> lengths = fixed > 0
                ? Collections.nCopies(
                        fixed + blocks.stream().mapToInt(Integer::intValue).sum(), 1)
                : blocks;
        if (wanted.size() > lengths.size()) {
            throw new RefusedException(wanted.size()
                    + " eigenvectors are given for one pole, but the inputs can give it only " + lengths.size());
        }
        List<ComplexVector> found =
                fixed > 0 ? spaces.atFixedMode(pole, fixed) : spaces.chains(pole, lengths.get(0), typicalRate());
        found.forEach(vector ->
                vector.scale(i -> i % (n + m) < n ? problem.units().get(i % (n + m)) : inputScale[i % (n + m) - n]));
        List<ComplexVector> basis = ComplexVector.orthonormal(found, found.size(), n);
        List<JordanChain> own = new ArrayList<>();
        for (int i = 0; i < lengths.size(); i++) {
            own.add(new JordanChain(
                    pole.isReal(),
                    lengths.get(i),
                    i < wanted.size() ? wanted.get(i).nearestIn(basis, n) : basis,
                    basis));
        }
        return own;
    }

    /** A pair's vectors may be given at either pole, or at both. */
    private static List<WantedVector> vectorsFor(Complex pole, List<WantedVector> wanted) {
        List<WantedVector> own =
                wanted.stream().filter(vector -> vector.pole().equals(pole)).toList();
        return own.isEmpty()
                ? wanted.stream()
                        .map(WantedVector::conjugate)
                        .filter(vector -> vector.pole().equals(pole))
                        .toList()
                : own;
    }

    private double typicalRate() {
        double mean =
                problem.poles().stream().mapToDouble(Complex::abs).average().orElse(0);
        return mean > 0 ? mean : 1;
    }
}
