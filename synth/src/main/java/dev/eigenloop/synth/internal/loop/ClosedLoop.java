package dev.eigenloop.synth.internal.loop;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Law;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.linalg.Dense;
import dev.eigenloop.synth.internal.linalg.Lapack;
import dev.eigenloop.synth.internal.system.FrequencyResponse;
import dev.eigenloop.synth.internal.system.StateSpace;
import dev.eigenloop.synth.internal.system.TimeBase;
import dev.eigenloop.synth.model.Complex;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * A plant and a law as they act on the wire. The states are the plant's, the commands under way, and the law's.
 *
 * <p>A command takes effect {@code delay} periods after its sample, and a sample sees the input that is held when it is
 * taken. So with no delay, y = C x + D u sees the previous command, and there is never an algebraic loop.
 */
public final class ClosedLoop {
    private final StateSpace noiseToCommand;
    private final List<Complex> poles;
    private final double rounding;

    /** Closes the loop around {@code plant}, whose outputs must be the law's measurements. */
    public ClosedLoop(StateSpace plant, Law law, int delay) {
        if (plant.outputs() != law.k().columns() || plant.inputs() != law.k().rows()) {
            throw new BadInputException("the plant has " + Text.count(plant.outputs(), "measurement") + " and "
                    + Text.count(plant.inputs(), "input") + ", but the controller has "
                    + law.k().columns() + " and " + law.k().rows());
        }
        StateSpace held = withHeldCommands(plant, delay);
        noiseToCommand = separatePredictor(close(held, law), law, plant.states(), held.states());
        int size = noiseToCommand.states();
        Matrix a = noiseToCommand.a();
        poles = Lapack.eigenvalues(a).stream().sorted(time().slowestFirst()).toList();
        rounding = 10
                * size
                * Dense.EPS
                * poles.stream().mapToDouble(Complex::abs).max().orElse(0);
    }

    public TimeBase time() {
        return noiseToCommand.time();
    }

    /** Returns every pole, slowest first. */
    public List<Complex> poles() {
        return poles;
    }

    /** Tells whether a pole decays, by more than rounding could account for. */
    public boolean decays(Complex pole) {
        return time().growth(pole) < -rounding;
    }

    public boolean grows(Complex pole) {
        return time().growth(pole) > rounding;
    }

    public boolean isStable() {
        return decays(poles.get(0));
    }

    /** Returns the peak gain from sensor noise to u, which is infinite unless the loop is stable. */
    public double noiseGain() {
        return isStable() ? new FrequencyResponse(noiseToCommand).peakGain(poles) : Double.POSITIVE_INFINITY;
    }

    /** Appends the states w_1 .. w_d, where w_j is the command of j samples ago. */
    static StateSpace withHeldCommands(StateSpace plant, int delay) {
        int stages = plant.time().isSampled() && plant.d().norm() > 0 ? Math.max(1, delay) : delay;
        if (stages == 0) {
            return plant;
        }
        int n = plant.states();
        int m = plant.inputs();
        int size = n + stages * m;
        double perSecond = 1 / plant.time().period();
        Matrix a = Matrix.build(
                        size, size, (i, j) -> i < n || j < n ? 0 : i == j ? -perSecond : i == j + m ? perSecond : 0)
                .withBlock(0, 0, plant.a());
        Matrix b = Matrix.zeros(size, m).withBlock(n, 0, Matrix.identity(m).times(perSecond));
        return new StateSpace(
                delay == 0 ? a : a.withBlock(0, size - m, plant.b()),
                delay == 0 ? b.withBlock(0, 0, plant.b()) : b,
                Matrix.zeros(plant.outputs(), size).withBlock(0, 0, plant.c()).withBlock(0, size - m, plant.d()),
                Matrix.zeros(plant.outputs(), m),
                plant.time());
    }

    /** Returns the system from noise on y to u. Only a continuous plant can still have D here. */
    private static StateSpace close(StateSpace plant, Law law) {
        TimeBase time = plant.time();
        int order = law.order();
        Matrix g = time.inputToRate(law.g());
        // (I + K D) u = -K C x - H z - K noise
        Matrix gains = Dense.solve(
                Dense.shifted(law.k().times(plant.d()), 1),
                law.k().times(plant.c()).beside(law.h()).beside(law.k()).times(-1),
                "I + K D is singular, so the loop has no solution");
        int size = plant.states() + order;
        Matrix fromState = gains.block(0, 0, plant.inputs(), size);
        Matrix fromNoise = gains.block(0, size, plant.inputs(), plant.outputs());
        Matrix open = plant.a()
                .beside(Matrix.zeros(plant.states(), order))
                .above(g.times(plant.c()).beside(time.dynamicsToRate(law.f())));
        Matrix drive = plant.b().above(g.times(plant.d()));
        return new StateSpace(
                open.plus(drive.times(fromState)),
                Matrix.zeros(plant.states(), plant.outputs()).above(g).plus(drive.times(fromNoise)),
                fromState,
                fromNoise,
                time);
    }

    /**
     * Replaces each predictor state by its difference from the command that it copies. That is a similarity, so it
     * assumes nothing; but where the law is as it says, the differences have poles at exactly z = 0 and split off,
     * instead of doubling the length of the Jordan chains there.
     */
    private static StateSpace separatePredictor(StateSpace loop, Law law, int plantStates, int lawStart) {
        double[][] a = loop.a().toRows();
        double[][] b = loop.b().toRows();
        double[][] c = loop.c().toRows();
        for (Law.PastCommand past : law.predictor()) {
            int copy = lawStart + past.state();
            int original = plantStates + (past.age() - 1) * law.k().rows() + past.actuator();
            if (original < lawStart) {
                Arrays.setAll(a[copy], j -> difference(a[copy][j], a[original][j]));
                Arrays.setAll(b[copy], j -> difference(b[copy][j], b[original][j]));
                Stream.concat(Stream.of(a), Stream.of(c)).forEach(row -> row[original] += row[copy]);
            }
        }
        return new StateSpace(Matrix.of(a), Matrix.of(b), Matrix.of(c), loop.d(), loop.time());
    }

    /** The same product, rounded in two orders, cancels to exactly zero. */
    private static double difference(double x, double y) {
        return Math.abs(x - y) <= 4 * Dense.EPS * Math.abs(x) ? 0 : x - y;
    }
}
