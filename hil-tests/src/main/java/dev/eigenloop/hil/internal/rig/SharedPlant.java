package dev.eigenloop.hil.internal.rig;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.internal.rig.RigSignals;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.analysis.loop.MeasuredPlant;
import dev.eigenloop.synth.internal.analysis.simulation.DelayedPlant;
import dev.eigenloop.synth.internal.analysis.simulation.DescriptorDynamics;
import dev.eigenloop.synth.internal.analysis.simulation.Draw;
import dev.eigenloop.synth.internal.analysis.simulation.DriverDeadZones;
import dev.eigenloop.synth.internal.analysis.simulation.NonlinearPlant;
import dev.eigenloop.synth.internal.analysis.simulation.PlantDynamics;
import dev.eigenloop.synth.internal.analysis.simulation.SignalNoise;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.linalg.Vectors;
import dev.eigenloop.synth.internal.plant.equations.ParameterValues;
import dev.eigenloop.synth.model.Plant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;

/** The plant that one or more boards are wired to. The first board's periods measure its time; the others tick in between. */
public final class SharedPlant {
    /** Added to each input on its way into the plant. */
    public final double[] load;

    /** Readings that replace the true ones, by sensor. */
    public final Map<Integer, Double> falseReadings = new HashMap<>();

    final MeasuredPlant measuredPlant;
    final double[] inputs;

    private final PlantDynamics plant;
    private final SignalNoise noise;
    private final DriverDeadZones drivers;
    private final InertialTerms inertialTerms;
    private Draw draw;
    private final List<Follower> followers = new ArrayList<>();
    private long nanos;

    /** {@code x0} is a deviation from the operating point, or empty. {@code rig} has the channels of real firmware. */
    public SharedPlant(MeasuredPlant nominal, double[] x0, Optional<RigSignals> rig, Draw draw) {
        measuredPlant = draw.model(nominal);
        Plant model = measuredPlant.plant();
        if (x0.length != 0 && x0.length != model.states().size()) {
            throw new BadInputException("x0 has " + Text.count(x0.length, "number") + ", but the plant has "
                    + Text.count(model.states().size(), "state"));
        }
        this.draw = draw;
        Map<String, Double> parameters = draw.parameters(model);
        plant = DelayedPlant.of(
                model,
                () -> model.equations().isPresent()
                        ? new NonlinearPlant(model, parameters, x0)
                        : model.e().isPresent()
                                ? new DescriptorDynamics(
                                        model,
                                        Matrix.column(
                                                Arrays.copyOf(x0, model.states().size())))
                                : new SimulatedPlant(model, x0));
        noise = new SignalNoise(measuredPlant, rig, draw);
        inertialTerms = new InertialTerms(model, parameters);
        drivers = new DriverDeadZones(model, rig);
        load = new double[measuredPlant.plant().inputs().size()];
        inputs = measuredPlant.plant().inputs().stream()
                .mapToDouble(Signal::safe)
                .toArray();
    }

    /**
     * Adds a board with a clock of its own.
     *
     * @param tick runs one of its ticks, and returns its nominal period in nanoseconds
     * @param offset its first tick, in seconds
     * @param skew how much faster its clock runs, as a share
     */
    public void follow(LongSupplier tick, double offset, double skew) {
        if (measuredPlant.plant().dt().isPresent() && (offset != 0 || skew != 0)) {
            throw new BadInputException(
                    "a plant with dt moves only at its own ticks, so its stations cannot have other clocks");
        }
        followers.add(new Follower(tick, Math.round(offset * 1e9), skew));
    }

    /** Returns every sensor and actuator, as one station. */
    public Controller.Part allChannels() {
        return new Controller.Part(
                Dense.range(0, measuredPlant.measurements().size()), Dense.range(0, load.length), List.of(), List.of());
    }

    /** Refuses a controller with other numbers of signals. */
    public void requireFit(Controller controller) {
        measuredPlant.requireFit(controller.law());
    }

    /** Returns what the sensors would report now. */
    public double[] readings() {
        double[] readings = noise.sensed(measuredPlant.measurementsOf(states(), outputs()));
        falseReadings.forEach((sensor, value) -> readings[sensor] = value);
        return readings;
    }

    /** Gives some parameters other nominal values from now on. Each keeps its place in its spread. */
    public void setParameters(Map<String, Double> values) {
        draw = draw.changing(values);
        plant.setParameters(draw.parameters(measuredPlant.plant()));
        inertialTerms.setParameters(draw.parameters(measuredPlant.plant()));
    }

    /** Returns the linear model for the parameters that the plant has now. */
    public MeasuredPlant model() {
        Plant nominal = measuredPlant.plant();
        return nominal.equations().isEmpty()
                ? draw.model(measuredPlant)
                : new MeasuredPlant(
                        ParameterValues.apply(nominal, draw.parameters(nominal)), measuredPlant.measuredStates());
    }

    /** Returns what an input gets for a board's output. */
    public double applied(int input, double output) {
        return noise.applied(input, output);
    }

    void nextSample() {
        noise.nextSample();
    }

    double[] inertialMotion() {
        return inertialTerms.values(this::states, this::withLoad);
    }

    long nanos() {
        return nanos;
    }

    double[] states() {
        return plant.states(withLoad());
    }

    double[] outputs() {
        return plant.outputs(withLoad());
    }

    /** Lets time pass. */
    void run(long duration) {
        long end = nanos + duration;
        while (nanos < end) {
            for (Follower follower : followers) {
                follower.due += follower.due <= nanos ? Math.round(follower.tick.getAsLong() / (1 + follower.skew)) : 0;
            }
            long until = followers.stream().mapToLong(follower -> follower.due).reduce(end, Math::min);
            plant.advance(withLoad(), (until - nanos) / 1e9);
            nanos = until;
        }
    }

    private double[] withLoad() {
        return Vectors.sum(drivers.effect(inputs), 1, load);
    }

    private static final class Follower {
        final LongSupplier tick;
        final double skew;
        long due;

        Follower(LongSupplier tick, long due, double skew) {
            this.tick = tick;
            this.due = due;
            this.skew = skew;
        }
    }
}
