package dev.eigenloop.synth.internal.design;

import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.synth.internal.json.Origin;
import dev.eigenloop.synth.internal.linalg.Dense;
import dev.eigenloop.synth.internal.loop.ClosedLoop;
import dev.eigenloop.synth.internal.loop.PoleMatch;
import dev.eigenloop.synth.internal.loop.PoleText;
import dev.eigenloop.synth.internal.loop.Wiring;
import dev.eigenloop.synth.internal.system.TimeBase;
import dev.eigenloop.synth.model.Complex;
import dev.eigenloop.synth.model.Design;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** Recomputes a draft's closed loop from the law's own numbers, and judges it. A small residual would prove nothing. */
final class Verification {
    private Verification() {}

    static Attempt of(String name, Brief brief, Draft draft) {
        PoleText text = brief.text();
        TimeBase time = text.time();
        Wiring wiring = new Wiring(brief.plant(), draft.measuredStates());
        ClosedLoop loop = new ClosedLoop(wiring, draft.law(), brief.timing());
        Aim aim = draft.aim();
        List<Complex> aims = new ArrayList<>(draft.aim().wanted());
        aims.addAll(Collections.nCopies(draft.delayPoles(), time.fromZ(Complex.ZERO)));
        PoleMatch match = PoleMatch.of(aims, loop.poles());
        List<Design.Placed> placed = Dense.range(0, draft.aim().wanted().size()).stream()
                .map(i -> new Design.Placed(
                        i < brief.poles().size() ? brief.asked().get(i) : text.toUser(aims.get(i)),
                        text.toUser(match.obtained().get(i)),
                        match.errors().get(i)))
                .toList();
        double error = placed.stream().mapToDouble(Design.Placed::error).max().orElse(0);

        List<String> warnings = new ArrayList<>(aim.warnings());
        warnOfUnstableAims(draft.aim().wanted(), loop, text, warnings);
        List<Complex> unasked = new ArrayList<>(match.others());
        for (int i = 0; i < aims.size(); i++) {
            if (loop.decays(aims.get(i))) {
                unasked.add(match.obtained().get(i));
            }
        }
        unasked.sort(time.slowestFirst());
        Optional<Complex> slowest = unasked.stream().findFirst().filter(pole -> !loop.decays(pole));
        Optional<String> failure = aim.failure();
        if (!(error <= brief.request().tolerance())) {
            failure = Optional.of(missed(placed, error, brief));
        } else if (slowest.filter(loop::grows).isPresent()) {
            failure = Optional.of("the design leaves an unstable pole at " + text.show(slowest.get())
                    + " that was not asked for; " + remedy(brief, draft));
        } else if (slowest.isPresent()) {
            warnings.add("the pole at " + text.show(slowest.get()) + " does not decay");
        }

        List<Complex> poles = loop.poles().stream().map(time::toZ).toList();
        double noiseGain = loop.noiseGain();
        List<Signal> outputs = brief.plant().outputs();
        Controller controller = new Controller(
                name,
                draft.law(),
                brief.timing(),
                wiring.measurements(),
                brief.plant().inputs(),
                draft.setpoints().stream().map(i -> asSetpoint(outputs.get(i))).toList(),
                Origin.toJson(wiring, brief.request(), aim.method(), poles, error, noiseGain));
        List<Complex> sPoles = loop.poles().stream().map(time::toS).toList();
        return new Attempt(
                new Design(
                        controller,
                        aim.method(),
                        poles,
                        sPoles,
                        placed,
                        error,
                        match.floor(),
                        noiseGain,
                        aim.figures(),
                        warnings),
                failure);
    }

    private static Signal asSetpoint(Signal y) {
        double none = Double.POSITIVE_INFINITY;
        return new Signal(y.name(), y.unit(), y.operatingPoint(), y.min(), y.max(), none, 0, none);
    }

    private static void warnOfUnstableAims(
            List<Complex> wanted, ClosedLoop loop, PoleText text, List<String> warnings) {
        List<Complex> unstable =
                wanted.stream().filter(pole -> !loop.decays(pole)).toList();
        if (!unstable.isEmpty()) {
            boolean looksContinuous = text.zPlane()
                    && wanted.stream().allMatch(pole -> text.toUser(pole).re() < 0);
            warnings.add("unstable as asked: "
                    + unstable.stream().map(text::show).collect(Collectors.joining(", "))
                    + (looksContinuous
                            ? "; these look like s-plane poles, but a plant with dt takes z-plane poles,"
                                    + " z = exp(s dt), inside the unit circle"
                            : ""));
        }
    }

    private static String missed(List<Design.Placed> placed, double error, Brief brief) {
        Design.Placed worst = Collections.max(placed, Comparator.comparingDouble(Design.Placed::error));
        return "the design misses its poles: " + worst.wanted() + " came out at " + worst.obtained()
                + ", a relative error of " + Text.number(error, 2) + " against a tolerance of "
                + Text.number(brief.request().tolerance()) + "; these poles are too sensitive to rounding,"
                + " so move fewer modes, move them less far, or use more inputs";
    }

    private static String remedy(Brief brief, Draft draft) {
        if (draft.aim().wanted().size() < brief.model().states()) {
            return "give more poles, so that this mode moves too";
        }
        return brief.delay() > 0 && draft.law().predictor().isEmpty()
                ? "leave out --order 0, so that a predictor takes up the delay, or raise --rate"
                : "ask for poles that are less sensitive to rounding";
    }
}
