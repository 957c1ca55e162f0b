package dev.eigenloop.hil.bench;

import dev.eigenloop.runtime.internal.engine.LawImage;
import dev.eigenloop.runtime.internal.engine.Regulator;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.matrix.Matrix;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.ejml.simple.SimpleMatrix;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** One step of the law. Eigenloop's also applies the operating point, the limits and the anti-windup. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 5, time = 250, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 2, time = 250, timeUnit = TimeUnit.MILLISECONDS)
@Fork(1)
public class LawStep {
    @Param("0")
    public int order;

    private final double[] y = {0.1, -0.2, 0.3, 0.4, 0.5};
    private Regulator regulator;
    private SimpleMatrix k;
    private SimpleMatrix h;
    private SimpleMatrix f;
    private SimpleMatrix g;
    private SimpleMatrix z;

    @Setup
    public void load() {
        Controller controller = Laws.ofOrder(order);
        regulator = new Regulator(LawImage.load(controller, 1));
        regulator.start(new double[5]);
        Function<Matrix, SimpleMatrix> simple = a -> new SimpleMatrix(a.rows(), a.columns(), true, a.toArray());
        k = simple.apply(controller.law().k().times(-1));
        h = simple.apply(controller.law().h());
        f = simple.apply(controller.law().f());
        g = simple.apply(controller.law().g());
        z = new SimpleMatrix(order, 1);
    }

    @Benchmark
    public double[] eigenloop() {
        regulator.command(y);
        regulator.advance();
        return regulator.commanded();
    }

    /** With a new matrix for each result, as WPILib does it. */
    @Benchmark
    public SimpleMatrix ejml() {
        SimpleMatrix measured = new SimpleMatrix(5, 1, true, y);
        SimpleMatrix u = k.mult(measured);
        if (order > 0) {
            u = u.minus(h.mult(z));
            z = f.mult(z).plus(g.mult(measured));
        }
        return u;
    }
}
