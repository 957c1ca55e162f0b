package dev.eigenloop.synth.internal.analysis.simulation;

import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.synth.internal.numerics.system.DeadTime;
import dev.eigenloop.synth.model.Plant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * A plant behind its dead times, in continuous time: each change of an input waits in a queue, and the plant is moved from one
 * arrival to the next. It shares nothing with the sampling that designs use.
 *
 * <p>A late output is read from a copy of the plant that runs that much behind. Each copy is put back on the first one's
 * path after every step, since an unstable plant would part them through rounding alone. Before the start the plant rests at its first
 * state, with the inputs that it is first shown.
 */
public final class DelayedPlant implements PlantDynamics {
    /** A change that is due within this share of the dead time is due now. A board's period is rounded to nanoseconds. */
    private static final double COINCIDENT = 1e-6;

    private final Plant plant;
    private final double slack;

    /** By how far they run behind. */
    private final Map<Double, Copy> copies = new TreeMap<>();

    private double[] sent = new double[0];

    private DelayedPlant(Plant plant, Supplier<Undelayed> undelayed) {
        this.plant = plant;
        slack = plant.dt().isPresent() ? plant.dt().getAsDouble() / 4 : COINCIDENT * DeadTime.longest(plant);
        Stream.concat(plant.states().stream(), plant.outputs().stream())
                .forEach(
                        signal -> copies.computeIfAbsent(plant.delayOf(signal), lag -> new Copy(undelayed.get(), lag)));
    }

    /** Returns the plant with its dead times, if it has any. Each call of {@code undelayed} must give a new one. */
    public static PlantDynamics of(Plant plant, Supplier<Undelayed> undelayed) {
        return plant.delays().isEmpty() ? undelayed.get() : new DelayedPlant(plant, undelayed);
    }

    /** A state is as late as the output of its name. */
    @Override
    public double[] states() {
        return read(plant.states(), copy -> copy.dynamics.states());
    }

    @Override
    public double[] states(double[] inputs) {
        return read(plant.states(), copy -> copy.dynamics.states(sent.length == 0 ? inputs : copy.seen(inputs)));
    }

    @Override
    public double[] outputs(double[] inputs) {
        begin(inputs);
        return read(plant.outputs(), copy -> copy.dynamics.outputs(copy.seen(inputs)));
    }

    @Override
    public void advance(double[] inputs, double seconds) {
        begin(inputs);
        for (Copy copy : copies.values()) {
            for (int j = 0; j < inputs.length; j++) {
                if (inputs[j] != sent[j]) {
                    copy.send(j, inputs[j]);
                }
            }
            copy.advance(seconds);
        }
        sent = inputs.clone();
        Copy first = copies.values().iterator().next();
        double[] memory = first.dynamics.memory();
        copies.values().stream()
                .skip(1)
                .forEach(copy -> copy.after(copy.lag - first.lag, () -> copy.dynamics.recall(memory)));
    }

    @Override
    public void setParameters(Map<String, Double> parameters) {
        copies.values().forEach(copy -> copy.after(copy.lag, () -> copy.dynamics.setParameters(parameters)));
    }

    private void begin(double[] inputs) {
        if (sent.length == 0) {
            sent = inputs.clone();
            copies.values().forEach(copy -> System.arraycopy(inputs, 0, copy.acting, 0, inputs.length));
        }
    }

    private double[] read(List<Signal> signals, Function<Copy, double[]> reading) {
        double[] values = new double[signals.size()];
        for (Copy copy : copies.values()) {
            double[] own = reading.apply(copy);
            Arrays.setAll(values, i -> plant.delayOf(signals.get(i)) == copy.lag ? own[i] : values[i]);
        }
        return values;
    }

    private static final class Change {
        final Runnable effect;

        /** Counts down, so that rounding does not grow with the length of a run. */
        double wait;

        Change(double wait, Runnable effect) {
            this.wait = wait;
            this.effect = effect;
        }
    }

    private final class Copy {
        final Undelayed dynamics;
        final double lag;
        final double[] acting = new double[plant.inputs().size()];

        /** The soonest first, and among equals the oldest. */
        private final List<Change> pending = new ArrayList<>();

        private boolean started;

        Copy(Undelayed dynamics, double lag) {
            this.dynamics = dynamics;
            this.lag = lag;
            after(lag, () -> started = true);
        }

        void send(int input, double value) {
            after(lagOf(input), () -> acting[input] = value);
        }

        void after(double seconds, Runnable effect) {
            int place = pending.size();
            while (place > 0 && pending.get(place - 1).wait > seconds) {
                place--;
            }
            pending.add(place, new Change(seconds, effect));
        }

        double[] seen(double[] inputs) {
            double[] seen = new double[acting.length];
            Arrays.setAll(seen, j -> lagOf(j) == 0 ? inputs[j] : acting[j]);
            return seen;
        }

        void advance(double seconds) {
            double done = 0;
            applyDue(done);
            while (done < seconds) {
                double until =
                        pending.isEmpty() || pending.get(0).wait > seconds - slack ? seconds : pending.get(0).wait;
                if (started) {
                    dynamics.advance(acting.clone(), until - done);
                }
                done = until;
                applyDue(done);
            }
            pending.forEach(change -> change.wait -= seconds);
        }

        private void applyDue(double now) {
            while (!pending.isEmpty() && pending.get(0).wait <= now + slack) {
                pending.remove(0).effect.run();
            }
        }

        private double lagOf(int input) {
            return lag + plant.delayOf(plant.inputs().get(input));
        }
    }
}
