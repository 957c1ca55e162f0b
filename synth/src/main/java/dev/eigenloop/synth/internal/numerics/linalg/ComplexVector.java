package dev.eigenloop.synth.internal.numerics.linalg;

import dev.eigenloop.synth.model.Complex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/** A complex vector that changes in place, for inner loops. */
public final class ComplexVector {
    public final double[] re;
    public final double[] im;

    public ComplexVector(int length) {
        this(new double[length], new double[length]);
    }

    public ComplexVector(double[] re, double[] im) {
        this.re = re;
        this.im = im;
    }

    public int length() {
        return re.length;
    }

    public Complex get(int i) {
        return new Complex(re[i], im[i]);
    }

    public void set(int i, Complex value) {
        re[i] = value.re();
        im[i] = value.im();
    }

    public ComplexVector slice(int from, int to) {
        return new ComplexVector(Arrays.copyOfRange(re, from, to), Arrays.copyOfRange(im, from, to));
    }

    /** Copies {@code part} in, from index {@code at} on. */
    public void put(int at, ComplexVector part) {
        System.arraycopy(part.re, 0, re, at, part.length());
        System.arraycopy(part.im, 0, im, at, part.length());
    }

    /** Returns the norm of the first {@code count} entries. */
    public double norm(int count) {
        return Math.sqrt(dot(this, 0, count).re());
    }

    /** Returns the sum of conj(this[i]) * other[at + i] over i below {@code count}. */
    public Complex dot(ComplexVector other, int at, int count) {
        double sumRe = 0;
        double sumIm = 0;
        for (int i = 0; i < count; i++) {
            sumRe += re[i] * other.re[at + i] + im[i] * other.im[at + i];
            sumIm += re[i] * other.im[at + i] - im[i] * other.re[at + i];
        }
        return new Complex(sumRe, sumIm);
    }

    /** this[at + i] += factor * other[i], for i below {@code count}. */
    public void add(int at, Complex factor, ComplexVector other, int count) {
        double a = factor.re();
        double b = factor.im();
        for (int i = 0; i < count; i++) {
            re[at + i] += a * other.re[i] - b * other.im[i];
            im[at + i] += a * other.im[i] + b * other.re[i];
        }
    }

    /** Applies I - v v^H to the entries from {@code at} on. */
    public void reflect(int at, ComplexVector v) {
        double[] vRe = v.re;
        double[] vIm = v.im;
        double[] ownRe = re;
        double[] ownIm = im;
        double a = 0;
        double b = 0;
        for (int i = 0; i < vRe.length; i++) {
            a += vRe[i] * ownRe[at + i] + vIm[i] * ownIm[at + i];
            b += vRe[i] * ownIm[at + i] - vIm[i] * ownRe[at + i];
        }
        for (int i = 0; i < vRe.length; i++) {
            ownRe[at + i] -= a * vRe[i] - b * vIm[i];
            ownIm[at + i] -= a * vIm[i] + b * vRe[i];
        }
    }

    public void scale(IntToDoubleFunction factor) {
        for (int i = 0; i < re.length; i++) {
            re[i] *= factor.applyAsDouble(i);
            im[i] *= factor.applyAsDouble(i);
        }
    }

    /**
     * Returns {@code count} combinations of some vectors, whose first {@code length} entries are orthonormal: Gram and
     * Schmidt with pivoting. It uses the vectors up.
     */
    public static List<ComplexVector> orthonormal(List<ComplexVector> vectors, int count, int length) {
        List<ComplexVector> left = new ArrayList<>(vectors);
        List<ComplexVector> basis = new ArrayList<>();
        while (basis.size() < count) {
            ComplexVector next = Collections.max(left, Comparator.comparingDouble(v -> v.norm(length)));
            left.remove(next);
            double size = next.norm(length);
            next.scale(i -> 1 / size);
            left.forEach(v -> v.add(0, next.dot(v, 0, length).times(-1), next, v.length()));
            basis.add(next);
        }
        return basis;
    }
}
