package dev.eigenloop.synth.internal.cli.study;

import dev.eigenloop.boards.internal.rig.RigDescription;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.file.ControllerFile;
import dev.eigenloop.runtime.internal.check.LawCheck;
import dev.eigenloop.runtime.internal.engine.Fingerprint;
import dev.eigenloop.runtime.internal.program.Program;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.internal.text.Warning;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.synth.internal.analysis.loop.CountNoise;
import dev.eigenloop.synth.internal.analysis.loop.LoopAssessor;
import dev.eigenloop.synth.internal.analysis.loop.MeasuredPlant;
import dev.eigenloop.synth.internal.analysis.loop.SpreadSearch;
import dev.eigenloop.synth.internal.cli.terminal.Tables;
import dev.eigenloop.synth.internal.cli.terminal.Terminal;
import dev.eigenloop.synth.internal.design.hinf.LoopNorm;
import dev.eigenloop.synth.internal.design.request.ControllerOrigin;
import dev.eigenloop.synth.internal.plant.notation.JsonValues;
import dev.eigenloop.synth.internal.report.Report;
import dev.eigenloop.synth.model.Assessment;
import dev.eigenloop.synth.model.Complex;
import dev.eigenloop.synth.model.Plant;
import dev.eigenloop.synth.model.WorstCase;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description =
                "Recomputes a controller's closed loop, with its delay, and its margins. Exits with 1 unless it is stable, also over the spread of its plant's parameters, recovers from saturation and holds its setpoints.",
        footer = {"%nExample:", "  eigenloop check controller.json --plant heavier-cart.json"})
public final class CheckCommand implements Runnable {
    @Mixin
    private Terminal terminal;

    @Mixin
    private ControllerOnPlant subject;

    @Option(names = "--json", description = "Print the result as one JSON object.")
    private boolean json;

    @Mixin
    private ReportOption report;

    @Override
    public void run() {
        terminal.withJson(json, result -> {
            Controller controller = ControllerFile.read(subject.file());
            MeasuredPlant given = subject.measuredPlant(controller);
            MeasuredPlant measuredPlant =
                    new MeasuredPlant(subject.parameters.apply(given.plant()), given.measuredStates());
            Optional<RigDescription> onRig = subject.rig(controller);
            Assessment loop = LoopAssessor.of(measuredPlant, controller, onRig.map(RigDescription::signals));
            boolean sampled = controller.timing().isPresent();
            fill(loop, sampled, result);
            result.put("fingerprint", Fingerprint.of(controller));
            List<String> concerns = new ArrayList<>(
                    loop.stable()
                            ? LawCheck.besidesPoles(controller, Optional.of(measuredPlant.model()))
                                    .warnings()
                            : List.of());
            concerns.addAll(loop.warnings());
            concerns.forEach(warning -> terminal.note("warning: " + warning));
            result.put("warnings", concerns);
            onRig.ifPresent(rig -> {
                List<String> warnings = rig.warnings(controller.actuators()).stream()
                        .map(Warning::toString)
                        .toList();
                result.put("topSpeeds", rig.topSpeeds(controller));
                result.put("signalDelays", rig.delays(controller));
                result.put("rigWarnings", warnings);
                new CalibrationSummary(rig.signals(), controller).fill(result);
                warnings.forEach(warning -> terminal.note("warning: " + warning));
            });
            List<CountNoise> noise = onRig.map(RigDescription::signals)
                    .map(rig -> CountNoise.of(
                            measuredPlant.loop(controller),
                            rig.apply(controller),
                            rig.counts(rig.apply(controller))::get))
                    .orElse(List.of());
            if (!noise.isEmpty()) {
                result.put(
                        "quantisation", noise.stream().map(JsonValues::fields).toList());
            }
            noise.stream()
                    .filter(CountNoise::saturates)
                    .forEach(each -> terminal.note("warning: push will refuse this gain: " + each));
            List<List<String>> facts = facts(loop, controller, noise, onRig);
            LoopNorm.of(measuredPlant, controller.law(), controller.timing()).ifPresent(norm -> {
                result.put("hinf", norm);
                facts.add(0, List.of("H-infinity norm", Text.number(norm, 5) + ", from w to z"));
            });
            if (!json) {
                terminal.line(controller.name() + " on " + measuredPlant.plant().name() + ": "
                        + Program.painted(
                                !loop.stable() ? "UNSTABLE" : loop.faults().isEmpty() ? "stable" : "stable, but FAULTY",
                                loop.stable() && loop.faults().isEmpty()));
                terminal.line(Tables.timing(controller) + "; law " + Fingerprint.of(controller) + "\n");
                terminal.print(Tables.poles(loop.poles(), loop.sPoles(), sampled, loop.sensitivities()));
                terminal.print(
                        loop.stable()
                                ? "\n" + Text.table("  ", margins(loop.margins())) + "\n"
                                        + Text.table("", facts)
                                        + loop.worstCase()
                                                .map(worst -> "\n" + spread(worst, measuredPlant.plant()))
                                                .orElse("")
                                : "");
            }
            report.write(subject.file(), () -> page(loop, measuredPlant, controller, concerns));
            if (loop.stable() && loop.clockDecay().orElse(1) <= 0) {
                throw new RefusedException("the loop is unstable for some offsets between the stations' clocks");
            }
            if (!loop.faults().isEmpty()) {
                throw new RefusedException(String.join("; ", loop.faults()));
            }
            if (!loop.stable()) {
                throw new RefusedException("the loop is unstable, with a pole at s = "
                        + loop.sPoles().get(0)
                        + (sampled ? " (z = " + loop.poles().get(0) + ")" : ""));
            }
        });
    }

