package dev.eigenloop.runtime.internal.document;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;

/** Removes scratch folders. */
public final class Folders {
    private Folders() {}

    /** Deletes a folder and all in it, as far as it can. Links are not followed. */
    public static void delete(Path folder) {
        File[] children = Files.isSymbolicLink(folder) ? null : folder.toFile().listFiles();
        for (File child : Objects.requireNonNullElse(children, new File[0])) {
            delete(child.toPath());
        }
        folder.toFile().delete();
    }
}
