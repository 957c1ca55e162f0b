package dev.eigenloop.hil.internal.run;

import dev.eigenloop.hil.internal.scenario.Scenario;
import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Repeats a scenario over its plant's spread, in lockstep, with a daemon for each trial and a trial on each core. */
final class ScenarioTrials {
    private final Scenario scenario;
    private final RunOptions options;
    private final ScenarioControllers controllers;
    private final Consumer<String> progress;

    /** A trial that could not be run to its end has no result, and a check that says why. */
    private record Outcome(int number, List<CheckResult> checks, Optional<ScenarioRun.Result> result) {
        List<CheckResult> failures() {
            return checks.stream().filter(check -> !check.passed()).toList();
        }

        double usage() {
            return checks.stream().mapToDouble(CheckResult::usage).max().orElse(0);
        }

        CheckResult summary() {
            return new CheckResult(
                    "trial " + number + " passes",
                    failures().isEmpty(),
                    failures().stream().map(CheckResult::toString).collect(Collectors.joining("; ")));
        }
    }

    ScenarioTrials(Scenario scenario, RunOptions options, ScenarioControllers controllers, Consumer<String> progress) {
        if (options.lockstep().equals(Optional.of(false))) {
            throw new BadInputException(
                    "trials run in lockstep; with --paced, pick one with --trial, where 0 is the nominal plant");
        }
        this.scenario = scenario;
        this.options = options;
        this.controllers = controllers;
        this.progress = progress;
    }

    RunReport run() {
        RunOptions unlogged = new RunOptions(
                Optional.of(true),
                options.zeroGain(),
                options.coldStart(),
                Optional.empty(),
                Optional.empty(),
                Optional.empty());
        List<Outcome> all = IntStream.rangeClosed(1, scenario.trials().orElseThrow())
                .parallel()
                .mapToObj(number -> {
                    Outcome outcome = trial(number, unlogged);
                    progress.accept("trial " + number
                            + (outcome.failures().isEmpty()
                                    ? " passed"
                                    : " failed: " + outcome.failures().get(0)));
                    return outcome;
                })
                .toList();
        Outcome worst = all.stream()
                .filter(outcome -> outcome.result.isPresent())
                .max(Comparator.comparingInt(
                                (Outcome outcome) -> outcome.failures().size())
                        .thenComparingDouble(Outcome::usage))
                .orElseThrow(() -> new RefusedException(all.get(0).checks.get(0).found()));
        if (options.log().isPresent() || options.recording().isPresent()) {
            progress.accept("running trial " + worst.number + ", the worst, again to write it down");
            new ScenarioRun(worst.result.orElseThrow().scenario(), options, controllers, line -> {}).run();
        }
        ScenarioRun.Result shown = worst.result.orElseThrow();
        RunReport report = shown.report()
                .with(new TrialsReport(
                        all.stream().map(Outcome::summary).toList(),
                        scenario.passShare(),
                        worst.number,
                        shown.scenario().draw().show(scenario.plant())));
        options.report()
                .ifPresent(file -> shown.page()
                        .report(
                                scenario,
                                report,
                                all.stream()
                                        .flatMap(outcome -> outcome.result.stream())
                                        .map(ScenarioRun.Result::page)
                                        .toList())
                        .write(file));
        return report;
    }

    private Outcome trial(int number, RunOptions how) {
        try {
            ScenarioRun.Result result = new ScenarioRun(
                            scenario.with(scenario.draw().inTrial(number), OptionalInt.empty()),
                            how,
                            controllers,
                            line -> {})
                    .run();
            return new Outcome(number, result.report().checks(), Optional.of(result));
        } catch (RefusedException e) {
            return new Outcome(
                    number,
                    List.of(new CheckResult("the run reaches its end", false, String.valueOf(e.getMessage()))),
                    Optional.empty());
        }
    }
}
