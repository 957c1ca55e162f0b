package dev.eigenloop.synth.internal.cli;

import dev.eigenloop.runtime.internal.program.Deployment;
import dev.eigenloop.runtime.internal.program.Program;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The {@code eigenloop} program. */
@Command(
        name = "eigenloop",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        sortOptions = false,
        versionProvider = Program.Version.class,
        description = "Designs controllers, and operates the loops that run them.")
public final class Main {
    private static final Map<String, Supplier<Object>> COMMANDS = new LinkedHashMap<>();

    static {
        COMMANDS.put("design", () -> DesignOptions.addedTo(new DesignCommand()));
        COMMANDS.put("analyze", AnalyzeCommand::new);
        COMMANDS.put("reduce", ReduceCommand::new);
        COMMANDS.put("check", CheckCommand::new);
        COMMANDS.put("simulate", SimulateCommand::new);
        COMMANDS.put("push", PushCommand::new);
        COMMANDS.put("status", StatusCommand::new);
        COMMANDS.put("arm", OperatorCommands.Arm::new);
        COMMANDS.put("stop", OperatorCommands.Stop::new);
        COMMANDS.put("set", OperatorCommands.Assign::new);
        COMMANDS.put("zero", OperatorCommands.Zero::new);
        COMMANDS.put("rollback", OperatorCommands.Rollback::new);
        COMMANDS.put("record", RecordCommand::new);
        COMMANDS.put("replay", ReplayCommand::new);
        COMMANDS.put("doctor", () -> Deployment.find().doctor());
    }

    private Main() {}

    public static void main(String[] arguments) {
        Program.main(commandLine(arguments), arguments);
    }

    /** Runs one command line, and returns its exit code. */
    public static int run(String[] arguments, PrintWriter out, PrintWriter err) {
        return Program.run(commandLine(arguments), arguments, out, err);
    }

    /** Reading a command's annotations takes time, so only the command that is named is added, if one is. */
    private static CommandLine commandLine(String[] arguments) {
        CommandLine line = new CommandLine(new Main());
        boolean named = arguments.length > 0 && COMMANDS.containsKey(arguments[0]);
        COMMANDS.forEach((name, command) -> {
            if (named ? name.equals(arguments[0]) : (!name.equals("doctor") || Deployment.isPresent())) {
                line.addSubcommand(name, command.get());
            }
        });
        return line;
    }
}
