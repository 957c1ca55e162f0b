package dev.eigenloop.synth.internal.cli.study;

import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.files.DesignFile;
import dev.eigenloop.synth.internal.cli.terminal.ModelOptions;
import dev.eigenloop.synth.internal.cli.terminal.Tables;
import dev.eigenloop.synth.internal.cli.terminal.Terminal;
import dev.eigenloop.synth.internal.design.Designer;
import dev.eigenloop.synth.internal.design.law.DesignVerdict;
import dev.eigenloop.synth.internal.design.law.Lazy;
import dev.eigenloop.synth.internal.design.request.ControllerOrigin;
import dev.eigenloop.synth.internal.design.request.RequestFlags;
import dev.eigenloop.synth.internal.numerics.linalg.Eigensystem;
import dev.eigenloop.synth.internal.numerics.linalg.Lapack;
import dev.eigenloop.synth.internal.report.Report;
import dev.eigenloop.synth.model.Design;
import dev.eigenloop.synth.model.ModelChoice;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Designs a controller and verifies it.",
        footer = {
            "%nExamples:",
            "  eigenloop design plant.json --poles=-1,-2+3j,-2-3j",
            "  eigenloop design plant.json --poles=-4,-5,-6 --rate 200 -o controller.json",
            "  eigenloop design plant.json --pid 2,0.5,0.1 --rate 200 -o controller.json",
            "  eigenloop design gentle.toml --integral -o controller.json"
        })
public final class DesignCommand implements Runnable {
    @Mixin
    Terminal terminal;

    @Parameters(paramLabel = "PLANT|DESIGN.toml", description = "A plant, or a design file whose keys are these flags.")
    Path file;

    @Mixin
    ControllerOutput output;

    @Mixin
    ReportOption report;

    @Option(names = "--json", description = "Print the result as one JSON object.")
    boolean json;

    @Mixin
    private ModelOptions model;

    @Override
    public void run() {
        design(DesignOptions.given(terminal.spec(), RequestFlags.names()), model::choice);
    }

    void design(Map<String, String> flags, Supplier<ModelChoice> choice) {
        // Loading LAPACK and its commonest routines takes as long as reading the plant does.
        Lazy.of(DesignCommand::loadLapack).ahead();
        terminal.withJson(json, result -> {
            output.check();
            DesignFile request = DesignFile.read(file, flags, choice.get(), terminal::note);
            List<Path> sources = DesignInputs.of(file, flags);
            if (request.tuning().isPresent()) {
                output.write(TuneCommand.tune(request, file, json, result, terminal, report), sources, terminal);
                return;
            }
            DesignVerdict verdict = Designer.design(request.name(), request.plant(), request.request(), terminal::note);
            Design design = verdict.design();
            DesignOutput.addVerification(design, result);
            design.warnings().forEach(warning -> terminal.note("warning: " + warning));
            if (!json) {
                terminal.print(DesignOutput.text(design, verdict.failure().isEmpty()));
            }
            report.write(file, () -> page(verdict));
            Controller controller = verdict.verified().controller();
            output.write(controller, sources, terminal);
            DesignOutput.addLaw(controller, result);
        });
    }

    private static Eigensystem loadLapack() {
        Matrix full = Matrix.build(3, 3, (i, j) -> 1.0 / (1 + i + 2 * j));
        return Lapack.modes(Lapack.solve(full, full.transposed()).orElse(full));
    }

    private static Report page(DesignVerdict verdict) {
        Design design = verdict.design();
        Controller controller = design.controller();
        Report page = new Report(
                        "Design of " + controller.name(),
                        verdict.failure().isEmpty(),
                        verdict.failure()
                                .map(why -> "Failed: " + why)
                                .orElse("Verified"
                                        + (design.placed().isEmpty()
                                                ? ""
                                                : ", with a pole error of " + Text.number(design.poleError(), 2))))
                .paragraph(design.method() + "; " + Tables.timing(controller));
        design.warnings().forEach(warning -> page.paragraph("Warning: " + warning));
        return ReportOption.withLoop(
                        page,
                        ControllerOrigin.of(controller).orElseThrow(),
                        controller,
                        design.placed().stream().map(Design.Placed::wanted).toList(),
                        Optional.empty())
                .heading("Details")
                .listing(DesignOutput.text(design, verdict.failure().isEmpty()));
    }
}
