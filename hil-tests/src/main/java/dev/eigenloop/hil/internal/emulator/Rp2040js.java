package dev.eigenloop.hil.internal.emulator;

import dev.eigenloop.boards.internal.flash.Tools;
import dev.eigenloop.runtime.error.RefusedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/** The emulator of the Pico, which is built on rp2040js and runs under Node. */
final class Rp2040js {
    private static final List<String> SOURCES = Stream.of(
                    "main stdio flash board registers timer pwm adc pio pins motion uart i2c usb-controller usb-host"
                            .split(" "))
            .map(name -> name + ".mjs")
            .toList();

    private static @Nullable Path folder;

    private Rp2040js() {}

    static synchronized List<String> command() throws IOException {
        if (folder == null) {
            Path home = Path.of(System.getProperty("eigenloop.home", ".")).toAbsolutePath();
            Path library = Stream.of("lib/rp2040js", "target/pico/rp2040js")
                    .map(home::resolve)
                    .filter(Files::isDirectory)
                    .findFirst()
                    .orElseThrow(() -> new RefusedException(
                            "emulating a Pico needs rp2040js; in a checkout, bin/pico-tools fetches it"));
            Tools.run(List.of("node", "--version"), "emulating a Pico needs the Debian package nodejs");
            Path scratch = Emulator.unpack("pico/", SOURCES);
            Files.createSymbolicLink(scratch.resolve("rp2040js"), library);
            folder = scratch;
        }
        return List.of("node", folder.resolve("main.mjs").toString());
    }
}
