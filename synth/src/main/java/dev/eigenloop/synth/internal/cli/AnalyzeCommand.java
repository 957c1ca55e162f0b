package dev.eigenloop.synth.internal.cli;

import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Timing;
import dev.eigenloop.synth.Synthesis;
import dev.eigenloop.synth.files.PlantFile;
import dev.eigenloop.synth.internal.json.Typed;
import dev.eigenloop.synth.internal.json.TypedGroups;
import dev.eigenloop.synth.internal.system.StateSpace;
import dev.eigenloop.synth.internal.system.TimeBase;
import dev.eigenloop.synth.model.Analysis;
import dev.eigenloop.synth.model.Plant;
import java.nio.file.Path;
import java.util.List;
import javax.annotation.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Shows a plant's poles, zeros and hidden modes.",
        footer = {
            "%nExamples:",
            "  eigenloop analyze plant.json",
            "  eigenloop analyze plant.json --transfer --omega 1,10 --json"
        })
final class AnalyzeCommand implements Runnable {
    @Mixin
    private Terminal terminal;

    @Parameters(paramLabel = "PLANT", description = "The plant file.")
    private Path file;

    @Option(
            names = "--rank-tolerance",
            paramLabel = "T",
            description =
                    "Count a singular value below this as zero, for data with few digits (default: for exact data).")
    private @Nullable Double tolerance;

    @Option(
            names = "--stations",
            paramLabel = "1,2:1,2;3:3,4",
            description = "Inputs:outputs of each station, in place of the plant's.")
    private String stations = "";

    @Option(names = "--transfer", description = "Give the transfer function matrix.")
    private boolean transfer;

    @Option(names = "--omega", paramLabel = "1,10", description = "Give the frequency response at these rad/s.")
    private String omega = "";

    @Option(names = "--rate", paramLabel = "HZ", description = "Analyse the plant as it is sampled at this rate.")
    private @Nullable Double rate;

    @Option(names = "--minimal", paramLabel = "FILE", description = "Write a minimal realisation as a plant file.")
    private @Nullable Path minimal;

    @Option(names = "--json", description = "Print the result as one JSON object.")
    private boolean json;

    @Override
    public void run() {
        terminal.withJson(json, result -> {
            Plant given = PlantFile.read(file);
            Plant plant = rate == null
                    ? given
                    : StateSpace.of(given, new TimeBase(new Timing(1 / rate, 0).period()))
                            .toPlant(given, given.name(), given.states(), !given.hasOutputs());
            List<Double> frequencies = omega.isBlank() ? List.of() : Typed.numbers(omega);
            Analysis analysis = tolerance == null ? Synthesis.analyze(plant) : Synthesis.analyze(plant, tolerance);
            AnalysisOutput output = new AnalysisOutput(plant, result, json ? text -> {} : terminal::print);
            analysis.warnings().forEach(warning -> terminal.note("warning: " + warning));
            output.structure(analysis);
            Analysis.Decentralization split =
                    analysis.decentralization(stations.isBlank() ? List.of() : TypedGroups.stations(stations));
            split.nearlyFixed().stream()
                    .filter(mode -> mode.value().im() >= 0)
                    .forEach(mode -> terminal.note("warning: the mode " + Tables.pair(mode.value())
                            + " is nearly fixed, with a margin of " + Text.number(mode.margin(), 2)
                            + "; moving it takes a high gain, and if the data have few digits, give --rank-tolerance"));
            output.stations(split, !stations.isBlank() || !plant.stations().isEmpty());
            if (transfer) {
                output.transfer(analysis.transfer());
            }
            if (!frequencies.isEmpty()) {
                output.response(frequencies, analysis.response(frequencies));
            }
            if (minimal != null) {
                Outputs.refuseToReplace(minimal, file);
                PlantFile.write(analysis.minimal(), minimal);
                terminal.note("wrote " + minimal);
            }
        });
    }
}
