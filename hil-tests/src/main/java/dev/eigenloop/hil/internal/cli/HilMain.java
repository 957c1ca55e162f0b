package dev.eigenloop.hil.internal.cli;

import dev.eigenloop.runtime.internal.program.Program;
import java.io.PrintWriter;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The {@code eigenloop-hil} program. */
@Command(
        name = "eigenloop-hil",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        sortOptions = false,
        versionProvider = Program.Version.class,
        subcommands = {RunCommand.class, ServeCommand.class},
        description = "Puts a simulated plant behind a real serial port.")
public final class HilMain {
    private HilMain() {}

    public static void main(String[] arguments) {
        Program.main(new HilMain(), arguments);
    }

    /** Runs one command line, and returns its exit code. */
    public static int run(String[] arguments, PrintWriter out, PrintWriter err) {
        return Program.run(new HilMain(), arguments, out, err);
    }
}