    private static Report page(
            Assessment loop, MeasuredPlant measuredPlant, Controller controller, List<String> warnings) {
        boolean good = loop.stable()
                && loop.clockDecay().orElse(1) > 0
                && loop.faults().isEmpty();
        Complex slowest = loop.sPoles().get(0);
        Report page = new Report(
                        controller.name() + " on " + measuredPlant.plant().name(),
                        good,
                        good
                                ? "Stable; the slowest pole is at s = " + slowest
                                : !loop.faults().isEmpty()
                                        ? loop.faults().get(0)
                                        : loop.stable()
                                                ? "Unstable for some offsets between the stations' clocks"
                                                : "Unstable, with a pole at s = " + slowest)
                .paragraph(Tables.timing(controller));
        warnings.forEach(warning -> page.paragraph("Warning: " + warning));
        return ReportOption.withLoop(
                page, loop, measuredPlant, controller, ControllerOrigin.wantedPoles(controller), Optional.empty());
    }

    private static void fill(Assessment loop, boolean sampled, Map<String, Object> json) {
        json.put("stable", loop.stable());
        json.put("faults", loop.faults());
        json.put("poles", JsonValues.complex(loop.poles()));
        if (sampled) {
            json.put("sPoles", JsonValues.complex(WithoutNoise.sPoles(loop.poles(), loop.sPoles())));
        }
        json.put("sensitivities", loop.sensitivities());
        json.put("noiseGain", loop.noiseGain());
        if (!loop.survivesLoss().isEmpty()) {
            json.put("survivesLoss", loop.survivesLoss());
        }
        loop.clockDecay().ifPresent(decay -> json.put("clockDecay", decay));
        if (loop.stable()) {
            json.put("margins", loop.margins().stream().map(JsonValues::fields).toList());
            json.put("diskMargin", loop.diskMargin());
            MarginRows.addNoise(loop.actuatorNoise(), json);
            json.put("digits", loop.digits());
        }
        loop.worstCase().ifPresent(worst -> {
            Map<String, Object> table = JsonValues.fields(worst);
            table.put("slowestPole", JsonValues.complex(worst.slowestPole()));
            table.put(
                    "margins", worst.margins().stream().map(JsonValues::fields).toList());
            json.put("worstCase", table);
        });
    }

    static String spread(WorstCase worst, Plant plant) {
        return (plant.models().isEmpty() ? "Over the parameters' spread" : "Among the plant's models")
                + ", the worst of " + Text.count(worst.modelsTried(), "model")
                + (worst.stable() ? " has a disk margin of " + Text.number(worst.diskMargin(), 3) : " is UNSTABLE")
                + ", at\n  " + SpreadSearch.where(worst, plant) + "\n"
                + (worst.stable() ? Text.table("  ", margins(worst.margins())) : "");
    }

    static List<List<String>> margins(List<Assessment.Margins> margins) {
        List<List<String>> rows = new ArrayList<>(List.of(List.of("margins at", "gain", "phase", "delay", "disk")));
        for (Assessment.Margins at : margins) {
            rows.add(List.of(
                    at.input(),
                    "x" + Text.number(at.lowestGain(), 3) + " to "
                            + (Double.isFinite(at.highestGain()) ? "x" + Text.number(at.highestGain(), 3) : "any"),
                    Double.isFinite(at.phaseDegrees()) ? Text.number(at.phaseDegrees(), 3) + " deg" : "any",
                    Double.isFinite(at.delaySeconds()) ? Text.duration(at.delaySeconds()) : "any",
                    Text.number(at.disk(), 3)));
        }
        return rows;
    }

    private static List<List<String>> facts(
            Assessment loop, Controller controller, List<CountNoise> noise, Optional<RigDescription> rig) {
        List<List<String>> rows = facts(loop, controller);
        noise.forEach(each -> rows.add(List.of("quantisation", each.toString())));
        rig.ifPresent(each -> rows.addAll(new CalibrationSummary(each.signals(), controller).rows()));
        Map<String, Double> speeds = rig.map(each -> each.topSpeeds(controller)).orElse(Map.of());
        controller.measurements().stream()
                .filter(y -> speeds.containsKey(y.name()))
                .forEach(y -> rows.add(List.of(
                        "encoder",
                        y.name() + " is counted up to " + Text.number(speeds.getOrDefault(y.name(), 0.0), 3) + " "
                                + (y.unit().isEmpty() ? "units" : y.unit()) + "/s; any faster may fault the loop")));
        rig.ifPresent(each -> each.delays(controller)
                .forEach((name, seconds) -> rows.add(List.of(
                        "delay on board",
                        name + " is " + Text.duration(seconds)
                                + " late on average; the margins have that only if the plant does"))));
        return rows;
    }

    static List<List<String>> facts(Assessment loop, Controller controller) {
        List<List<String>> rows = new ArrayList<>(List.of(MarginRows.disk(loop.diskMargin())));
        rows.addAll(MarginRows.noise(loop.actuatorNoise(), controller));
        rows.add(List.of("noise gain", Text.number(loop.noiseGain(), 3) + ", at its peak, from sensors to u"));
        rows.add(List.of("digits", loop.digits() + " keep the poles within 0.1%"));
        loop.clockDecay()
                .ifPresent(decay -> rows.add(List.of(
                        "clock offsets",
                        decay > 0
                                ? "stable at all of them; every mode decays at " + Text.number(decay, 3)
                                        + " 1/s or more"
                                : "UNSTABLE at some")));
        for (int i = 0; i < loop.survivesLoss().size(); i++) {
            rows.add(List.of(
                    "station " + (i + 1),
                    loop.survivesLoss().get(i) ? "the loop survives its loss" : "the loop is UNSTABLE without it"));
        }
        return rows;
    }
}
