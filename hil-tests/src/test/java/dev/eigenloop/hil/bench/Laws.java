package dev.eigenloop.hil.bench;

import dev.eigenloop.runtime.file.ControllerFile;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Law;
import dev.eigenloop.runtime.law.Timing;
import dev.eigenloop.runtime.matrix.Matrix;
import java.nio.file.Path;
import java.util.Random;

/** The laws that the benchmarks run: five sensors, five actuators, and small seeded gains. */
public final class Laws {
    private Laws() {}

    static Controller ofOrder(int order) {
        Random random = new Random(order);
        Matrix.Entries small = (i, j) -> 0.01 * random.nextDouble();
        return Controller.of(
                "bench",
                Law.ofCompensator(
                        Matrix.build(5, 5, small),
                        Matrix.build(5, order, small),
                        Matrix.build(order, order, small),
                        Matrix.build(order, 5, small)),
                new Timing(1e-3, 1));
    }

    /** Takes an order and a file to write. */
    public static void main(String[] arguments) {
        ControllerFile.write(ofOrder(Integer.parseInt(arguments[0])), Path.of(arguments[1]));
    }
}
