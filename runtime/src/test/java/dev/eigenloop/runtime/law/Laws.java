package dev.eigenloop.runtime.law;

import dev.eigenloop.runtime.matrix.Matrix;
import java.util.List;
import java.util.Random;

/** Seeded random laws for tests. */
public final class Laws {
    private Laws() {}

    public static Matrix gaussian(Random random, int rows, int columns, double size) {
        return Matrix.build(rows, columns, (i, j) -> size * random.nextGaussian());
    }

    /** Returns a law with every term, small enough that F and F + LH are stable. */
    public static Law random(Random random, int order, int measurements, int actuators, int setpoints) {
        double small = 0.2 / Math.sqrt(Math.max(1, order));
        return new Law(
                gaussian(random, actuators, measurements, 1),
                gaussian(random, actuators, order, 0.5),
                gaussian(random, order, order, small),
                gaussian(random, order, measurements, 1),
                gaussian(random, order, setpoints, 1),
                gaussian(random, order, actuators, 1),
                gaussian(random, order, actuators, small / actuators),
                gaussian(random, actuators, setpoints, 1),
                List.of());
    }

    public static Controller withSignals(Controller c, List<Signal> measurements, List<Signal> actuators) {
        return new Controller(c.name(), c.law(), c.timing(), measurements, actuators, c.setpoints(), c.origin());
    }
}
