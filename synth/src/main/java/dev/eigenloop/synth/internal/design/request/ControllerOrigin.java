package dev.eigenloop.synth.internal.design.request;

import dev.eigenloop.runtime.internal.document.JsonReader;
import dev.eigenloop.runtime.internal.document.JsonWriter;
import dev.eigenloop.runtime.internal.document.Node;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.analysis.loop.MeasuredPlant;
import dev.eigenloop.synth.internal.numerics.descriptor.DescriptorPlants;
import dev.eigenloop.synth.internal.numerics.system.DeadTime;
import dev.eigenloop.synth.internal.numerics.system.Indices;
import dev.eigenloop.synth.internal.numerics.system.TimeBase;
import dev.eigenloop.synth.internal.plant.formats.PlantJson;
import dev.eigenloop.synth.internal.plant.notation.JsonValues;
import dev.eigenloop.synth.internal.plant.notation.ValueParser;
import dev.eigenloop.synth.model.Complex;
import dev.eigenloop.synth.model.DesignRequest;
import dev.eigenloop.synth.model.Plant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** The part of a controller file that holds its plant, its request and its verification. */
public final class ControllerOrigin {
    /**
     * "plant" holds the linear model alone, which the daemon checks on and the first release reads. Neither knows of dead time, so
     * there it is sampled into states.
     */
    private static final String WHOLE_PLANT = "wholePlant";

    /** The states that are measured on a descriptor plant. Its "plant" has no E, and has the measurements as its outputs. */
    private static final String WHOLE_STATES = "wholeMeasuredStates";

    private ControllerOrigin() {}

    /** Returns a controller's origin, if it has one. */
    public static Optional<MeasuredPlant> of(Controller controller) {
        Node root = JsonReader.parse(controller.origin(), "the origin of \"" + controller.name() + "\"");
        return root.find(WHOLE_PLANT).or(() -> root.find("plant")).map(node -> {
            Plant plant = PlantJson.read(node, controller.name());
            String key = root.find(WHOLE_STATES).isPresent() ? WHOLE_STATES : "measuredStates";
            List<Integer> states = root.find(key).map(JsonValues::indices).orElse(List.of());
            if (states.stream().anyMatch(i -> i < 0 || i >= plant.a().rows())) {
                throw root.get(key).error("names a state that the plant does not have");
            }
            return new MeasuredPlant(plant, states);
        });
    }

    /**
     * Returns what a controller would measure on another plant: the states of the same names, or else of the same
     * numbers; or the outputs.
     */
    public static MeasuredPlant on(Plant other, Controller controller) {
        List<Integer> own = of(controller).map(MeasuredPlant::measuredStates).orElse(List.of());
        List<String> names = other.states().stream().map(Signal::name).toList();
        List<Integer> byName = controller.measurements().stream()
                .map(y -> names.indexOf(y.name()))
                .toList();
        boolean named = !byName.contains(-1);
        if (own.isEmpty()) {
            return new MeasuredPlant(other, named && other.outputs().size() != byName.size() ? byName : own);
        }
        boolean sameStates = of(controller).orElseThrow().plant().states().size() == names.size();
        return new MeasuredPlant(other, named ? byName : sameStates ? own : List.of());
    }

    /** Returns the poles that a controller's request listed. */
    public static List<Complex> wantedPoles(Controller controller) {
        return JsonReader.parse(controller.origin(), "the origin")
                .find("request")
                .flatMap(request -> request.find("poles"))
                .map(poles -> ValueParser.complexList(poles.text()))
                .orElse(List.of());
    }

    /** Returns "pid" for a PID, "observer" for the tuner's observer, and else "compensator". */
    public static String structure(Controller controller) {
        Node root = JsonReader.parse(controller.origin(), "the origin");
        return root.find("tuning")
                .flatMap(tuning -> tuning.find("structure"))
                .map(Node::text)
                .or(() -> root.find("request")
                        .flatMap(request -> request.find("pid"))
                        .map(terms -> "pid"))
                .orElse("compensator");
    }

    /** Returns a designed controller that also says how it was tuned. */
    public static Controller withTuning(Controller controller, String structure, Map<String, String> flags) {
        String entry =
                JsonWriter.oneLine(JsonWriter.write(new TreeMap<>(Map.of("structure", structure, "request", flags))));
        return new Controller(
                controller.name(),
                controller.law(),
                controller.timing(),
                controller.measurements(),
                controller.actuators(),
                controller.setpoints(),
                controller.stations(),
                "{\n    \"tuning\": " + entry + "," + controller.origin().substring(1));
    }

    public static String toJson(
            MeasuredPlant measuredPlant,
            TimeBase time,
            DesignRequest request,
            String method,
            List<Complex> poles,
            double poleError,
            double noiseGain,
            Optional<Matrix> steadyGain) {
        Map<String, Object> verification = new LinkedHashMap<>();
        verification.put("method", method);
        verification.put("poles", JsonValues.complex(poles));
        verification.put("poleError", poleError);
        verification.put("noiseGain", noiseGain);
        steadyGain.ifPresent(gain -> verification.put("steadyGain", gain));
        Map<String, Object> root = new LinkedHashMap<>();
        Plant plant = measuredPlant.plant();
        MeasuredPlant ordinary = measuredPlant.ordinary();
        Plant plain = DeadTime.sampled(
                ordinary.plant().linear().withPerformance(Optional.empty()).withLoopDelay(OptionalInt.empty()), time);
        // A law that acts at once may see derivatives of u, which no plant without E gives.
        boolean atOnce = !time.isSampled()
                || (plant.dt().isPresent()
                        && request.delay().orElse(0) == 0
                        && plant.delays().isEmpty());
        Map<String, Object> part = PlantJson.write(plain);
        Map<String, Object> whole = PlantJson.write(plant);
        if (measuredPlant.isProper() || !atOnce) {
            root.put("plant", part);
        }
        if (!ordinary.measuredStates().equals(measuredPlant.measuredStates())
                && plant.delays().isEmpty()
                && DescriptorPlants.form(plant).isProper()) {
            root.put("unmeasuredOutputs", outputRows(DescriptorPlants.finitePart(plant)));
        }
        if (!whole.equals(part)) {
            root.put(WHOLE_PLANT, whole);
        }
        root.put("measuredStates", Indices.fromOne(ordinary.measuredStates()));
        if (plant.e().isPresent()) {
            root.put(WHOLE_STATES, Indices.fromOne(measuredPlant.measuredStates()));
        }
        root.put("request", RequestFlags.write(request));
        root.put("verification", verification);
        return JsonWriter.write(root).replace("\n", "\n  ");
    }

    private static List<Map<String, Object>> outputRows(Plant plant) {
        double[][] rows = plant.c().beside(plant.d()).toRows();
        return IntStream.range(0, rows.length)
                .<Map<String, Object>>mapToObj(i -> new TreeMap<>(Map.of(
                        "name",
                        plant.outputs().get(i).name(),
                        "CD",
                        Arrays.stream(rows[i]).boxed().toList())))
                .toList();
    }
}
