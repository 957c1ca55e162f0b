package dev.eigenloop.synth.internal.cli;

import dev.eigenloop.boards.internal.doctor.DoctorCommand;
import dev.eigenloop.boards.internal.flash.FlashCommand;
import dev.eigenloop.runtime.internal.program.Program;
import dev.eigenloop.synth.internal.cli.operate.ArmCommand;
import dev.eigenloop.synth.internal.cli.operate.ExciteCommand;
import dev.eigenloop.synth.internal.cli.operate.NearEnd;
import dev.eigenloop.synth.internal.cli.operate.OperatorCommands;
import dev.eigenloop.synth.internal.cli.operate.PlainCommandLine;
import dev.eigenloop.synth.internal.cli.operate.PushCommand;
import dev.eigenloop.synth.internal.cli.operate.RecordCommand;
import dev.eigenloop.synth.internal.cli.operate.Remote;
import dev.eigenloop.synth.internal.cli.operate.ReplayCommand;
import dev.eigenloop.synth.internal.cli.operate.ScopeCommand;
import dev.eigenloop.synth.internal.cli.operate.SetCommand;
import dev.eigenloop.synth.internal.cli.operate.StatusCommand;
import dev.eigenloop.synth.internal.cli.operate.StreamingCommand;
import dev.eigenloop.synth.internal.cli.study.AnalyzeCommand;
import dev.eigenloop.synth.internal.cli.study.CheckCommand;
import dev.eigenloop.synth.internal.cli.study.DesignCommand;
import dev.eigenloop.synth.internal.cli.study.DesignOptions;
import dev.eigenloop.synth.internal.cli.study.IdentifyCommand;
import dev.eigenloop.synth.internal.cli.study.PlainDesignLine;
import dev.eigenloop.synth.internal.cli.study.ReduceCommand;
import dev.eigenloop.synth.internal.cli.study.SimulateCommand;
import dev.eigenloop.synth.internal.cli.study.TuneCommand;
import dev.eigenloop.synth.internal.cli.terminal.Terminal;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The {@code eigenloop} program. */
@Command(
        name = Main.NAME,
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        sortOptions = false,
        versionProvider = Program.Version.class,
        description = "Designs controllers, and operates the loops that run them.")
public final class Main {
    static final String NAME = "eigenloop";

    private Main() {}

    public static void main(String[] arguments) {
        System.exit(run(arguments, Program.writer(System.out), Program.writer(System.err)));
    }

    /** Runs one command line, and returns its exit code. */
    public static int run(String[] arguments, PrintWriter out, PrintWriter err) {
        Terminal terminal = new Terminal(out, err);
        Optional<Runnable> plain = arguments.length > 0 && arguments[0].equals("design")
                ? PlainDesignLine.parse(List.of(arguments), terminal)
                : PlainCommandLine.parse(List.of(arguments), terminal);
        if (plain.isEmpty()) {
            return runWithFullParser(arguments, out, err);
        }
        IntSupplier command = () -> {
            plain.get().run();
            return 0;
        };
        return Program.execute(NAME, command, arguments, out, err);
    }

    static int runWithFullParser(String[] arguments, PrintWriter out, PrintWriter err) {
        return Program.run(commandLine(arguments, Optional.empty()), arguments, out, err);
    }

    static int runAsFarEnd(String[] arguments, PrintWriter out, PrintWriter err, NearEnd nearEnd) {
        return Program.run(commandLine(arguments, Optional.of(nearEnd)), arguments, out, err);
    }

    static CommandLine withEveryCommand() {
        return commandLine(new String[0], Optional.empty());
    }

    /** A command with --on runs there, unless it has a part to play here too. */
    private static int execute(CommandLine.ParseResult parsed) {
        CommandLine.ParseResult command = parsed.subcommand();
        if (command == null
                || !command.hasMatchedOption("--on")
                || command.isUsageHelpRequested()
                || command.commandSpec().userObject() instanceof StreamingCommand) {
            return new CommandLine.RunLast().execute(parsed);
        }
        CommandLine line = command.commandSpec().commandLine();
        try {
            return Remote.run(command.commandSpec(), line.getOut()::println);
        } catch (RuntimeException e) {
            throw new CommandLine.ExecutionException(line, "", e);
        }
    }

    /** {@code nearEnd} is present at the far end of a remote command. Lambdas leave the unused classes unloaded. */
    private static Map<String, Supplier<Object>> commands(Optional<NearEnd> nearEnd) {
        Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
        commands.put("identify", () -> new IdentifyCommand());
        commands.put("tune", () -> DesignOptions.addedTo(new TuneCommand()));
        commands.put("design", () -> DesignOptions.addedTo(new DesignCommand()));
        commands.put("analyze", () -> new AnalyzeCommand());
        commands.put("reduce", () -> new ReduceCommand());
        commands.put("check", () -> new CheckCommand());
        commands.put("simulate", () -> new SimulateCommand());
        commands.put("push", () -> new PushCommand());
        commands.put("status", () -> new StatusCommand());
        commands.put("arm", () -> new ArmCommand(nearEnd));
        commands.put("stop", () -> new OperatorCommands.Stop());
        commands.put("set", () -> new SetCommand(nearEnd));
        commands.put("zero", () -> new OperatorCommands.Zero());
        commands.put("rollback", () -> new OperatorCommands.Rollback());
        commands.put("record", () -> new RecordCommand(nearEnd.map(NearEnd::watch)));
        commands.put("excite", () -> new ExciteCommand(nearEnd.map(NearEnd::watch)));
        commands.put("scope", () -> new ScopeCommand(nearEnd.map(NearEnd::watch)));
        commands.put("replay", () -> new ReplayCommand());
        commands.put("flash", () -> new FlashCommand());
        commands.put("doctor", () -> new DoctorCommand());
        commands.put("completion", () -> new CompletionCommand());
        commands.put("remote", () -> new RemoteCommand());
        return commands;
    }

    /** Reading a command's annotations takes time, so only the command that is named is added, if one is. */
    private static CommandLine commandLine(String[] arguments, Optional<NearEnd> nearEnd) {
        CommandLine line = new CommandLine(new Main()).setExecutionStrategy(Main::execute);
        Map<String, Supplier<Object>> commands = commands(nearEnd);
        if (arguments.length > 0 && commands.containsKey(arguments[0])) {
            commands.keySet().retainAll(List.of(arguments[0]));
        }
        commands.forEach((name, command) -> line.addSubcommand(name, command.get()));
        return line;
    }
}
