package dev.eigenloop.synth.internal.cli;

import dev.eigenloop.runtime.file.ControllerFile;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.synth.files.DesignFile;
import dev.eigenloop.synth.internal.design.Attempt;
import dev.eigenloop.synth.model.Design;
import java.nio.file.Path;
import javax.annotation.Nullable;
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
            "  eigenloop design gentle.toml --integral -o controller.json"
        })
final class DesignCommand implements Runnable {
    @Mixin
    private Terminal terminal;

    @Parameters(paramLabel = "PLANT|DESIGN.toml", description = "A plant, or a design file whose keys are these flags.")
    private Path file;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Write the controller file.")
    private @Nullable Path output;

    @Option(names = "--json", description = "Print the result as one JSON object.")
    private boolean json;

    @Override
    public void run() {
        terminal.withJson(json, result -> {
            DesignFile request = DesignFile.read(file, DesignOptions.given(terminal.spec()));
            Attempt attempt = Attempt.of(request.name(), request.plant(), request.request(), terminal::note);
            Design design = attempt.design();
            DesignOutput.addVerification(design, result);
            design.warnings().forEach(warning -> terminal.note("warning: " + warning));
            if (!json) {
                terminal.print(DesignOutput.text(design, attempt.failure().isEmpty()));
            }
            Controller controller = attempt.verified().controller();
            if (output != null) {
                Outputs.refuseToReplace(output, file);
                ControllerFile.write(controller, output);
                terminal.note("wrote " + output);
            }
            DesignOutput.addLaw(controller, result);
        });
    }
}
