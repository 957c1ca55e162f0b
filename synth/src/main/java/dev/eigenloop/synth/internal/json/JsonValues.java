package dev.eigenloop.synth.internal.json;

import dev.eigenloop.runtime.internal.document.Node;
import dev.eigenloop.synth.model.Complex;
import java.util.List;

/** Small values in their JSON form. */
public final class JsonValues {
    private JsonValues() {}

    public static List<Double> complex(Complex value) {
        return List.of(value.re(), value.im());
    }

    public static List<List<Double>> complex(List<Complex> values) {
        return values.stream().map(JsonValues::complex).toList();
    }

    /** Indices start at 1 in files, and at 0 in code. */
    public static List<Integer> fromOne(List<Integer> indices) {
        return indices.stream().map(i -> i + 1).toList();
    }

    public static List<Integer> indices(Node list) {
        return list.list().stream().map(node -> node.integer() - 1).toList();
    }
}
