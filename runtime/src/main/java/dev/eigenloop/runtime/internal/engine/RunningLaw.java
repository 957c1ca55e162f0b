package dev.eigenloop.runtime.internal.engine;

import dev.eigenloop.runtime.internal.hot.Capacity;
import dev.eigenloop.runtime.internal.hot.HotPath;
import dev.eigenloop.runtime.internal.hot.Words;
import java.util.Arrays;

/** A loaded law with its state: z, the setpoints, v, and what is left of a swap's step. */
@HotPath
public final class RunningLaw {
    final LoadedLaw law = new LoadedLaw();
    /** The command before limits, in absolute units. */
    final double[] wanted = new double[Capacity.ACTUATORS];

    private final double[] setpoint = new double[Capacity.SETPOINTS];
    private final double[] direct = new double[Capacity.ACTUATORS];
    private final double[] z = new double[Capacity.STATES];
    /** The offset in v is fadeStep * fadeSamples, and so falls linearly to zero. */
    private final double[] fadeStep = new double[Capacity.ACTUATORS];

    private long fadeSamples;

    // Deviations from the operating point, and scratch space.
    private final double[] y = new double[Capacity.MEASUREMENTS];
    private final double[] r = new double[Capacity.SETPOINTS];
    private final double[] v = new double[Capacity.ACTUATORS];
    private final double[] excess = new double[Capacity.ACTUATORS];
    private final double[] next = new double[Capacity.STATES + Capacity.ACTUATORS];
    private final double[] effect = new double[Capacity.STATES];

    public LoadedLaw law() {
        return law;
    }

    /** Returns the setpoints in absolute units. The caller must not change them. */
    public double[] setpoints() {
        return setpoint;
    }

    /** Returns the part of v that is set directly. The caller must not change it. */
    public double[] direct() {
        return direct;
    }

    Admission load(Words image) {
        Admission admission = law.load(image);
        System.arraycopy(law.setpoints.centre, 0, setpoint, 0, setpoint.length);
        Arrays.fill(direct, 0);
        return admission;
    }

    void setSetpoint(long key, double value) {
        int index = law.setpoints.indexOf(key);
        if (index >= 0) {
            setpoint[index] = value;
        }
    }

    /** Returns the index of a setpoint that {@code other} would lose or put past its limits, or -1. */
    int setpointLostIn(RunningLaw other) {
        for (int i = 0; i < law.setpoints.count; i++) {
            int there = other.law.setpoints.indexOf(law.setpoints.key[i]);
            if (there < 0 ? setpoint[i] != law.setpoints.centre[i] : !other.law.setpoints.admits(there, setpoint[i])) {
                return i;
            }
        }
        return -1;
    }

    void copyTargets(RunningLaw from) {
        for (int i = 0; i < from.law.setpoints.count; i++) {
            setSetpoint(from.law.setpoints.key[i], from.setpoint[i]);
        }
        System.arraycopy(from.direct, 0, direct, 0, direct.length);
    }

    /** Zeroes z, except that predictor states take the real past commands. */
    void restart(double[] history) {
        int inputs = law.actuators.count;
        for (int i = 0; i < law.order; i++) {
            int past = (int) law.role[i];
            z[i] = past < 0 ? 0 : history[past] - law.actuators.centre[past % inputs];
        }
        fadeSamples = 0;
    }

    /** Chooses z to rest at the present signals and continue the last command, and fades out what step is left. */
    void takeOver(double[] measured, double[] history, long fade) {
        int inputs = law.actuators.count;
        restart(history);
        output(measured);
        computeNext(history);
        for (int i = 0; i < law.order; i++) {
            next[i] -= z[i];
        }
        for (int i = 0; i < inputs; i++) {
            next[law.order + i] = wanted[i] - history[i];
        }
        law.transfer.addProduct(1, next, z);
        output(measured);
        for (int i = 0; fade > 0 && i < inputs; i++) {
            fadeStep[i] = (history[i] - wanted[i]) / fade;
        }
        fadeSamples = fade;
    }

    /** wanted = u0 + v - K (y - y0) - H z */
    void output(double[] measured) {
        for (int i = 0; i < law.measurements.count; i++) {
            y[i] = measured[i] - law.measurements.centre[i];
        }
        for (int i = 0; i < law.setpoints.count; i++) {
            r[i] = setpoint[i] - law.setpoints.centre[i];
        }
        int inputs = law.actuators.count;
        for (int i = 0; i < inputs; i++) {
            v[i] = fadeSamples > 0 ? direct[i] + fadeStep[i] * fadeSamples : direct[i];
        }
        law.n.addProduct(1, r, v);
        System.arraycopy(v, 0, wanted, 0, inputs);
        law.k.addProduct(-1, y, wanted);
        law.h.addProduct(-1, z, wanted);
        for (int i = 0; i < inputs; i++) {
            wanted[i] += law.actuators.centre[i];
        }
    }

    /** Moves z on by one sample, given the command that went out after {@link #output}. */
    void advance(double[] sent, boolean holdIntegrators) {
        computeNext(sent);
        for (int i = 0; i < law.order; i++) {
            if (!holdIntegrators || law.role[i] != LoadedLaw.INTEGRATOR) {
                z[i] = next[i];
            }
        }
        if (fadeSamples > 0) {
            fadeSamples--;
        }
    }

    /**
     * Makes z what it would be had the law known, {@code age} samples ago, that the applied command would differ by
     * {@code error} from the one sent: z += (F + LH)^(age - 1) L error.
     */
    void amend(double[] error, int age, boolean holdIntegrators) {
        Arrays.fill(effect, 0);
        law.l.addProduct(1, error, effect);
        for (int step = 1; step < age; step++) {
            Arrays.fill(excess, 0);
            Arrays.fill(next, 0);
            law.h.addProduct(1, effect, excess);
            law.f.addProduct(1, effect, next);
            law.l.addProduct(1, excess, next);
            System.arraycopy(next, 0, effect, 0, law.order);
        }
        for (int i = 0; i < law.order; i++) {
            if (!holdIntegrators || law.role[i] != LoadedLaw.INTEGRATOR) {
                z[i] += effect[i];
            }
        }
    }

    void saveState(Words out) {
        out.putDoubles(z, law.order);
        out.putDoubles(fadeStep, law.actuators.count);
        out.putDouble((double) fadeSamples);
    }

    void restoreState(Words in) {
        in.takeDoubles(z, law.order);
        in.takeDoubles(fadeStep, law.actuators.count);
        fadeSamples = (long) in.takeDouble();
    }

    /** next = F z + G y + E r + M v + L (sent - wanted) */
    private void computeNext(double[] sent) {
        for (int i = 0; i < law.actuators.count; i++) {
            excess[i] = sent[i] - wanted[i];
        }
        for (int i = 0; i < law.order; i++) {
            next[i] = 0;
        }
        law.f.addProduct(1, z, next);
        law.g.addProduct(1, y, next);
        law.e.addProduct(1, r, next);
        law.m.addProduct(1, v, next);
        law.l.addProduct(1, excess, next);
    }
}
