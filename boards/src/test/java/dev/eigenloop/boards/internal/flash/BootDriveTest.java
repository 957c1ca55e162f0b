package dev.eigenloop.boards.internal.flash;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BootDriveTest {
    @Test
    void aDriveIsKnownByItsInfoFileWhereverItIsMounted(@TempDir Path folder) throws IOException {
        Path pico = Files.createDirectory(folder.resolve("my pico"));
        Path other = Files.createDirectory(folder.resolve("other"));
        Files.writeString(pico.resolve("INFO_UF2.TXT"), "UF2 Bootloader v3.0\r\nBoard-ID: RPI-RP2\r\n");
        Files.writeString(other.resolve("INFO_UF2.TXT"), "Board-ID: SAMD21G18A-Feather-v0\n");
        String mounts = Stream.of(folder, other, pico)
                .map(place -> "/dev/sda1 " + place.toString().replace(" ", "\\040") + " vfat rw 0 0\n")
                .collect(Collectors.joining());
        assertEquals(List.of(pico), BootDrive.mounted(mounts));
    }
}
