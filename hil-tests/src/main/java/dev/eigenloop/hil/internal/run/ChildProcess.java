package dev.eigenloop.hil.internal.run;

import dev.eigenloop.boards.internal.daemon.Daemon;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.document.TextFiles;
import dev.eigenloop.runtime.internal.hot.Clock;
import dev.eigenloop.synth.internal.cli.Main;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One of Eigenloop's programs as a process of its own, under {@code timeout} so that it cannot outlive its run. */
public final class ChildProcess implements AutoCloseable {
    private static final String DAEMON_OPTIONS = "jvm.options";

    /** Names a file of Java's flags for a class archive, which hil-tests/scripts/quick-start.sh makes for the tests. */
    private static final String QUICK_START = "eigenloop.quickStart";

    private final Process wrapper;
    private final Path log;

    private ChildProcess(List<String> javaCommand, Path runDirectory, double limitSeconds) {
        List<String> command = new ArrayList<>(
                List.of("timeout", "--foreground", "--signal=KILL", String.valueOf((long) limitSeconds)));
        command.addAll(javaCommand);
        try {
            log = Files.createTempFile(runDirectory, "output", ".log");
            ProcessBuilder builder =
                    new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
            builder.environment().put("EIGENLOOP_RUN_DIR", runDirectory.toString());
            wrapper = builder.start();
        } catch (IOException e) {
            throw new RefusedException("cannot start a process: " + e.getMessage(), e);
        }
    }

    /** Starts {@code eigenloopd} with the flags that it ships with; with {@code epsilon}, it can never collect. */
    public static ChildProcess daemon(List<String> arguments, Path runDirectory, boolean epsilon, double limitSeconds) {
        return daemon(arguments, runDirectory, epsilon, false, limitSeconds);
    }

    /** The same; with {@code coldStart}, it uses no class archive. */
    static ChildProcess daemon(
            List<String> arguments, Path runDirectory, boolean epsilon, boolean coldStart, double limitSeconds) {
        List<String> java = javaCommand(coldStart);
        java.addAll(shippedOptions());
        if (epsilon) {
            java.removeIf(option -> option.equals("-XX:+UseSerialGC") || option.startsWith("-Xmn"));
            java.addAll(List.of("-XX:+UnlockExperimentalVMOptions", "-XX:+UseEpsilonGC", "-Xlog:disable"));
        }
        java.add(Daemon.class.getName());
        java.addAll(arguments);
        return new ChildProcess(java, runDirectory, limitSeconds);
    }

    /** Starts {@code eigenloop}. */
    public static ChildProcess client(List<String> arguments, Path runDirectory, double limitSeconds) {
        List<String> java = new ArrayList<>(clientCommand());
        java.addAll(arguments);
        return new ChildProcess(java, runDirectory, limitSeconds);
    }

    /** Returns the words that start {@code eigenloop}, before its arguments. */
    public static List<String> clientCommand() {
        List<String> java = javaCommand(false);
        java.addAll(List.of(
                "-XX:+UseSerialGC",
                "-XX:-UsePerfData",
                "-XX:+TieredCompilation",
                "-XX:TieredStopAtLevel=1",
                "--enable-native-access=ALL-UNNAMED",
                "-Dsun.misc.unsafe.memory.access=allow",
                Main.class.getName()));
        return java;
    }

    public boolean isAlive() {
        return wrapper.isAlive();
    }

    /** Returns the program itself, if it runs. */
    public Optional<ProcessHandle> handle() {
        return wrapper.children().findAny();
    }

    /** Waits for the end, and returns the exit code. */
    public int waitFor() {
        return wrapper.onExit().join().exitValue();
    }

    /** Returns all that it has printed. */
    public String output() {
        return TextFiles.read(log).strip();
    }

    /** Returns the most memory that has been resident, in bytes, or 0 once it has ended. */
    public long peakResidentBytes() {
        try {
            Matcher peak = Pattern.compile("VmHWM:\\s*([0-9]+) kB")
                    .matcher(Files.readString(
                            Path.of("/proc/" + handle().map(ProcessHandle::pid).orElse(0L) + "/status")));
            return peak.find() ? 1024 * Long.parseLong(peak.group(1)) : 0;
        } catch (IOException ended) {
            return 0;
        }
    }

    /** Sends SIGTERM, and waits for the end. */
    public void terminate() {
        signal(ProcessHandle::destroy);
    }

    /** Sends SIGKILL, and waits for the end. */
    @Override
    public void close() {
        signal(ProcessHandle::destroyForcibly);
    }

    private void signal(Consumer<ProcessHandle> send) {
        // Just after the start, timeout may not have its child yet.
        while (wrapper.isAlive() && handle().isEmpty()) {
            Clock.SYSTEM.pause(1_000_000);
        }
        handle().ifPresent(send);
        waitFor();
    }

    private static List<String> javaCommand(boolean coldStart) {
        String quickStart = System.getProperty(QUICK_START);
        List<String> java = new ArrayList<>();
        java.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        java.addAll(
                coldStart || quickStart == null
                        ? List.of("-cp", System.getProperty("java.class.path"))
                        : List.of("@" + quickStart));
        return java;
    }

    private static List<String> shippedOptions() {
        try (InputStream options = Daemon.class.getResourceAsStream(DAEMON_OPTIONS)) {
            return new String(options.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .filter(line -> line.startsWith("-"))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
