package dev.eigenloop.boards.internal.doctor;

import dev.eigenloop.boards.internal.rig.RigDescription;
import dev.eigenloop.boards.internal.rig.RigFile;
import dev.eigenloop.runtime.internal.program.Program;
import dev.eigenloop.runtime.internal.realtime.RealTime;
import dev.eigenloop.runtime.internal.text.Text;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import javax.annotation.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code eigenloop doctor}. */
@Command(
        description =
                "Finds what would keep this computer from running a loop, and says how to fix it. Exits with 1 if it finds a problem.",
        footer = {"%nExamples:", "  eigenloop doctor", "  eigenloop doctor --rig rig.toml"})
public final class DoctorCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Option(
            names = "--port",
            paramLabel = "PATH",
            description = "Also measure the board on this port. That resets an Arduino.")
    private @Nullable Path port;

    @Option(names = "--baud", paramLabel = "BITS", description = "The port's speed (default: the rig's, or 500000).")
    private @Nullable Integer baud;

    @Option(names = "--rig", paramLabel = "FILE", description = "Check a rig file, and measure its board.")
    private @Nullable Path rigFile;

    @Option(
            names = "--load",
            description =
                    "Also keep every core busy for up to 20 s, and count the samples that would come late at 1 kHz.")
    private boolean load;

    @Override
    public Integer call() {
        Optional<RigDescription> rig = Optional.ofNullable(rigFile).map(RigFile::read);
        List<Finding> findings = new ArrayList<>(new SystemChecks(Path.of("/"), System.getProperty("user.name")).all());
        findings.add(Measurements.nativeLibrary());
        double jitter = Measurements.wakeUpJitter();
        findings.add(Finding.ok("of 1000 wake-ups, 999 came within " + Text.duration(jitter)));
        rig.ifPresent(each -> each.warnings(List.of()).forEach(warning -> findings.add(Finding.warning(warning))));
        int speed = baud != null ? baud : rig.map(RigDescription::baud).orElse(RigFile.DEFAULT_BAUD);
        Optional.ofNullable(port)
                .or(() -> rig.flatMap(RigDescription::port))
                .ifPresent(path -> findings.addAll(Measurements.board(path, speed, rig, jitter)));
        if (load) {
            findings.add(LoadCheck.finding(RealTime.cores(), HandOver::lateSamples));
        }
        List<List<String>> rows = new ArrayList<>();
        for (Finding finding : findings) {
            rows.add(List.of(finding.level().name().toLowerCase(Locale.ROOT), finding.text()));
            rows.addAll(finding.fix().isEmpty() ? List.of() : List.of(List.of("", "fix: " + finding.fix())));
        }
        spec.commandLine().getOut().print(Text.table("", rows));
        return findings.stream().anyMatch(finding -> finding.level() == Finding.Level.PROBLEM) ? Program.REFUSED : 0;
    }
}
