package dev.eigenloop.synth.internal.cli.study;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.file.ControllerFile;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.synth.files.ControllerExport;
import dev.eigenloop.synth.internal.cli.terminal.OutputFiles;
import dev.eigenloop.synth.internal.cli.terminal.Terminal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import javax.annotation.Nullable;
import picocli.CommandLine.Option;

/** The options by which a command writes a controller. */
final class ControllerOutput {
    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description =
                    "Write the controller file. A name that ends in .mat or .npz gives that, with the .json beside it.")
    @Nullable
    Path output;

    @Option(
            names = "--export",
            paramLabel = "mat,npz",
            split = ",",
            description = "Also write the law for MATLAB or NumPy, beside the controller file.")
    private List<String> exports = new ArrayList<>();

    void check() {
        if (!List.of("mat", "npz").containsAll(exports) || (!exports.isEmpty() && output == null)) {
            throw new BadInputException("--export takes mat or npz, and needs -o");
        }
    }

    /** Writes the files that were asked for, but over none of the {@code sources}. */
    void write(Controller controller, List<Path> sources, Terminal terminal) {
        Path named = output;
        if (named == null) {
            return;
        }
        Function<String, Path> beside = ending -> named.resolveSibling(
                String.valueOf(named.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "") + "." + ending);
        boolean isExport = named.toString().matches("(?i).*\\.(mat|npz)");
        Path own = isExport ? beside.apply("json") : named;
        Set<Path> files = new LinkedHashSet<>(List.of(own, named));
        exports.stream().map(beside).forEach(files::add);
        files.forEach(each -> sources.forEach(source -> OutputFiles.refuseToReplace(each, source)));
        if (isExport && Files.exists(own)) {
            // Its name was not given, so it is replaced only if it holds a controller.
            ControllerFile.read(own);
        }
        for (Path each : files) {
            if (each.equals(own)) {
                ControllerFile.write(controller, each);
            } else {
                ControllerExport.write(controller, each);
            }
            terminal.note("wrote " + each);
        }
    }
}
