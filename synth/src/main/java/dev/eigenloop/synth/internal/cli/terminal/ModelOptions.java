package dev.eigenloop.synth.internal.cli.terminal;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.synth.files.PlantFile;
import dev.eigenloop.synth.internal.plant.formats.ChoiceKeys;
import dev.eigenloop.synth.model.ModelChoice;
import dev.eigenloop.synth.model.Plant;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalDouble;
import javax.annotation.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options that settle which of a script's or a workspace's variables are the plant. */
public final class ModelOptions {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec spec;

    @Option(
            names = "--model",
            paramLabel = "NAME",
            description =
                    "In a script or a saved workspace: the variable that is the plant, its matrices, as A,B,C, or an expression, as G1*G2.")
    private @Nullable String model;

    @Option(names = "--continuous", description = "Its matrices are continuous, whatever stands beside them.")
    private boolean continuous;

    @Option(names = "--discrete", description = "They are discrete, with the period Ts or dt.")
    private boolean discrete;

    @Option(names = "--period", paramLabel = "SECONDS", description = "They are discrete, with this period.")
    private @Nullable Double period;

    /** Reads a plant, and says which variables that took. */
    public Plant read(Path file) {
        return PlantFile.read(
                file,
                choice(),
                note -> spec.commandLine().getErr().println(spec.root().name() + ": " + note));
    }

    /** The same, for a command whose plant file is optional. */
    public Optional<Plant> readIfGiven(@Nullable Path file) {
        if (file == null && !choice().equals(ModelChoice.AUTOMATIC)) {
            throw new BadInputException("--model, --continuous, --discrete and --period go with --plant");
        }
        return Optional.ofNullable(file).map(this::read);
    }

    public ModelChoice choice() {
        return ChoiceKeys.of(
                Optional.ofNullable(model),
                continuous,
                discrete,
                period == null ? OptionalDouble.empty() : OptionalDouble.of(period));
    }
}
