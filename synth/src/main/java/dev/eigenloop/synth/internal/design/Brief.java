package dev.eigenloop.synth.internal.design;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.law.Timing;
import dev.eigenloop.synth.internal.linalg.Dense;
import dev.eigenloop.synth.internal.loop.PoleText;
import dev.eigenloop.synth.internal.system.StateSpace;
import dev.eigenloop.synth.internal.system.TimeBase;
import dev.eigenloop.synth.model.Complex;
import dev.eigenloop.synth.model.DesignRequest;
import dev.eigenloop.synth.model.Plant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/**
 * A request, checked against its plant and with its defaults filled in.
 *
 * @param model the plant in the design's time base, with all its inputs and outputs
 * @param inputs the inputs in use
 * @param poles the poles asked for, in that time base
 */
record Brief(
        Plant plant,
        DesignRequest request,
        Optional<Timing> timing,
        StateSpace model,
        List<Integer> inputs,
        List<Complex> poles,
        PoleText text) {

    static Brief of(Plant plant, DesignRequest request) {
        if (!(request.tolerance() > 0)) {
            throw new BadInputException("--tolerance must be above 0");
        }
        Optional<Timing> timing = timing(plant, request);
        TimeBase time = TimeBase.of(timing);
        PoleText text = new PoleText(time, plant.dt().isPresent());
        List<Integer> inputs =
                indices("--inputs", request.inputs(), plant.inputs().size(), "input");
        List<Complex> poles = new ArrayList<>();
        for (Complex pole : request.poles()) {
            requireSound(pole, request.poles(), text);
            poles.add(text.fromUser(pole));
        }
        return new Brief(plant, request, timing, StateSpace.of(plant, time), inputs, List.copyOf(poles), text);
    }

    /** Checks a list of indices. An empty one means all. */
    static List<Integer> indices(String flag, List<Integer> given, int count, String noun) {
        for (int index : given) {
            if (index < 0 || index >= count) {
                throw new BadInputException(
                        flag + " names " + noun + " " + (index + 1) + ", but the plant has " + Text.count(count, noun));
            }
            if (Collections.frequency(given, index) > 1) {
                throw new BadInputException(flag + " names " + noun + " " + (index + 1) + " twice");
            }
        }
        return given.isEmpty() ? Dense.range(0, count) : given;
    }

    int delay() {
        return timing.map(Timing::delay).orElse(0);
    }

    /** Returns the outputs that {@code --track} names, by name or by number. */
    List<Integer> tracked() {
        List<String> names = plant.outputs().stream().map(Signal::name).toList();
        List<Integer> outputs = new ArrayList<>();
        for (String name : request.track()) {
            if (!names.contains(name) && !name.matches("[0-9]{1,6}")) {
                throw new BadInputException(
                        "--track names \"" + name + "\", which is not an output; " + Text.suggestion(name, names));
            }
            outputs.add(names.contains(name) ? names.indexOf(name) : Integer.parseInt(name) - 1);
        }
        return indices("--track", outputs, names.size(), "output");
    }

    private static Optional<Timing> timing(Plant plant, DesignRequest request) {
        if (request.rate().isPresent()) {
            double period = 1 / request.rate().getAsDouble();
            boolean own = plant.dt().isPresent() && Math.abs(plant.dt().getAsDouble() / period - 1) < 1e-9;
            if (!own) {
                return Optional.of(new Timing(period, request.delay().orElse(1)));
            }
        }
        if (plant.dt().isPresent()) {
            return Optional.of(
                    new Timing(plant.dt().getAsDouble(), request.delay().orElse(0)));
        }
        if (request.delay().isPresent()) {
            throw new BadInputException("--delay counts periods, so it needs --rate");
        }
        return Optional.empty();
    }

    private static void requireSound(Complex pole, List<Complex> all, PoleText text) {
        if (!Double.isFinite(text.fromUser(pole).abs()) || !Double.isFinite(pole.abs())) {
            throw new BadInputException("the pole " + pole + " is too large");
        }
        if (Collections.frequency(all, pole) > Collections.frequency(all, pole.conjugate())) {
            throw new BadInputException("the pole " + pole + " lacks its conjugate; add " + pole.conjugate());
        }
        if (!text.zPlane() && Math.abs(pole.im()) * text.time().period() >= Math.PI) {
            throw new RefusedException("the pole " + pole + " oscillates faster than half the sampling rate; use a"
                    + " --rate well above " + Text.number(Math.abs(pole.im()) / Math.PI, 3) + " Hz");
        }
    }
}
