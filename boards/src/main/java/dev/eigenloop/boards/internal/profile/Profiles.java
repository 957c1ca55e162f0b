package dev.eigenloop.boards.internal.profile;

import dev.eigenloop.runtime.internal.document.Node;
import dev.eigenloop.runtime.internal.document.TomlReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;

/** Finds profiles by name. */
final class Profiles {
    private Profiles() {}

    static Node load(String name) {
        try (InputStream in = Profiles.class.getResourceAsStream(name + ".toml")) {
            return TomlReader.parse(new String(in.readAllBytes(), StandardCharsets.UTF_8), name + ".toml");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
