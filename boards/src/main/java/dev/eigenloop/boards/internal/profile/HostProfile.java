package dev.eigenloop.boards.internal.profile;

import dev.eigenloop.runtime.internal.document.Node;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * A computer that runs the daemon.
 *
 * @param model how its device tree's model starts
 * @param setUp how to put {@code uart} on its pins
 */
public record HostProfile(String model, Path uart, String setUp, int cpu) {
    public static final List<String> NAMES = List.of("pi3", "pi4", "pi5", "zero2w");

    public static HostProfile named(String name) {
        Node data = Profiles.load(name);
        return new HostProfile(
                data.get("model").text(),
                Path.of(data.get("uart").text()),
                data.get("set-up").text(),
                data.get("cpu").integer());
    }

    public static Optional<HostProfile> ofModel(String model) {
        return NAMES.stream()
                .map(HostProfile::named)
                .filter(host -> model.startsWith(host.model))
                .findFirst();
    }
}
