package dev.eigenloop.synth.internal.numerics.linalg;

import java.util.Random;
import java.util.stream.DoubleStream;

/** Real vectors as plain arrays, for inner loops. */
public final class Vectors {
    private Vectors() {}

    public static double dot(double[] x, double[] y) {
        double sum = 0;
        for (int i = 0; i < x.length; i++) {
            sum += x[i] * y[i];
        }
        return sum;
    }

    public static double norm(double[] x) {
        return Math.sqrt(dot(x, x));
    }

    /** x += factor * y. */
    public static void add(double[] x, double factor, double[] y) {
        for (int i = 0; i < x.length; i++) {
            x[i] += factor * y[i];
        }
    }

    /** Returns x + factor * y. */
    public static double[] sum(double[] x, double factor, double[] y) {
        double[] result = x.clone();
        add(result, factor, y);
        return result;
    }

    public static double[] scaled(double[] x, double factor) {
        double[] result = new double[x.length];
        add(result, factor, x);
        return result;
    }

    public static double[] product(double[][] rows, double[] x) {
        return Rows.dots(rows, x);
    }

    public static double[] gaussian(Random random, int length) {
        return DoubleStream.generate(random::nextGaussian).limit(length).toArray();
    }
}
