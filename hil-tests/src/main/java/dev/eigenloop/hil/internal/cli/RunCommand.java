package dev.eigenloop.hil.internal.cli;

import dev.eigenloop.hil.internal.run.JUnitXml;
import dev.eigenloop.hil.internal.run.RunOptions;
import dev.eigenloop.hil.internal.run.RunReport;
import dev.eigenloop.hil.internal.run.ScenarioRun;
import dev.eigenloop.hil.internal.scenario.Scenario;
import dev.eigenloop.hil.internal.scenario.ScenarioFile;
import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.internal.document.TextFiles;
import dev.eigenloop.runtime.internal.program.Program;
import dev.eigenloop.synth.internal.cli.study.ParameterOption;
import dev.eigenloop.synth.internal.cli.study.TrialOptions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.Callable;
import javax.annotation.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "run",
        description = "Runs a scenario against the real daemon. Exits with 1 if an expectation fails.",
        footer = {"%nExample:", "  eigenloop-hil run examples/cart-pendulum/scenario.toml --lockstep"})
final class RunCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "SCENARIO.toml", description = "The scenario.")
    private Path file;

    @Option(names = "--lockstep", description = "Let time pass only as the daemon answers, whatever the file says.")
    private boolean lockstep;

    @Option(names = "--paced", description = "Run in real time, whatever the file says.")
    private boolean paced;

    @Option(names = "--duration", paramLabel = "SECONDS", description = "Run this long, whatever the file says.")
    private @Nullable Double duration;

    @Option(names = "--zero-gain", description = "Zero every gain, to see that the scenario can fail.")
    private boolean zeroGain;

    @Option(names = "--log", paramLabel = "FILE.csv", description = "Write the rig's rows: t,y1..yp,u1..um.")
    private @Nullable Path log;

    @Option(names = "--record", paramLabel = "FILE.csv", description = "Record the loop, for \"eigenloop replay\".")
    private @Nullable Path recording;

    @Option(
            names = "--rig",
            paramLabel = "FILE",
            description = "Run the real firmware, emulated, with this rig's wiring.")
    private @Nullable Path rig;

    @Option(names = "--junit", paramLabel = "FILE.xml", description = "Write the checks as a JUnit report.")
    private @Nullable Path junit;

    @Option(
            names = "--report",
            paramLabel = "FILE.html",
            description = "The run's page (default: PLANT-SCENARIO.report.html, here).")
    private @Nullable Path page;

    @Mixin
    private TrialOptions trials;

    @Mixin
    private ParameterOption parameters;

    @Override
    public Integer call() {
        if (lockstep && paced) {
            throw new BadInputException("give --lockstep or --paced, not both");
        }
        if (duration != null && !(duration > 0 && duration < Double.POSITIVE_INFINITY)) {
            throw new BadInputException("--duration must be above 0");
        }
        Scenario written = ScenarioFile.read(
                file,
                duration == null ? OptionalDouble.empty() : OptionalDouble.of(duration),
                Optional.ofNullable(rig),
                spec.commandLine().getErr()::println);
        Scenario scenario =
                written.with(trials.draw(written.draw().changing(parameters.values())), trials.count(written.trials()));
        String name = (scenario.plant().name() + "-" + file.getFileName())
                        .replaceFirst("\\.toml$", "")
                        .replaceAll("[^\\w-]", "_")
                + ".report.html";
        Path here = Path.of("").toAbsolutePath();
        Path reportFile = page != null
                ? page
                : (Files.isWritable(here) ? here : Path.of(System.getProperty("java.io.tmpdir"))).resolve(name);
        RunOptions options = new RunOptions(
                lockstep || paced ? Optional.of(lockstep) : Optional.empty(),
                zeroGain,
                false,
                Optional.ofNullable(log),
                Optional.ofNullable(recording),
                Optional.of(reportFile));
        RunReport report = ScenarioRun.run(scenario, options, spec.commandLine().getErr()::println);
        spec.commandLine().getOut().print("\n" + report.summary() + "Report: " + reportFile + "\n");
        if (junit != null) {
            TextFiles.writeAtomically(junit, JUnitXml.of(file.toString(), report.deciding()));
        }
        return report.passed() ? 0 : Program.REFUSED;
    }
}
