package dev.eigenloop.hil.internal.emulator;

import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;

/** The recent past of some values, with straight lines between the instants that are known. */
final class History {
    private static final double KEPT_SECONDS = 0.05;

    private final NavigableMap<Double, double[]> points = new TreeMap<>();

    History(int values) {
        points.put(Double.NEGATIVE_INFINITY, new double[values]);
    }

    /** The first point holds for all time before it. */
    void add(double seconds, double[] values) {
        points.remove(Double.NEGATIVE_INFINITY);
        points.put(seconds, values);
        Double lower = points.lowerKey(seconds);
        Double oldest = lower == null ? null : points.floorKey(lower - KEPT_SECONDS);
        if (oldest != null) {
            points.headMap(oldest).clear();
        }
    }

    double[] at(double seconds) {
        Map.Entry<Double, double[]> before = points.floorEntry(seconds);
        Map.Entry<Double, double[]> after = points.higherEntry(seconds);
        if (before == null || after == null) {
            return Objects.requireNonNull(before == null ? after : before).getValue();
        }
        double share = (seconds - before.getKey()) / (after.getKey() - before.getKey());
        double[] values = new double[after.getValue().length];
        Arrays.setAll(values, i -> before.getValue()[i] + share * (after.getValue()[i] - before.getValue()[i]));
        return values;
    }
}
