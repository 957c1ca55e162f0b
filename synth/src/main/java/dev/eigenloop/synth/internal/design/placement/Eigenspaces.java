package dev.eigenloop.synth.internal.design.placement;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.ComplexMatrix;
import dev.eigenloop.synth.internal.numerics.linalg.ComplexVector;
import dev.eigenloop.synth.internal.numerics.linalg.Vectors;
import dev.eigenloop.synth.internal.numerics.system.Staircase;
import dev.eigenloop.synth.model.Complex;
import java.util.ArrayList;
import java.util.List;

/**
 * The eigenvectors that feedback can give a pole p: the pairs with (A - pI) x = B u, for which K x = u.
 *
 * <p>One orthogonal reduction makes [B A] upper trapezoidal. Each pole then takes n reflections of length m + 1, which
 * is O(n^2 m) and backward stable. B must have independent columns of about the size of A.
 */
public final class Eigenspaces {
    private final Matrix a;
    private final Matrix b;
    private final double[][] band;
    private final double[][] rotation;
    private final int n;
    private final int m;

    public Eigenspaces(Matrix a, Matrix b) {
        this.a = a;
        this.b = b;
        n = a.rows();
        m = b.columns();
        Staircase form = Staircase.banded(a, b);
        band = form.b().times(-1).beside(form.a()).toRows();
        rotation = form.q().toRows();
    }

    /** Returns a basis of the Jordan chains (A - pI) x_j = B u_j + link x_(j-1), each as [x_1; u_1; x_2; u_2; ..]. */
    public List<ComplexVector> chains(Complex pole, int length, double link) {
        ComplexVector[] rows = new ComplexVector[n];
        for (int i = 0; i < n; i++) {
            rows[i] = new ComplexVector(band[i].clone(), new double[n + m]);
            // The rows are kept conjugated, so that one reflection serves rows and columns.
            rows[i].set(m + i, rows[i].get(m + i).minus(pole.conjugate()));
        }
        ComplexVector[] mirrors = triangulate(rows);
        List<ComplexVector> basis = new ArrayList<>();
        for (int k = 0; k < m; k++) {
            ComplexVector chain = new ComplexVector(length * (n + m));
            ComplexVector pair = new ComplexVector(n + m);
            pair.re[k] = 1;
            for (int j = 0; j < length; j++) {
                pair = j == 0 ? pair : solveTriangle(rows, pair, link);
                for (int i = 0; i < n; i++) {
                    pair.reflect(i, mirrors[i]);
                }
                ComplexVector x = pair.slice(m, n + m);
                chain.put(
                        j * (n + m),
                        new ComplexVector(Vectors.product(rotation, x.re), Vectors.product(rotation, x.im)));
                chain.put(j * (n + m) + n, pair.slice(0, m));
            }
            basis.add(chain);
        }
        return basis;
    }

    /** Returns a basis of [x; u] at a mode that no input reaches {@code times} over, which has that many more. */
    List<ComplexVector> atFixedMode(Complex mode, int times) {
        ComplexMatrix pencil = ComplexMatrix.shifted(a, mode).beside(ComplexMatrix.real(b.times(-1)));
        return ComplexVector.orthonormal(pencil.nullVectors(m + times), m + times, n + m);
    }

    /** Turns the rows into [0 R] from the bottom up. */
    private ComplexVector[] triangulate(ComplexVector[] rows) {
        ComplexVector[] mirrors = new ComplexVector[n];
        for (int i = n - 1; i >= 0; i--) {
            ComplexVector mirror = rows[i].slice(i, i + m + 1);
            Complex last = mirror.get(m);
            Complex phase = last.abs() == 0 ? Complex.ONE : last.times(1 / last.abs());
            mirror.set(m, last.plus(phase.times(mirror.norm(m + 1))));
            double size = mirror.norm(m + 1);
            mirror.scale(j -> size == 0 ? 0 : Math.sqrt(2) / size);
            for (int row = 0; row <= i; row++) {
                rows[row].reflect(i, mirror);
            }
            mirrors[i] = mirror;
        }
        return mirrors;
    }

    private ComplexVector solveTriangle(ComplexVector[] rows, ComplexVector previous, double link) {
        ComplexVector solution = new ComplexVector(n + m);
        for (int i = n - 1; i >= 0; i--) {
            Complex rest = previous.get(m + i).times(link).minus(rows[i].dot(solution, 0, n + m));
            solution.set(m + i, rest.over(rows[i].get(m + i).conjugate()));
        }
        return solution;
    }
}
