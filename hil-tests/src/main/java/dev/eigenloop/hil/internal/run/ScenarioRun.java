package dev.eigenloop.hil.internal.run;

import dev.eigenloop.hil.internal.rig.Device;
import dev.eigenloop.hil.internal.rig.RigLog;
import dev.eigenloop.hil.internal.rig.Row;
import dev.eigenloop.hil.internal.scenario.Event;
import dev.eigenloop.hil.internal.scenario.Scenario;
import dev.eigenloop.runtime.client.LoopStatus;
import dev.eigenloop.runtime.internal.recording.Recorder;
import dev.eigenloop.runtime.internal.recording.RecordingFile;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.law.Timing;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Designs a scenario's controllers, starts the daemon on a rig, plays events and faults, and judges the result. */
public final class ScenarioRun {
    private static final int PROGRESS_LINES = 10;

    /** In real time, a virtual board takes as long to start as an Uno. */
    private static final double BOOT_SECONDS = 1.5;
    /** Far fewer rows than the telemetry ring holds, so that a recording loses none. */
    private static final int ROWS_PER_DRAIN = 256;

    private final Scenario scenario;
    private final RunOptions options;
    private final boolean lockstep;
    private final Consumer<String> progress;
    private final ScenarioControllers controllers;
    private double seconds;

    /** One run's report, and its signals. */
    record Result(Scenario scenario, RunReport report, RunPage page) {}

    ScenarioRun(Scenario scenario, RunOptions options, ScenarioControllers prepared, Consumer<String> progress) {
        this.scenario = scenario;
        this.options = options;
        this.progress = progress;
        controllers = prepared;
        lockstep = scenario.needsLockstep()
                || options.lockstep()
                        .orElse(scenario.lockstep() || scenario.draw().trial() > 0);
    }

    public static RunReport run(Scenario scenario, RunOptions options, Consumer<String> progress) {
        ScenarioControllers prepared = new ScenarioControllers(scenario, options.zeroGain(), progress);
        if (scenario.trials().isPresent()) {
            return new ScenarioTrials(scenario, options, prepared, progress).run();
        }
        Result result = new ScenarioRun(scenario, options, prepared, progress).run();
        options.report()
                .ifPresent(file ->
                        result.page.report(scenario, result.report, List.of()).write(file));
        return result.report;
    }

    Result run() {
        String drawn = scenario.draw().show(scenario.plant());
        if (!drawn.isEmpty()) {
            progress.accept("the plant has " + drawn);
        }
        Controller first = controllers.first;
        Timing timing = first.requireTiming();
        long steps = timing.periodsIn(scenario.duration());
        long studies = scenario.events().stream()
                .filter(event -> event.action().needsLockstep())
                .count();
        double limit = 300 * (1.0 + studies) + (lockstep ? steps * 0.005 : 3 * scenario.duration());
        double[] x0 = scenario.x0().stream().mapToDouble(Double::doubleValue).toArray();
        TestBed.Settings settings = new TestBed.Settings(
                lockstep,
                scenario.epsilon(),
                scenario.seed(),
                limit,
                scenario.skew(),
                scenario.emulation(),
                scenario.draw());
        try (TestBed testBed = new TestBed(scenario.plant(), x0, first, settings)) {
            if (scenario.openLoop().isPresent()) {
                testBed.startOpen(first);
            } else if (options.zeroGain() || scenario.force()) {
                testBed.force();
            }
            if (options.coldStart()) {
                testBed.startCold();
            }
            if (!lockstep) {
                testBed.stations().forEach(station -> station.rig.bootFor(BOOT_SECONDS));
            }
            EventQueue queue = new EventQueue(timing);
            List<StationRun> stationRuns = testBed.stations().stream()
                    .map(station -> new StationRun(station, queue, lockstep, scenario, controllers, this::note))
                    .toList();
            StationRun.assign(stationRuns, scenario, first);
            progress.accept("starting eigenloopd on a pseudo-terminal"
                    + (stationRuns.size() > 1 ? ", for each of " + stationRuns.size() + " stations" : ""));
            scenario.emulation().ifPresent(emulation -> progress.accept(emulation.describe()));
            testBed.startDaemons(scenario.events().stream().noneMatch(Event::waitsFromTheStart));
            stationRuns.forEach(StationRun::awaitStart);
            RunPage page = new RunPage(scenario.plant(), steps);
            play(testBed, queue, stationRuns, page, first, steps);

            Optional<LoopStatus> end = stationRuns.stream()
                    .flatMap(stationRun -> stationRun.status().stream())
                    .findFirst();
            long resident = testBed.stations().stream()
                    .mapToLong(station -> station.daemon().peakResidentBytes())
                    .max()
                    .orElseThrow();
            RunReport report = new RunReport(
                    Stream.concat(controllers.designs.stream(), stationRuns.get(0).designs().stream())
                            .toList(),
                    lockstep,
                    end,
                    resident,
                    testBed.rig.lateTicks(),
                    Stream.concat(
                                    stationRuns.stream().flatMap(stationRun -> stationRun.checks().stream()),
                                    jitter(testBed).stream())
                            .toList(),
                    Optional.empty());
            page.turnarounds = testBed.daemon().isAlive()
                    ? Arrays.stream(testBed.connection().status().turnarounds)
                            .boxed()
                            .toList()
                    : List.of();
            return new Result(scenario, report, page);
        }
    }

