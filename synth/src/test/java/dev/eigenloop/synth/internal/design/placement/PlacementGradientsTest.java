package dev.eigenloop.synth.internal.design.placement;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.Oracle;
import dev.eigenloop.synth.Samples;
import dev.eigenloop.synth.internal.numerics.exact.Polynomial;
import dev.eigenloop.synth.internal.numerics.exact.WideMatrix;
import dev.eigenloop.synth.internal.numerics.linalg.ComplexVector;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.linalg.Vectors;
import dev.eigenloop.synth.internal.numerics.minimization.FiniteDifferences;
import dev.eigenloop.synth.internal.numerics.system.StateSpace;
import dev.eigenloop.synth.internal.numerics.system.TimeBase;
import dev.eigenloop.synth.internal.plant.notation.ValueGroups;
import dev.eigenloop.synth.model.Complex;
import dev.eigenloop.synth.model.Plant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlacementGradientsTest {
    /** With {@code heads} below the three inputs, the first vectors are confined as by a wanted eigenvector. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            -1:1;-2:1;-3:1;-4:1;-0.5:1;-1.5:1 | 3
            -1+1j:1;-2+0.5j:1;-3:1;-0.5:1     | 3
            -1+1j:1;-2+0.5j:1;-3:1;-0.5:1     | 2
            -1:3,2,1                          | 3
            -1+1j:2,1                         | 3
            -1+1j:2;-2:2                      | 1
            """)
    void theEigenvectorCostHasItsGradient(String blocks, int heads) {
        Random random = new Random(1);
        for (double period : new double[] {0, 0.2}) {
            StateSpace plant = StateSpace.of(Samples.randomPlant(random, 6, 3, 1), new TimeBase(period));
            Eigenspaces spaces = new Eigenspaces(plant.a(), plant.b());
            List<JordanChain> chains = new ArrayList<>();
            ValueGroups.jordan(blocks).forEach(each -> {
                Complex s = each.pole();
                List<Integer> lengths = each.sizes();
                List<ComplexVector> basis =
                        ComplexVector.orthonormal(spaces.chains(plant.time().fromS(s), lengths.get(0), 1), 3, 6);
                lengths.forEach(
                        length -> chains.add(new JordanChain(s.isReal(), length, basis.subList(0, heads), basis)));
            });
            for (double[] weights : new double[][] {{1, 0}, {0, 1}, {0.7, 0.3}}) {
                EigenvectorCost cost = new EigenvectorCost(chains, 3, weights[0], weights[1], 2);
                FiniteDifferences.assertGradient(cost, Vectors.gaussian(random, cost.parameters()));
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"-1, 0", "-1, 2"})
    void aChainsQuadraticFormIsThatOfItsVector(double re, double im) {
        Random random = new Random(3);
        Plant plant = Samples.randomPlant(random, 6, 3, 1);
        List<ComplexVector> basis = new Eigenspaces(plant.a(), plant.b()).chains(new Complex(re, im), 1, 1);
        JordanChain chain = new JordanChain(im == 0, 1, basis, basis);
        Matrix g = Dense.symmetric(Dense.gaussian(random, 6, 6));
        Matrix form = Matrix.of(chain.quadraticForm(g.toRows()));
        double[] parameters = Vectors.gaussian(random, chain.parameters());
        Matrix parts = Matrix.of(chain.vectors(parameters, 0, 6));

        Oracle.assertNear(form.transposed(), form, 1e-12);
        assertEquals(
                Dense.trace(parts.times(g).times(parts.transposed())),
                Matrix.of(parameters)
                        .times(form)
                        .times(Matrix.column(parameters))
                        .get(0, 0),
                1e-12);
    }

    @ParameterizedTest
    @CsvSource({"0, false", "0, true", "0.2, false", "0.2, true"})
    void refinementHasTheSlopesOfTheCharacteristicPolynomial(double period, boolean feedthrough) {
        Random random = new Random(2);
        Plant drawn = Samples.randomPlant(random, 5, 2, 3);
        StateSpace plant = StateSpace.of(feedthrough ? drawn : Samples.proper(drawn), new TimeBase(period));
        List<Integer> free = List.of(0, 2, 3, 4);
        Function<double[], Matrix> gain =
                x -> Matrix.build(2, 3, (i, j) -> free.contains(3 * i + j) ? x[free.indexOf(3 * i + j)] : 0.1);
        double[] entries = Vectors.scaled(Vectors.gaussian(random, free.size()), 0.3);
        List<Polynomial> terms = new GainRefinement(plant, free, List.of(Complex.real(-1)))
                .linearised(WideMatrix.of(gain.apply(entries)))
                .orElseThrow();
        FiniteDifferences.assertSlopes(
                Matrix.build(
                        6,
                        free.size(),
                        (i, j) -> terms.get(j + 1).coefficient(5 - i).rounded()),
                x -> {
                    Matrix k = gain.apply(x);
                    Matrix effective = Dense.solve(Dense.shifted(k.times(plant.d()), 1), k, "");
                    return Matrix.column(Oracle.polynomial(plant.a(), plant.b(), effective.times(plant.c())));
                },
                entries);
    }
}
