package dev.eigenloop.synth.files;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.internal.document.JsonReader;
import dev.eigenloop.runtime.internal.document.JsonWriter;
import dev.eigenloop.runtime.internal.document.TextFiles;
import dev.eigenloop.synth.internal.json.PlantJson;
import dev.eigenloop.synth.model.Plant;
import java.nio.file.Path;

/** Reads and writes plant files. */
public final class PlantFile {
    private PlantFile() {}

    /**
     * Reads a plant from JSON. A plant without a name takes the file's.
     *
     * @throws BadInputException with the file, line and entry of whatever is wrong
     */
    public static Plant read(Path file) {
        return PlantJson.read(JsonReader.parse(TextFiles.read(file), file.toString()), stem(file));
    }

    /** Writes a plant as JSON, atomically and with every number exact. */
    public static void write(Plant plant, Path file) {
        TextFiles.writeAtomically(file, JsonWriter.write(PlantJson.write(plant)) + "\n");
    }

    static String stem(Path file) {
        return String.valueOf(file.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
    }
}
