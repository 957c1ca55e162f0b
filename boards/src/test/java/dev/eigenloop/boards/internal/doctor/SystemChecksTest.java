package dev.eigenloop.boards.internal.doctor;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SystemChecksTest {
    @TempDir
    Path root;

    private void write(String file, String text) throws IOException {
        Files.createDirectories(root.resolve(file).getParent());
        Files.writeString(root.resolve(file), text);
    }

    private void serial0(String target) throws IOException {
        Files.deleteIfExists(root.resolve("dev/serial0"));
        Files.createSymbolicLink(root.resolve("dev/serial0"), Path.of(target));
    }

    private List<String> complaints() {
        return new SystemChecks(root, "pi")
                .all().stream()
                        .filter(finding -> finding.level() != Finding.Level.OK)
                        .map(finding -> finding.text() + ": " + finding.fix())
                        .toList();
    }

    @BeforeEach
    void setUpAWellKeptPi() throws IOException {
        write("proc/device-tree/model", "Raspberry Pi 4 Model B Rev 1.4\0");
        write("dev/ttyAMA0", "");
        serial0("ttyAMA0");
        write("etc/group", "root:x:0:\ndialout:x:20:pi\n");
        write("proc/self/status", "Uid:\t1000\t1000\t1000\t1000\nGroups:\t4 20 27\nCapEff:\t0000000000000000\n");
        write("proc/self/limits", "Max realtime priority     80                   80\n");
        write("proc/cmdline", "console=tty1 root=/dev/mmcblk0p2");
        write("proc/version", "Linux version 6.6.31 #1 SMP PREEMPT_RT");
        write("sys/bus/usb-serial/devices/ttyUSB0/latency_timer", "1\n");
        write("sys/devices/system/cpu/cpufreq/policy0/scaling_governor", "performance\n");
        assertEquals(List.of(), complaints());
    }

    private void assertOnly(String text) {
        assertEquals(1, complaints().size(), complaints().toString());
        assertTrue(complaints().get(0).contains(text), complaints().get(0));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "proc/self/status|Groups: 4|log out and in again",
                "proc/self/limits|Max realtime priority 0 0|rtprio",
                "proc/cmdline|console=serial0,115200 console=tty1|login console runs on serial0",
                "etc/systemd/system/getty.target.wants/serial-getty@ttyAMA0.service|x|login console runs on ttyAMA0",
                "proc/version|Linux version 6.6.31 SMP PREEMPT|PREEMPT_RT kernel",
                "sys/bus/usb-serial/devices/ttyUSB0/latency_timer|16|62 Hz",
                "sys/devices/system/cpu/cpufreq/policy0/scaling_governor|ondemand|echo performance"
            })
    void eachFaultIsFoundAloneWithItsFix(String file, String text, String advice) throws IOException {
        write(file, text);
        assertOnly(advice);
    }

    @Test
    void aUserOutsideDialoutIsToldToJoinIt() throws IOException {
        write("proc/self/status", "Groups: 4");
        write("etc/group", "dialout:x:20:\n");
        assertOnly("usermod -aG dialout pi");
    }

    @Test
    void eachModelGetsItsOwnWayToTheFullUart() throws IOException {
        serial0("ttyS0");
        assertOnly("dtoverlay=disable-bt");
        write("proc/device-tree/model", "Raspberry Pi 5 Model B Rev 1.0\0");
        serial0("ttyAMA10");
        assertOnly("dtparam=uart0=on");
    }
}
