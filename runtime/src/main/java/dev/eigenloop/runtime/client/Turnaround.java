package dev.eigenloop.runtime.client;

import dev.eigenloop.runtime.internal.mapped.StatusBlock;
import dev.eigenloop.runtime.internal.text.Text;

/** Seconds from a sample's arrival to its command's departure, while armed. Percentiles are up to 6% high. */
public record Turnaround(double median, double p99, double p999, double max) {
    static Turnaround of(StatusBlock status) {
        return new Turnaround(
                percentile(status, 0.5),
                percentile(status, 0.99),
                percentile(status, 0.999),
                status.slowestNanos / 1e9);
    }

    private static double percentile(StatusBlock status, double share) {
        long samples = 0;
        for (long count : status.turnarounds) {
            samples += count;
        }
        double rank = share * samples;
        int bucket = 0;
        for (long below = status.turnarounds[0]; (double) below < rank; ) {
            below += status.turnarounds[++bucket];
        }
        return Math.min(status.slowestNanos, StatusBlock.bucketEnd(bucket)) / 1e9;
    }

    @Override
    public String toString() {
        return "median " + Text.duration(median) + ", 99% " + Text.duration(p99) + ", 99.9% " + Text.duration(p999)
                + ", longest " + Text.duration(max);
    }
}
