package dev.eigenloop.runtime.internal.program;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.text.Text;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.InvalidPathException;
import java.util.Objects;
import java.util.function.IntSupplier;
import picocli.CommandLine;

/** Runs a command line. Exit 0: done. Exit 1: cannot be met, or refused. Exit 2: bad input. Never a stack trace. */
public final class Program {
    public static final int REFUSED = 1;
    public static final int BAD_INPUT = 2;

    /** Supplies {@code --version}. */
    public static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            String version = Program.class.getPackage().getImplementationVersion();
            return new String[] {"${ROOT-COMMAND-NAME} " + Objects.requireNonNullElse(version, "(not packaged)")};
        }
    }

    private Program() {}

    /** Runs {@code command} on the process's own streams, and exits. */
    public static void main(Object command, String[] arguments) {
        System.exit(run(command, arguments, writer(System.out), writer(System.err)));
    }

    /** Returns a writer for one of the process's own streams. */
    public static PrintWriter writer(PrintStream stream) {
        return new PrintWriter(stream, true, StandardCharsets.UTF_8);
    }

    /** Runs a picocli command, or its parsed {@link CommandLine}, and returns the exit code. */
    public static int run(Object command, String[] arguments, PrintWriter out, PrintWriter err) {
        CommandLine line = command instanceof CommandLine built ? built : new CommandLine(command);
        String name = line.getCommandName();
        line.setOut(out).setErr(err).setExpandAtFiles(false).setCaseInsensitiveEnumValuesAllowed(true);
        line.setParameterExceptionHandler((e, given) -> {
            err.println(name + ": " + e.getMessage() + Text.decimalHint(Objects.requireNonNullElse(e.getValue(), "")));
            CommandLine.UnmatchedArgumentException.printSuggestions(e, err);
            err.println("See: " + e.getCommandLine().getCommandSpec().qualifiedName() + " --help");
            return BAD_INPUT;
        });
        line.setExecutionExceptionHandler((e, failed, parsed) -> report(name, e, err));
        return execute(name, () -> line.execute(arguments), arguments, out, err);
    }

    /** Runs a command of the program {@code name}, however it was parsed, and returns the exit code. */
    public static int execute(String name, IntSupplier command, String[] arguments, PrintWriter out, PrintWriter err) {
        for (String argument : arguments) {
            // Java has put this mark for bytes that it could not decode, so the name is lost.
            if (argument.indexOf('\uFFFD') >= 0) {
                err.println(name + ": \"" + argument.replace('\uFFFD', '?') + "\" " + Text.unusableName());
                return BAD_INPUT;
            }
        }
        try {
            return command.getAsInt();
        } catch (OutOfMemoryError e) {
            err.println(name + ": out of memory; the input is too large for this machine");
            return REFUSED;
        } catch (RuntimeException | Error e) {
            return report(name, e, err);
        } finally {
            out.flush();
            err.flush();
        }
    }

    /** Returns a verdict in green or red on a terminal, and plain anywhere else or under NO_COLOR. */
    public static String painted(String verdict, boolean good) {
        return CommandLine.Help.Ansi.AUTO.enabled() ? "\033[" + (good ? 32 : 31) + "m" + verdict + "\033[0m" : verdict;
    }

    private static int report(String name, Throwable failure, PrintWriter err) {
        if (failure instanceof BadInputException || failure instanceof RefusedException) {
            err.println(name + ": " + failure.getMessage());
            return failure instanceof BadInputException ? BAD_INPUT : REFUSED;
        }
        if (failure instanceof InvalidPathException path) {
            err.println(name + ": \"" + path.getInput() + "\" "
                    + (path.getInput().contains("\0") ? "is not a file name" : Text.unusableName()));
            return BAD_INPUT;
        }
        err.println(name + ": unexpected error: " + failure + "; set EIGENLOOP_DEBUG=1 to see where");
        if (System.getenv("EIGENLOOP_DEBUG") != null) {
            failure.printStackTrace(err);
        }
        return REFUSED;
    }
}
