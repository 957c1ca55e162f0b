package dev.eigenloop.synth.internal.plant.formats;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.internal.document.JsonReader;
import dev.eigenloop.runtime.internal.document.Node;
import dev.eigenloop.runtime.internal.document.TextFiles;
import dev.eigenloop.runtime.internal.document.TomlReader;
import dev.eigenloop.synth.internal.plant.script.Script;
import dev.eigenloop.synth.internal.plant.script.Workspace;
import dev.eigenloop.synth.internal.plant.selection.PerformanceVariables;
import dev.eigenloop.synth.internal.plant.selection.Selection;
import dev.eigenloop.synth.model.ModelChoice;
import dev.eigenloop.synth.model.Plant;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Reads a plant from any kind of file: by its ending, or where that says nothing, as JSON. */
public final class PlantFormats {
    /** The most bytes of data, after decompression. */
    static final long MOST_BYTES = 64L << 20;

    private PlantFormats() {}

    /** Reads a plant. For a file of variables, {@code notes} is told which were taken. */
    public static Plant read(Path file, String name, ModelChoice choice, Consumer<String> notes) {
        String source = file.toString();
        Optional<Workspace> workspace = workspace(file);
        if (workspace.isEmpty()) {
            requireAutomatic(choice, file);
            return PlantJson.read(document(file), name);
        }
        // A file Ts.csv is there for no other reason.
        boolean hasPeriodFile = Files.isDirectory(file)
                && choice.discrete().isEmpty()
                && Stream.of("TS", "DT")
                        .map(workspace.get().variables()::get)
                        .anyMatch(period ->
                                period != null && period.value().real("Ts").norm() > 0);
        Selection selection = Selection.plant(
                workspace.get(),
                hasPeriodFile ? new ModelChoice(choice.name(), Optional.of(true), OptionalDouble.empty()) : choice,
                source);
        Plant plant = PerformanceVariables.addedTo(selection.asPlant(name, source), workspace.get(), source);
        notes.accept(selection.note() + (plant.performance().isPresent() ? "; B1 and C1 are for tune --hinf" : ""));
        return plant;
    }

    /** Returns the variables of a script or of another program's file; none for JSON and TOML. */
    public static Optional<Workspace> workspace(Path file) {
        if (Files.isDirectory(file)) {
            return Optional.of(saved(CsvFolder.read(file)));
        }
        return switch (ending(file)) {
            case "mat", "npz", "txt", "h5", "hdf5" -> Optional.of(readBinary(file));
            case "m" -> Optional.of(readScript(file));
            case "csv" ->
                throw new BadInputException(
                        file + " can hold only one matrix; give the folder that holds A.csv, B.csv and so on");
            default -> Optional.empty();
        };
    }

    /** Parses TOML by its ending, and anything else as JSON. */
    public static Node document(Path file) {
        return isToml(file)
                ? TomlReader.parse(withinLimits(file), file.toString())
                : JsonReader.parse(withinLimits(file), file.toString());
    }

    public static void requireAutomatic(ModelChoice choice, Path file) {
        if (!Objects.equals(choice, ModelChoice.AUTOMATIC)) {
            throw new BadInputException(
                    file
                            + " says itself what its model is; --model, --continuous, --discrete and --period are for scripts and saved workspaces");
        }
    }

    /** Returns a file's name without its folder and its ending. */
    public static String stem(Path file) {
        return String.valueOf(file.toAbsolutePath().normalize().getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
    }

    public static boolean isToml(Path file) {
        return ending(file).equals("toml");
    }

    /** Refuses a name under which a plant that we write would be read as another program's file. */
    public static void requireOwnEnding(Path file) {
        if (ending(file).matches("mat|npz|txt|h5|hdf5|m|csv")) {
            throw new BadInputException(
                    "a plant is written as JSON or TOML, so end its name in .json or .toml, not as " + file);
        }
    }

    private static String ending(Path file) {
        return file.toString().substring(file.toString().lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
    }

    private static Workspace saved(Map<String, Variable> variables) {
        return Workspace.saved(new Variable.Reader().read(variables));
    }

    private static Workspace readScript(Path file) {
        String text = TextFiles.readInAnyCodePage(file);
        try {
            return Script.read(
                    text,
                    name -> name.matches("\\w+")
                            && !file.endsWith(name + ".m")
                            && Files.isRegularFile(file.resolveSibling(name + ".m")));
        } catch (BadInputException e) {
            throw new BadInputException(file + ": " + e.getMessage(), e);
        }
    }

    static BadInputException tooLarge(Path file) {
        return new BadInputException(file + " holds more than the limit of 64 MB of data; save only the model");
    }

    /** Returns a file's text. A list that is too long is refused by counting commas, long before a parser would get there. */
    public static String withinLimits(Path file) {
        String text = TextFiles.read(file);
        int[] commas = new int[64];
        int depth = 0;
        boolean quoted = false;
        for (int i = 0; i < text.length() && depth < commas.length - 1; i++) {
            char c = text.charAt(i);
            quoted = c != '\n' && quoted != (c == '"');
            if (!quoted && (c == '[' || c == '{')) {
                commas[++depth] = 0;
            } else if (!quoted && (c == ']' || c == '}')) {
                depth = Math.max(0, depth - 1);
            } else if (!quoted && c == ',' && depth > 0 && ++commas[depth] > 2 * Plant.MAX_STATES) {
                throw new BadInputException(file + " has a list that is past the limit of " + Plant.MAX_STATES
                        + " states, inputs or outputs");
            }
        }
        return text;
    }

    private static Workspace readBinary(Path file) {
        String source = file.toString();
        try (InputStream in = Files.newInputStream(file)) {
            if (Files.size(file) > MOST_BYTES) {
                throw tooLarge(file);
            }
            String start = new String(in.readNBytes(128), StandardCharsets.ISO_8859_1);
            if (ending(file).equals("npz")) {
                return saved(NumpyArchive.read(file));
            }
            if (start.startsWith("MATLAB 7.3") || start.startsWith("\u0089HDF")) {
                return Workspace.saved(Hdf5Workspace.read(file));
            }
            if (start.length() == 128 && (start.endsWith("IM") || start.endsWith("MI"))) {
                return saved(
                        MatWorkspace.read(file, start.endsWith("IM") ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN));
            }
            if (start.replace("\0", "").matches("(?s).{0,6}[#%] (Created by Octave|name:).*")) {
                return saved(OctaveText.read(TextFiles.readInAnyCodePage(file), source));
            }
            throw new BadInputException(source
                    + " is not a MAT file of version 5 or later, nor Octave's text; save it with save(\"-v7\", ...)");
        } catch (BadInputException e) {
            throw e;
        } catch (FileSystemException e) {
            throw TextFiles.unreadable(file, e);
        } catch (IOException | RuntimeException | OutOfMemoryError | StackOverflowError e) {
            // The libraries trust the sizes in a file, and fail in many ways if it lies.
            throw new BadInputException(
                    source + " is damaged, or holds something that cannot be read; save only A, B, C, D and Ts", e);
        }
    }
}