    private void play(
            TestBed testBed,
            EventQueue queue,
            List<StationRun> stationRuns,
            RunPage page,
            Controller first,
            long steps) {
        try (RigLog log = new RigLog(
                        options.log().orElse(null),
                        first.measurements().size(),
                        first.actuators().size());
                RecordingFile recording = options.recording()
                        .map(file -> new RecordingFile(file, true))
                        .orElse(null)) {
            Recorder recorder = new Recorder(testBed.address);
            // Parses the controller now, so that the first look at the status does not hold a paced rig up.
            testBed.client().status();
            for (long step = 0; step < steps; step++) {
                seconds = step * first.requireTiming().period();
                queue.runDue(step);
                Row row = testBed.nextRow();
                stationRuns.forEach(stationRun -> stationRun.checker.see(row));
                log.add(row);
                page.see(row);
                if (step % Math.max(1, steps / PROGRESS_LINES) == 0) {
                    note(describe(row, first));
                }
                if (recording != null && step % ROWS_PER_DRAIN == 0) {
                    recording.append(recorder.drain(Long.MAX_VALUE));
                }
            }
            queue.runDue(steps);
            testBed.catchUp();
            if (recording != null) {
                recording.append(recorder.drain(Long.MAX_VALUE));
            }
        }
    }

    private Optional<CheckResult> jitter(TestBed testBed) {
        return testBed.rig
                .firmware()
                .filter(any -> Double.isFinite(scenario.maxJitter()))
                .map(Device.Firmware::samplingJitter)
                .map(jitter -> new CheckResult(
                        "the sampling instant varies by under " + Text.duration(scenario.maxJitter()),
                        jitter < scenario.maxJitter(),
                        Text.duration(jitter) + ", emulated"));
    }

    private void note(String text) {
        progress.accept(String.format(Locale.ROOT, "%8.2f s  %s", seconds, text));
    }

    private static String describe(Row row, Controller controller) {
        StringBuilder text = new StringBuilder();
        BiConsumer<Signal, Double> add =
                (signal, value) -> text.append(String.format(Locale.ROOT, "%s %9.4f  ", signal.name(), value));
        for (int i = 0; i < Math.min(3, row.sensed.length); i++) {
            add.accept(controller.measurements().get(i), row.sensed[i]);
        }
        add.accept(controller.actuators().get(0), row.inputs[0]);
        return text.toString().strip();
    }
}
