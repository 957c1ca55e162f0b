package dev.eigenloop.synth.internal.push;

import dev.eigenloop.runtime.client.LoopClient;
import dev.eigenloop.runtime.client.SwapPlan;
import dev.eigenloop.runtime.client.SwapResult;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.file.ControllerFile;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.law.Timing;
import dev.eigenloop.synth.internal.json.Origin;
import dev.eigenloop.synth.internal.loop.ClosedLoop;
import dev.eigenloop.synth.internal.loop.CountNoise;
import dev.eigenloop.synth.internal.loop.PoleText;
import dev.eigenloop.synth.internal.loop.Wiring;
import dev.eigenloop.synth.model.Complex;
import dev.eigenloop.synth.model.Plant;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A swap that is checked on the models first.
 *
 * @param plant the model to check on in place of the running controller's
 * @param force swap even if the check fails
 * @param trialSeconds empty for five time constants of the new loop, within bounds
 * @param save make an accepted controller the one that the loop starts with
 */
public record Push(Optional<Plant> plant, boolean force, OptionalDouble trialSeconds, double envelope, boolean save) {
    private static final double TIME_CONSTANTS = 5;

    /** Swaps, telling {@code notes} what it finds, and returns when the trial is over. */
    public SwapResult run(LoopClient client, Controller candidate, Consumer<String> notes) {
        Optional<Path> target = save ? Optional.of(saveTarget(client)) : Optional.empty();
        SwapResult result = client.swap(candidate, running -> {
            Map<Wiring, String> models =
                    models(candidate, fits(candidate, running) ? List.of(running) : List.of(), notes);
            Controller limited = fits(candidate, running) ? client.onRig(candidate) : candidate;
            checkNoise(limited, models, name -> fits(candidate, running) ? client.resolution(name) : 0, notes);
            return check(limited, models, client.status().state().isArmed(), notes);
        });
        if (result.accepted() && target.isPresent()) {
            save(candidate, target.get(), notes);
        }
        return result;
    }

    void checkNoise(
            Controller candidate,
            Map<Wiring, String> models,
            Function<String, Double> countOf,
            Consumer<String> notes) {
        if (candidate.measurements().stream().anyMatch(y -> countOf.apply(y.name()) > 0)) {
            models.keySet().stream()
                    .limit(1)
                    .flatMap(model -> CountNoise.of(model.loop(candidate), candidate, countOf).stream())
                    .filter(CountNoise::saturates)
                    .forEach(noise -> object("the gain is too high for the rig: " + noise, notes));
        }
    }

    static void save(Controller candidate, Path file, Consumer<String> notes) {
        ControllerFile.write(candidate, file);
        notes.accept("saved as " + file);
    }

    /** Returns the plants to check on, each with what messages call it. */
    Map<Wiring, String> models(Controller candidate, List<Controller> running, Consumer<String> notes) {
        Map<Wiring, String> models = new LinkedHashMap<>();
        Origin.of(candidate).ifPresent(own -> models.put(own, "its own plant"));
        if (plant.isPresent()) {
            models.putIfAbsent(
                    Origin.on(plant.get(), candidate),
                    "the plant \"" + plant.get().name() + "\"");
        } else {
            running.forEach(each ->
                    Origin.of(each).ifPresent(other -> models.putIfAbsent(other, "the running controller's plant")));
        }
        if (models.isEmpty()) {
            object("there is no plant to check \"" + candidate.name() + "\" on; give --plant", notes);
        }
        return models;
    }

    SwapPlan check(Controller candidate, Map<Wiring, String> models, boolean armed, Consumer<String> notes) {
        Timing timing = candidate.requireTiming();
        double slowest = 0;
        for (Map.Entry<Wiring, String> model : models.entrySet()) {
            ClosedLoop loop = model.getKey().loop(candidate);
            Complex first = loop.poles().get(0);
            String pole = new PoleText(loop.time(), false).showBoth(first);
            if (loop.isStable()) {
                notes.accept("stable on " + model.getValue() + "; the slowest pole is " + pole);
                slowest = Math.max(slowest, -1 / loop.time().growth(first));
            } else {
                object(
                        "\"" + candidate.name() + "\" is unstable on " + model.getValue() + ", with a pole at " + pole,
                        notes);
            }
        }
        double settling = Math.max(
                Math.max(2, 20 * timing.period()),
                Math.min(Math.max(10, 200 * timing.period()), TIME_CONSTANTS * slowest));
        SwapPlan plan = new SwapPlan(trialSeconds.orElse(settling), envelope, settling / TIME_CONSTANTS);
        if (armed && plan.trialSeconds() > 0) {
            notes.accept(describeTrial(candidate, plan));
        }
        return plan;
    }

    /** Where the two do not fit, the loop refuses the candidate, and says how they differ. */
    private static boolean fits(Controller candidate, Controller running) {
        return candidate.measurements().size() == running.measurements().size()
                && candidate.actuators().size() == running.actuators().size()
                && candidate.timing().equals(running.timing());
    }

    void object(String reason, Consumer<String> notes) {
        if (!force) {
            throw new RefusedException(reason + "; nothing was changed (--force swaps it in anyway)");
        }
        notes.accept("warning: " + reason + "; forced");
    }

    private static String describeTrial(Controller candidate, SwapPlan plan) {
        List<String> watched = Stream.concat(
                        candidate.measurements().stream().filter(Signal::isLimited),
                        candidate.actuators().stream().filter(u -> u.isLimited() || Double.isFinite(u.maxRate())))
                .map(Signal::name)
                .toList();
        String length = Text.duration(plan.trialSeconds());
        return watched.isEmpty()
                ? "warning: the trial of " + length + " is unguarded: no signal has limits to watch;"
                        + " give \"min\" and \"max\" in the plant file"
                : "trial of " + length + ", watching " + String.join(", ", watched);
    }

    /** The path comes from the mapped file, so it is replaced only if it holds a controller now. */
    static Path saveTarget(LoopClient client) {
        Path file = client.startFile()
                .orElseThrow(() -> new RefusedException("--save needs a loop that was started from a controller file"));
        if (Files.exists(file)) {
            ControllerFile.read(file);
        }
        if (!Files.isWritable(file.resolveSibling("."))) {
            throw new RefusedException("--save cannot write " + file + "; nothing was changed");
        }
        return file;
    }
}
