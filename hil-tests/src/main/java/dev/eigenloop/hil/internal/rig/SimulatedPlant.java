package dev.eigenloop.hil.internal.rig;

import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.analysis.simulation.PlantDynamics;
import dev.eigenloop.synth.model.Plant;
import java.util.Arrays;
import java.util.List;

/**
 * A linear plant's state, in the plant's absolute units outside and in deviations inside.
 *
 * <p>It integrates the differential equation by Taylor's method in short steps, and shares no code with the sampling
 * that designs use, so that it can catch a wrong design.
 */
public final class SimulatedPlant implements PlantDynamics.Undelayed {
    /** With |A h| at most 1/2, the 20th term is below the rounding of a double. */
    private static final int TERMS = 20;

    private final Plant plant;
    private final double[][] a;
    /** The norm of A^16, to the power 1/16: how fast the state can change, whatever its units. */
    private final double speed;

    private double[] x;

    /** Starts at the deviation {@code x0}; an empty one means the operating point. */
    public SimulatedPlant(Plant plant, double[] x0) {
        int n = plant.a().rows();

        this.plant = plant;
        a = plant.a().toRows();
        x = Arrays.copyOf(x0, n);
        double norm = plant.a().norm();
        Matrix power = plant.a().times(norm > 0 ? 1 / norm : 0);
        for (int i = 0; i < 4; i++) {
            power = power.times(power);
        }
        speed = norm * Math.pow(power.norm(), 1 / 16.0);
    }

    @Override
    public double[] states() {
        return offset(x, plant.states(), 1);
    }

    /** Returns y = C x + D u. */
    @Override
    public double[] outputs(double[] inputs) {
        Matrix y = plant.c().times(Matrix.column(x)).plus(plant.d().times(deviation(inputs)));
        return offset(y.toArray(), plant.outputs(), 1);
    }

    /** Moves on by one period with the inputs held. */
    @Override
    public void advance(double[] inputs, double period) {
        double[] drive = plant.b().times(deviation(inputs)).toArray();
        if (plant.dt().isPresent()) {
            x = product(x, drive, 1);
            return;
        }
        long steps = Math.max(1, (long) Math.ceil(2 * speed * period));
        double h = period / steps;
        double[] none = new double[x.length];
        for (long step = 0; step < steps; step++) {
            double[] term = x.clone();
            for (int k = 1; k <= TERMS; k++) {
                term = product(term, k == 1 ? drive : none, h / k);
                for (int i = 0; i < x.length; i++) {
                    x[i] += term[i];
                }
            }
        }
    }

    @Override
    public double[] memory() {
        return x.clone();
    }

    @Override
    public void recall(double[] memory) {
        x = memory.clone();
    }

    /** Returns factor * (A v + added). */
    private double[] product(double[] v, double[] added, double factor) {
        double[] result = new double[v.length];
        for (int i = 0; i < v.length; i++) {
            double sum = added[i];
            for (int j = 0; j < v.length; j++) {
                sum += a[i][j] * v[j];
            }
            result[i] = factor * sum;
        }
        return result;
    }

    private Matrix deviation(double[] inputs) {
        return Matrix.column(offset(inputs, plant.inputs(), -1));
    }

    private static double[] offset(double[] values, List<Signal> signals, double sign) {
        double[] shifted = new double[values.length];
        Arrays.setAll(shifted, i -> values[i] + sign * signals.get(i).operatingPoint());
        return shifted;
    }
}
