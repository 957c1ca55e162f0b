package dev.eigenloop.boards.internal.doctor;

import dev.eigenloop.boards.internal.profile.HostProfile;
import dev.eigenloop.runtime.internal.realtime.RealTime;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The checks that only read /dev, /etc, /proc and /sys, under some root. */
record SystemChecks(Path root, String user) {
    List<Finding> all() {
        Optional<HostProfile> host = HostProfile.ofModel(read("proc/device-tree/model"));
        return Stream.of(
                        host.map(found -> Finding.ok("this is a " + found.model())).stream(),
                        Stream.of(ports(), dialout()),
                        console(),
                        uart(host),
                        latencyTimers(),
                        Stream.of(priority(), kernel()),
                        governor())
                .flatMap(findings -> findings)
                .toList();
    }

    private Finding ports() {
        List<String> ports = Stream.concat(
                        list("dev", "tty(ACM|USB|AMA)[0-9]+|serial[01]").map(name -> "/dev/" + name),
                        list("dev/serial/by-id", ".*").map(name -> "/dev/serial/by-id/" + name))
                .toList();
        return ports.isEmpty()
                ? Finding.warning(
                        "there is no serial port",
                        "plug the board in with a cable that carries data, and look at \"sudo dmesg | tail\"")
                : Finding.ok("serial ports: " + String.join(", ", ports));
    }

    private Finding dialout() {
        List<String> group = read("etc/group")
                .lines()
                .filter(line -> line.startsWith("dialout:"))
                .findFirst()
                .map(line -> List.of(line.split(":", -1)))
                .filter(fields -> fields.size() == 4)
                .orElse(List.of());
        if (status("Uid").contains("0") || group.isEmpty() || status("Groups").contains(group.get(2))) {
            return Finding.ok(user + " may open serial ports");
        }
        return List.of(group.get(3).split(",")).contains(user)
                ? Finding.problem(
                        user + " is in the group dialout, but this login began before that", "log out and in again")
                : Finding.problem(
                        user + " is not in the group dialout, so cannot open serial ports",
                        "sudo usermod -aG dialout " + user + ", then log out and in again");
    }

    private Stream<Finding> console() {
        Stream<String> byKernel = Pattern.compile("console=(serial[01]|ttyAMA[0-9]+|ttyS0)\\b")
                .matcher(read("proc/cmdline"))
                .results()
                .map(match -> match.group(1));
        Stream<String> byService = list("etc/systemd/system/getty.target.wants", "serial-getty@.*\\.service")
                .map(name -> name.replaceAll(".*@|\\.service", ""));
        return Stream.concat(byKernel, byService)
                .distinct()
                .filter(port -> !port.equals("ttyAMA10")
                        && Files.exists(root.resolve("dev/serial0"), LinkOption.NOFOLLOW_LINKS))
                .map(
                        port -> Finding.warning(
                                "a login console runs on " + port + ", and would answer a board there",
                                "sudo raspi-config, Interface Options, Serial Port: no login shell, hardware enabled; then reboot"));
    }

    private Stream<Finding> uart(Optional<HostProfile> host) {
        String target;
        try {
            target = String.valueOf(
                    Files.readSymbolicLink(root.resolve("dev/serial0")).getFileName());
        } catch (IOException none) {
            return host
                    .map(found -> Finding.warning(
                            "the UART on the pins is off; a board on USB does not need it", found.setUp()))
                    .stream();
        }
        String fix = host.map(HostProfile::setUp).orElse("give the pins a full UART in the device tree");
        return Stream.of(
                target.equals("ttyS0")
                        ? Finding.warning(
                                "serial0 is the mini-UART, whose baud rate follows the core's clock and whose queue is short",
                                fix)
                        : target.equals("ttyAMA10")
                                ? Finding.warning("serial0 is the debug connector, not GPIO 14 and 15", fix)
                                : Finding.ok("serial0 is the full UART " + target));
    }

    private Stream<Finding> latencyTimers() {
        return list("sys/bus/usb-serial/devices", ".*").flatMap(port -> {
            String file = "sys/bus/usb-serial/devices/" + port + "/latency_timer";
            return Stream.of(read(file))
                    .filter(millis -> millis.matches("[0-9]{1,3}"))
                    .map(Integer::valueOf)
                    .map(millis -> millis <= 1
                            ? Finding.ok(port + " has a latency timer of " + millis + " ms")
                            : Finding.warning(
                                    port + " has a latency timer of " + millis + " ms, which caps a loop at "
                                            + 1000 / millis + " Hz",
                                    "echo 1 | sudo tee /" + file));
        });
    }

    private Finding priority() {
        Matcher limit = Pattern.compile("Max realtime priority\\s+(\\S+)").matcher(read("proc/self/limits"));
        String allowed = limit.find() ? limit.group(1) : "0";
        // Bit 23 of the effective capabilities is CAP_SYS_NICE.
        boolean capable = status("CapEff").stream().anyMatch(mask -> new BigInteger(mask, 16).testBit(23));
        return capable || allowed.equals("unlimited") || Long.parseLong(allowed) >= RealTime.DEFAULT_PRIORITY
                ? Finding.ok("real-time priority is allowed")
                : Finding.warning(
                        "real-time priority is not allowed, so other programs can make the loop miss samples",
                        "use the packaged service, or add \"" + user + " - rtprio 80\" and \"" + user
                                + " - memlock unlimited\" to /etc/security/limits.conf and log in again");
    }

    private Finding kernel() {
        return read("sys/kernel/realtime").equals("1") || read("proc/version").contains("PREEMPT_RT")
                ? Finding.ok("the kernel is a real-time one")
                : Finding.warning(
                        "the kernel is not a real-time one, so it can hold the loop up for milliseconds",
                        "above a few hundred Hz, install a PREEMPT_RT kernel, or design with --delay 2");
    }

    private Stream<Finding> governor() {
        return list("sys/devices/system/cpu/cpufreq", "policy[0-9]+")
                .map(policy -> read("sys/devices/system/cpu/cpufreq/" + policy + "/scaling_governor"))
                .filter(name -> !name.isEmpty())
                .distinct()
                .map(
                        name -> name.equals("performance")
                                ? Finding.ok("the CPU governor is performance")
                                : Finding.warning(
                                        "the CPU governor is " + name + ", which slows the processor between samples",
                                        "echo performance | sudo tee /sys/devices/system/cpu/cpufreq/policy*/scaling_governor"));
    }

    private List<String> status(String key) {
        return read("proc/self/status")
                .lines()
                .filter(line -> line.startsWith(key + ":"))
                .flatMap(line -> Stream.of(line.split("\\s+")).skip(1))
                .toList();
    }

    /** A file that is missing reads as empty. */
    private String read(String file) {
        try {
            return Files.readString(root.resolve(file), StandardCharsets.ISO_8859_1)
                    .strip();
        } catch (IOException missing) {
            return "";
        }
    }

    private Stream<String> list(String folder, String pattern) {
        return Stream.ofNullable(root.resolve(folder).toFile().list())
                .flatMap(Stream::of)
                .filter(name -> name.matches(pattern))
                .sorted();
    }
}
