package dev.eigenloop.hil.bench;

import dev.eigenloop.runtime.file.ControllerFile;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Law;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.law.Timing;
import dev.eigenloop.runtime.matrix.Matrix;
import java.nio.file.Path;
import java.util.List;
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

    /** The same gains, with a ramped setpoint, and with limits and a wrap on every signal that can have them. */
    private static Controller withEveryFeature(Controller plain) {
        Law law = plain.law();
        double none = Double.POSITIVE_INFINITY;
        Matrix e = Matrix.build(law.order(), 1, (i, j) -> 0.01);
        Matrix n = Matrix.build(5, 1, (i, j) -> 0.01);
        return new Controller(
                plain.name(),
                new Law(law.k(), law.h(), law.f(), law.g(), e, law.m(), law.l(), n, List.of()),
                plain.timing(),
                plain.measurements().stream()
                        .map(y -> new Signal(y.name(), "", 0, -4, 4, none, 0, 600, 10, none, none))
                        .toList(),
                plain.actuators().stream()
                        .map(u -> new Signal(u.name(), "", 0, -1, 1, 1000, 0, none, none, none, none))
                        .toList(),
                List.of(Signal.named("r1").withRamp(0.01, 0.01)),
                Controller.NO_ORIGIN);
    }

    /** Takes an order and two files to write: the plain controller's, and that with every feature. */
    public static void main(String[] arguments) {
        Controller plain = ofOrder(Integer.parseInt(arguments[0]));
        ControllerFile.write(plain, Path.of(arguments[1]));
        ControllerFile.write(withEveryFeature(plain), Path.of(arguments[2]));
    }
}
