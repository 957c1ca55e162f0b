package dev.eigenloop.synth.internal.cli;

import dev.eigenloop.synth.internal.json.RequestFlags;
import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** Declares the flags of a request. {@link RequestFlags} reads their text, as it does a design file's keys. */
@SuppressWarnings("unused") // picocli reads the fields.
final class DesignOptions {
    @Option(
            names = "--feedback",
            paramLabel = "state|output",
            description = "What is measured (default: output if the plant has C, else state).")
    private String feedback = "";

    @Option(names = "--inputs", paramLabel = "1,2", description = "The inputs to use (default: all).")
    private String inputs = "";

    @Option(
            names = "--order",
            paramLabel = "N|auto",
            description = "The controller's states besides integrators; 0 is u = v - Ky even with delay.")
    private String order = "";

    @Option(names = "--integral", description = "Integrate each setpoint's error, for zero steady-state error.")
    private boolean integral;

    @Option(
            names = "--track",
            paramLabel = "NAMES",
            description = "The outputs that get setpoints (default: the first that can follow one).")
    private String track = "";

    @Option(
            names = "--poles",
            paramLabel = "LIST",
            description = "The closed loop's poles: s-plane, or z-plane for a plant with dt. With fewer poles than"
                    + " states, the slowest modes move.")
    private String poles = "";

    @Option(names = "--rate", paramLabel = "HZ", description = "Design for a loop sampled at this rate.")
    private String rate = "";

    @Option(
            names = "--delay",
            paramLabel = "PERIODS",
            description = "From sample to command, 0 to 4 (default: 1 with --rate, 0 for a plant with dt).")
    private String delay = "";

    @Option(
            names = "--tolerance",
            paramLabel = "ERROR",
            description = "The largest relative pole error (default: 1e-3).")
    private String tolerance = "";

    /** Returns the text of each flag that was given. */
    Map<String, String> given(CommandSpec command) {
        Map<String, String> flags = new LinkedHashMap<>();
        for (String name : RequestFlags.names()) {
            var option = command.commandLine().getParseResult().matchedOption(name);
            if (option != null) {
                flags.put(name, String.valueOf(option.<Object>getValue()));
            }
        }
        return flags;
    }
}
