package dev.eigenloop.runtime.internal.engine;

import dev.eigenloop.runtime.internal.hot.WordBuffer;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Law;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.matrix.Matrix;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** A short name for a law's numbers. It covers the terms, the timing and the operating point, and no name or limit. */
public final class Fingerprint {
    private Fingerprint() {}

    /** Returns eight hexadecimal digits. */
    public static String of(Controller controller) {
        return HexFormat.of().toHexDigits(bits(controller));
    }

    static int bits(Controller controller) {
        Law law = controller.law();
        List<double[]> parts = new ArrayList<>();
        for (Matrix term : List.of(law.k(), law.h(), law.f(), law.g(), law.e(), law.m(), law.l(), law.n())) {
            parts.add(term.toArray());
        }
        controller.timing().ifPresent(timing -> parts.add(new double[] {timing.period(), timing.delay()}));
        for (List<Signal> signals :
                List.of(controller.measurements(), controller.actuators(), controller.setpoints())) {
            double[] point = new double[signals.size()];
            for (int i = 0; i < point.length; i++) {
                point[i] = signals.get(i).operatingPoint();
            }
            parts.add(point);
        }
        long hash = 0;
        for (double[] part : parts) {
            hash = WordBuffer.mix(hash, part.length);
            for (double value : part) {
                // Adding 0 turns -0.0 into 0.0.
                hash = WordBuffer.mix(hash, Double.doubleToLongBits(value + 0.0));
            }
        }
        return (int) (WordBuffer.mix(hash, 0) >>> 32);
    }
}
