package dev.eigenloop.runtime.file;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.internal.document.JsonReader;
import dev.eigenloop.runtime.internal.document.JsonWriter;
import dev.eigenloop.runtime.internal.document.Node;
import dev.eigenloop.runtime.internal.document.TextFiles;
import dev.eigenloop.runtime.internal.signal.SignalJson;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Law;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.law.Timing;
import dev.eigenloop.runtime.matrix.Matrix;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Reads and writes the controller file: versioned JSON in which every number round-trips exactly. */
public final class ControllerFile {
    private static final String FORMAT = "eigenloop-controller";
    private static final int VERSION = 1;
    private static final List<String> KEYS = List.of(
            "format",
            "version",
            "name",
            "timing",
            "measurements",
            "actuators",
            "setpoints",
            "stations",
            "law",
            "origin");

    private static final List<String> PART_KEYS = List.of("measurements", "actuators", "setpoints", "states");

    private ControllerFile() {}

    /**
     * Reads a controller.
     *
     * @throws BadInputException with the file and line of whatever is wrong
     */
    public static Controller read(Path file) {
        return parse(TextFiles.read(file), file.toString());
    }

    /** Writes a controller atomically: a crash leaves the old file or the new one. */
    public static void write(Controller controller, Path file) {
        TextFiles.writeAtomically(file, format(controller));
    }

    /** Parses the text of a controller file; messages call it {@code source}. */
    public static Controller parse(String json, String source) {
        Node root = JsonReader.parse(json, source, Set.of("origin"));
        if (!root.isTable() || !root.textOr("format", "").equals(FORMAT)) {
            throw new BadInputException(
                    source + " is not a controller file; make one with: eigenloop design PLANT ... -o FILE");
        }
        Node version = root.get("version");
        if (version.integer() != VERSION) {
            throw version.error("is " + version.integer() + ", but this Eigenloop reads version " + VERSION
                    + "; use the release that wrote the file, or a later one");
        }
        root.allowOnly(KEYS);
        String origin = root.textOr("origin", Controller.NO_ORIGIN);
        if (!origin.startsWith("{")) {
            throw root.get("origin").error("must be a table");
        }
        List<Signal> setpoints =
                root.find("setpoints").map(SignalJson.SETPOINTS::read).orElse(List.of());
        Node law = root.get("law");
        return root.locating(() -> new Controller(
                root.get("name").text(),
                law.locating(() -> law(law, setpoints.size())),
                root.find("timing").map(timing -> timing.locating(() -> timing(timing))),
                SignalJson.MEASUREMENTS.read(root.get("measurements")),
                SignalJson.ACTUATORS.read(root.get("actuators")),
                setpoints,
                root.listOrEmpty("stations").stream().map(ControllerFile::part).toList(),
                origin));
    }

    /** Returns the text of a controller's file. */
    public static String format(Controller controller) {
        Map<String, Object> root = new LinkedHashMap<>();
        root.put("format", FORMAT);
        root.put("version", VERSION);
        root.put("name", controller.name());
        controller
                .timing()
                .ifPresent(t -> root.put(
                        "timing",
                        new TreeMap<>(
                                t.algebraic()
                                        ? Map.of("period", t.period(), "delay", t.delay(), "algebraic", true)
                                        : Map.of("period", t.period(), "delay", t.delay()))));
        root.put("measurements", SignalJson.write(controller.measurements()));
        root.put("actuators", SignalJson.write(controller.actuators()));
        root.put("setpoints", SignalJson.write(controller.setpoints()));
        if (!controller.stations().isEmpty()) {
            root.put(
                    "stations",
                    controller.stations().stream()
                            .map(ControllerFile::partTable)
                            .toList());
        }
        root.put("law", table(controller.law()));
        root.put("origin", new JsonWriter.Verbatim(controller.origin()));
        return JsonWriter.write(root) + "\n";
    }

    private static Controller.Part part(Node node) {
        node.allowOnly(PART_KEYS);
        List<List<Integer>> lists = PART_KEYS.stream()
                .map(key -> node.listOrEmpty(key).stream()
                        .map(index -> index.integer() - 1)
                        .toList())
                .toList();
        return new Controller.Part(lists.get(0), lists.get(1), lists.get(2), lists.get(3));
    }

    private static Map<String, Object> partTable(Controller.Part part) {
        List<List<Integer>> lists = List.of(part.measurements(), part.actuators(), part.setpoints(), part.states());
        Map<String, Object> table = new LinkedHashMap<>();
        for (int i = 0; i < lists.size(); i++) {
            table.put(
                    PART_KEYS.get(i),
                    lists.get(i).stream().map(index -> index + 1).toList());
        }
        return table;
    }

    private static Timing timing(Node node) {
        node.allowOnly(List.of("period", "delay", "algebraic"));
        return new Timing(
                node.get("period").positive(),
                node.get("delay").integer(),
                node.find("algebraic").map(Node::flag).orElse(false));
    }

    private static Law law(Node node, int setpoints) {
        node.allowOnly(List.of("K", "H", "F", "G", "E", "M", "L", "N", "predictor"));
        Matrix k = node.get("K").matrix();
        int inputs = k.rows();
        if (Stream.of("F", "G", "H").anyMatch(key -> node.find(key).isPresent())) {
            // A compensator with one of the three missing is a damaged file, not a zero matrix.
            Stream.of("F", "G", "H").forEach(node::get);
        }
        Matrix f = term(node, "F", 0, 0);
        return new Law(
                k,
                term(node, "H", inputs, 0),
                f,
                term(node, "G", 0, k.columns()),
                term(node, "E", f.rows(), setpoints),
                term(node, "M", f.rows(), inputs),
                term(node, "L", f.rows(), inputs),
                term(node, "N", inputs, setpoints),
                node.listOrEmpty("predictor").stream()
                        .map(ControllerFile::pastCommand)
                        .toList());
    }

    private static Matrix term(Node law, String key, int rows, int columns) {
        return law.find(key).map(Node::matrix).filter(m -> m.rows() > 0).orElse(Matrix.zeros(rows, columns));
    }

    private static Law.PastCommand pastCommand(Node node) {
        node.allowOnly(List.of("state", "actuator", "age"));
        return new Law.PastCommand(
                node.get("state").integer() - 1,
                node.get("actuator").integer() - 1,
                node.get("age").integer());
    }

    private static Map<String, Object> table(Law law) {
        Map<String, Object> table = new LinkedHashMap<>();
        List<Matrix> terms = List.of(law.k(), law.h(), law.f(), law.g(), law.e(), law.m(), law.l(), law.n());
        for (int i = 0; i < terms.size(); i++) {
            if (terms.get(i).rows() > 0 && terms.get(i).columns() > 0) {
                table.put("KHFGEMLN".substring(i, i + 1), terms.get(i));
            }
        }
        if (!law.predictor().isEmpty()) {
            table.put(
                    "predictor",
                    law.predictor().stream()
                            .map(past -> new TreeMap<>(Map.of(
                                    "state", past.state() + 1, "actuator", past.actuator() + 1, "age", past.age())))
                            .toList());
        }
        return table;
    }
}
