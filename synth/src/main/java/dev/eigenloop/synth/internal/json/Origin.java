package dev.eigenloop.synth.internal.json;

import dev.eigenloop.runtime.internal.document.JsonReader;
import dev.eigenloop.runtime.internal.document.JsonWriter;
import dev.eigenloop.runtime.internal.document.Node;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.law.Timing;
import dev.eigenloop.synth.internal.loop.ClosedLoop;
import dev.eigenloop.synth.internal.system.StateSpace;
import dev.eigenloop.synth.internal.system.TimeBase;
import dev.eigenloop.synth.model.Complex;
import dev.eigenloop.synth.model.DesignRequest;
import dev.eigenloop.synth.model.Plant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The plant that a controller was designed for, and what it measures there. Kept in the controller file.
 *
 * @param measuredStates empty if the controller measures the outputs
 */
public record Origin(Plant plant, List<Integer> measuredStates) {
    /** Returns a controller's origin, if it has one. */
    public static Optional<Origin> of(Controller controller) {
        Node root = JsonReader.parse(controller.origin(), "the origin of \"" + controller.name() + "\"");
        return root.find("plant").map(node -> {
            Plant plant = PlantJson.read(node, controller.name());
            List<Integer> states =
                    root.find("measuredStates").map(JsonValues::indices).orElse(List.of());
            if (states.stream().anyMatch(i -> i < 0 || i >= plant.a().rows())) {
                throw root.get("measuredStates").error("names a state that the plant does not have");
            }
            return new Origin(plant, states);
        });
    }

    /**
     * Returns what a controller would measure on another plant: the states of the same names, or else of the same
     * numbers; or the outputs.
     */
    public static Origin on(Plant other, Controller controller) {
        List<Integer> own = of(controller).map(Origin::measuredStates).orElse(List.of());
        List<String> names = other.states().stream().map(Signal::name).toList();
        List<Integer> byName = controller.measurements().stream()
                .map(y -> names.indexOf(y.name()))
                .toList();
        boolean named = !byName.contains(-1);
        if (own.isEmpty()) {
            return new Origin(other, named && other.outputs().size() != byName.size() ? byName : own);
        }
        boolean sameStates = of(controller).orElseThrow().plant.states().size() == names.size();
        return new Origin(other, named ? byName : sameStates ? own : List.of());
    }

    /** Returns the plant's model with the controller's measurements as its outputs. */
    public StateSpace measured(StateSpace model) {
        return measuredStates.isEmpty() ? model : model.measuring(measuredStates);
    }

    public List<Signal> measurements() {
        return measuredStates.isEmpty()
                ? plant.outputs()
                : measuredStates.stream().map(plant.states()::get).toList();
    }

    /** Returns the controller's loop on this plant, as it would run. */
    public ClosedLoop loop(Controller controller) {
        return new ClosedLoop(
                measured(StateSpace.of(plant, TimeBase.of(controller.timing()))),
                controller.law(),
                controller.timing().map(Timing::delay).orElse(0));
    }

    public String toJson(
            DesignRequest request, String method, List<Complex> poles, double poleError, double noiseGain) {
        Map<String, Object> verification = new LinkedHashMap<>();
        verification.put("method", method);
        verification.put("poles", JsonValues.complex(poles));
        verification.put("poleError", poleError);
        verification.put("noiseGain", noiseGain);
        Map<String, Object> root = new LinkedHashMap<>();
        root.put("plant", PlantJson.write(plant));
        root.put("measuredStates", JsonValues.fromOne(measuredStates));
        root.put("request", RequestFlags.write(request));
        root.put("verification", verification);
        return JsonWriter.write(root).replace("\n", "\n  ");
    }
}
