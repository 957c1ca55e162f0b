package dev.eigenloop.synth.internal.report;

import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.synth.internal.plant.notation.ValueParser;
import dev.eigenloop.synth.model.Complex;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Poles in the complex plane, as SVG. Where their sizes span more than two decades, the axes are linear near zero and
 * logarithmic beyond, so that slow and fast poles both show.
 */
public final class PoleMap {
    private static final int MARGIN = 64;

    /** The least room for a number along each axis, in pixels. */
    private static final int X_ROOM = 44;

    private static final int Y_ROOM = 16;

    /** What a point is. Each has its own shape. */
    public enum Kind {
        OPEN_LOOP("M-4-4l8 8m0-8l-8 8"),
        ZERO("M-4-4h8v8h-8z"),
        WANTED("M-7 0a7 7 0 1 0 14 0a7 7 0 1 0-14 0"),
        OBTAINED("M-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0");

        private final String path;

        Kind(String path) {
            this.path = path;
        }
    }

    private final boolean zPlane;
    private final Map<Kind, List<Complex>> points = new TreeMap<>();

    public PoleMap(boolean zPlane) {
        this.zPlane = zPlane;
    }

    public PoleMap with(Kind kind, List<Complex> values) {
        if (!values.isEmpty()) {
            points.put(kind, values);
        }
        return this;
    }

    /** Returns the map in two sizes, of which the style shows one. Scaled down to a phone, the broad one is unreadable. */
    String toSvg() {
        return toSvg("broad", 640, 380) + toSvg("narrow", 360, 320);
    }

    private String toSvg(String style, int width, int height) {
        // This keeps the unit circle round.
        double aspect = (width - 12.0 - MARGIN) / (height - 44 - 38);
        List<Complex> all = points.values().stream().flatMap(List::stream).toList();
        double largest = Math.max(
                zPlane ? 1 : 1e-300,
                all.stream().mapToDouble(Complex::abs).max().orElse(1));
        double smallest = all.stream()
                .mapToDouble(Complex::abs)
                .filter(size -> size > 1e-6 * largest)
                .min()
                .orElse(largest);
        double knee = (!zPlane && largest > 100 * smallest) ? smallest : 1e3 * largest;
        double reach = zPlane
                ? largest
                : Math.max(
                        all.stream()
                                .mapToDouble(pole -> Math.abs(pole.im()))
                                .max()
                                .orElse(0),
                        Math.min(largest / 10, knee));
        Axis x = new Axis(
                zPlane
                        ? -aspect * largest
                        : Math.min(
                                -smallest,
                                all.stream().mapToDouble(Complex::re).min().orElse(0)),
                zPlane
                        ? aspect * largest
                        : Math.max(
                                smallest / 4,
                                all.stream().mapToDouble(Complex::re).max().orElse(0)),
                knee,
                MARGIN,
                width - 12);
        Axis y = new Axis(-reach, reach, knee, height - 44, 38);
        StringBuilder svg = new StringBuilder(tag(
                "<svg class=\"poles %s\" viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"pole map\">",
                style, width, height));
        x.ticks(X_ROOM)
                .forEach(tick -> svg.append(tag(
                        "<path class=\"grid\" d=\"M%.1f 38V%d\"/><text x=\"%1$.1f\" y=\"%d\">%s</text>",
                        x.at(tick), height - 44, height - 28, Text.number(tick, 3))));
        y.ticks(Y_ROOM)
                .forEach(tick -> svg.append(tag(
                        "<path class=\"grid\" d=\"M%d %.1fH%d\"/><text class=\"end\" x=\"%d\" y=\"%2$.1f\" dy=\"4\">%s</text>",
                        MARGIN, y.at(tick), width - 12, MARGIN - 4, Text.number(tick, 3))));
        svg.append(
                zPlane
                        ? tag(
                                "<ellipse class=\"edge\" cx=\"%.1f\" cy=\"%.1f\" rx=\"%.1f\" ry=\"%.1f\"/>",
                                x.at(0), y.at(0), x.at(1) - x.at(0), y.at(0) - y.at(1))
                        : tag("<path class=\"edge\" d=\"M%.1f 38V%d\"/>", x.at(0), height - 44));
        svg.append(tag(
                "<text x=\"%d\" y=\"%d\">%s</text><text transform=\"translate(12 %d) rotate(-90)\">%s</text>",
                width / 2,
                height - 8,
                zPlane ? "real part of z" : "real part of s (1/s)",
                height / 2,
                zPlane ? "imaginary part of z" : "imaginary part of s (rad/s)"));
        int legend = MARGIN + 8;
        for (Map.Entry<Kind, List<Complex>> entry : points.entrySet()) {
            String name = ValueParser.name(entry.getKey());
            String shape = "<path class=\"" + name + "\" d=\"" + entry.getKey().path
                    + "\" transform=\"translate(%.1f %.1f)\"><title>%s</title></path>";
            entry.getValue()
                    .forEach(pole -> svg.append(tag(shape, x.at(pole.re()), y.at(pole.im()), name + " " + pole)));
            svg.append(tag(shape, (double) legend, 16.0, name))
                    .append(tag(
                            "<text class=\"start\" x=\"%d\" y=\"20\">%s</text>", legend + 12, name.replace('-', ' ')));
            legend += 100;
        }
        return svg.append("</svg>\n").toString();
    }

    @SuppressWarnings("AnnotateFormatMethod") // Its annotation would be one more library.
    private static String tag(String format, Object... values) {
        return String.format(Locale.ROOT, format, values);
    }

    /** Maps values from low to high, with a little room, onto pixels. It is linear within the knee. */
    private record Axis(double low, double high, double knee, double from, double to) {
        double at(double value) {
            return from + (to - from) * (0.05 + 0.9 * (stretch(value) - stretch(low)) / (stretch(high) - stretch(low)));
        }

        /** Returns round values that lie at least {@code room} pixels apart, with 0 among them. */
        List<Double> ticks(int room) {
            List<Double> kept = new ArrayList<>();
            for (double tick : roundValues().stream()
                    .sorted(Comparator.comparingDouble(Math::abs))
                    .toList()) {
                if (kept.stream().allMatch(other -> Math.abs(at(tick) - at(other)) >= room)) {
                    kept.add(tick);
                }
            }
            return kept;
        }

        private List<Double> roundValues() {
            double span = Math.max(-low, high);
            if (knee >= span) {
                double decade = Math.pow(10, Math.floor(Math.log10((high - low) / 4)));
                double step = decade * ((high - low) / decade > 20 ? 5 : (high - low) / decade > 8 ? 2 : 1);
                return LongStream.rangeClosed((long) Math.ceil(low / step), (long) Math.floor(high / step))
                        .mapToObj(i -> i * step)
                        .toList();
            }
            return Stream.concat(
                            Stream.of(0.0),
                            IntStream.rangeClosed((int) Math.ceil(Math.log10(knee)), (int) Math.floor(Math.log10(span)))
                                    .boxed()
                                    .flatMap(power -> Stream.of(-Math.pow(10, power), Math.pow(10, power))))
                    .filter(tick -> tick >= low && tick <= high)
                    .toList();
        }

        private double stretch(double value) {
            return Math.copySign(Math.log1p(Math.abs(value) / knee), value);
        }
    }
}
