package dev.eigenloop.synth.files;

import dev.eigenloop.runtime.internal.document.Node;
import dev.eigenloop.runtime.internal.document.TomlReader;
import dev.eigenloop.synth.internal.plant.formats.ChoiceKeys;
import dev.eigenloop.synth.internal.plant.formats.PlantFormats;
import dev.eigenloop.synth.internal.plant.formats.PlantJson;
import dev.eigenloop.synth.model.ModelChoice;
import dev.eigenloop.synth.model.Plant;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A file that is given where a design file or a tune file may stand: one of those, or a plant alone. */
final class RequestFile {
    private final Path file;
    private final Optional<Node> toml;
    /** Empty for a plant. */
    private final Optional<Node> keys;

    RequestFile(Path file) {
        this.file = file;
        toml = Optional.of(file)
                .filter(path -> path.toString().toLowerCase(Locale.ROOT).endsWith(".toml"))
                .map(path -> TomlReader.parse(PlantFormats.withinLimits(path), path.toString()));
        keys = toml.filter(root -> Stream.of("A", "B", "states", "transfer")
                .allMatch(key -> root.find(key).isEmpty()));
    }

    boolean isPlant() {
        return keys.isEmpty();
    }

    /** Returns a key's value as it would be typed. */
    Optional<String> text(String key) {
        return keys.flatMap(root -> root.find(key)).map(node -> node.locating(() -> asTyped(node)));
    }

    /** Hands over each of these flags that the file has, as it would be typed, and refuses any other key. */
    void readFlags(List<String> names, BiConsumer<String, String> set) {
        keys.ifPresent(root -> {
            root.allowOnly(Stream.of(List.of("plant"), ChoiceKeys.NAMES, names)
                    .flatMap(List::stream)
                    .toList());
            names.forEach(name -> root.find(name)
                    .ifPresent(node -> node.locating(() -> {
                        set.accept(name, asTyped(node));
                        return name;
                    })));
        });
    }

    Plant plant(ModelChoice choice, Consumer<String> notes) {
        // The same instance is told at once; a record's own equals takes 20 ms to link.
        boolean automatic = Objects.equals(choice, ModelChoice.AUTOMATIC);
        return keys.map(root -> PlantFile.read(
                        TomlReader.sibling(file, root.get("plant")), automatic ? ChoiceKeys.read(root) : choice, notes))
                .or(() -> toml.filter(root -> automatic).map(root -> PlantJson.read(root, PlantFormats.stem(file))))
                .orElseGet(() -> PlantFile.read(file, choice, notes));
    }

    /** Returns the name that the controller takes. */
    String name(Plant plant) {
        return isPlant() ? plant.name() : PlantFormats.stem(file);
    }

    /** Returns a value as it would be typed: a list with commas, and a list of lists with semicolons too. */
    private static String asTyped(Node node) {
        if (node.isList()) {
            String separator = node.list().stream().anyMatch(Node::isList) ? "; " : ", ";
            return node.list().stream().map(RequestFile::asTyped).collect(Collectors.joining(separator));
        }
        if (node.isNumber()) {
            return String.valueOf(node.number()).replaceFirst("\\.0$", "");
        }
        return node.isText() ? node.text() : String.valueOf(node.flag());
    }
}
