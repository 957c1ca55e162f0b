package dev.eigenloop.synth.internal.cli.operate;

import dev.eigenloop.runtime.client.LoopClient;
import dev.eigenloop.runtime.client.LoopStatus;
import dev.eigenloop.runtime.client.SetpointStream;
import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.internal.document.TextFiles;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.synth.internal.plant.notation.ValueParser;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description =
                "Sets setpoints, or an actuator's v, by name; on an open loop, the actuator itself. All take effect at one sample.",
        footer = {"%nExamples:", "  eigenloop set position=0.2", "  ./trajectory | eigenloop set --stream"})
public final class SetCommand extends OperatorCommands.Operation implements Remote.Feeder {
    private static final double NONE = Double.POSITIVE_INFINITY;

    @Parameters(paramLabel = "NAME=VALUE", description = "A setpoint or an actuator, and its value.")
    List<String> assignments = new ArrayList<>();

    @Option(
            names = "--stream",
            description = "Read lines of NAME=VALUE from standard input; the newest wins. A lone - does the same.")
    private boolean stream;

    @Option(
            names = "--ramp-rate",
            paramLabel = "RATE",
            description = "Move the setpoints by at most this much a second.")
    private double rate = NONE;

    @Option(
            names = "--ramp-acceleration",
            paramLabel = "RATE",
            description = "Change their speed by at most this much a second.")
    private double acceleration = NONE;

    @Option(names = "--force", description = "Set a v even if no measurement within its limits could balance it.")
    boolean force;

    private final Optional<NearEnd> nearEnd;

    /** {@code nearEnd} is present at the far end of a remote command. */
    public SetCommand(Optional<NearEnd> nearEnd) {
        this.nearEnd = nearEnd;
    }

    @Override
    public void run() {
        if (stream ? !assignments.isEmpty() && !assignments.equals(List.of("-")) : assignments.isEmpty()) {
            throw new BadInputException("give NAME=VALUE, or else --stream to read such lines from standard input");
        }
        if (!streams()) {
            // A slip in typing is reported also when no loop is running.
            ValueParser.assignments(assignments);
        }
        super.run();
    }

    @Override
    public void feed(PrintWriter farEnd) {
        if (!streams()) {
            return;
        }
        try (farEnd) {
            Reader input = standardInput();
            char[] buffer = new char[4096];
            for (int count = input.read(buffer); count >= 0; count = input.read(buffer)) {
                farEnd.write(buffer, 0, count);
                farEnd.flush();
            }
        } catch (IOException e) {
            terminal.note("cannot read standard input: " + TextFiles.reason(e));
        }
    }

    @Override
    String perform(LoopClient client) {
        String summary = "";
        if (streams()) {
            summary = "\nstreamed " + Text.count(follow(client), "line");
        } else if (rate != NONE || acceleration != NONE) {
            client.ramp(ValueParser.assignments(assignments), rate, acceleration);
        } else if (force) {
            client.setUnchecked(ValueParser.assignments(assignments));
        } else {
            client.set(ValueParser.assignments(assignments));
        }
        LoopStatus status = client.status();
        return StatusCommand.headline(status) + summary + StatusCommand.ramps(status);
    }

    private long follow(LoopClient client) {
        try (SetpointStream setpoints = client.stream(rate, acceleration)) {
            return new SetpointLines(setpoints::send, client::status, terminal::note)
                    .read(nearEnd.map(NearEnd::input).orElseGet(SetCommand::standardInput));
        }
    }

    private boolean streams() {
        return stream || assignments.equals(List.of("-"));
    }

    private static Reader standardInput() {
        return new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    }
}
