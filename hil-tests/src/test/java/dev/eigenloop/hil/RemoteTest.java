package dev.eigenloop.hil;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.hil.internal.run.ChildProcess;
import dev.eigenloop.runtime.client.LoopClient;
import dev.eigenloop.runtime.file.ControllerFile;
import dev.eigenloop.runtime.internal.document.TextFiles;
import dev.eigenloop.runtime.internal.hot.Clock;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.state.LoopState;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands with --on, through an sshd that the test starts on loopback, with keys of its own. */
class RemoteTest {
    @TempDir
    Path folder;

    private final LiveLoop loop = LiveLoop.ofMotor();
    private Process sshd;

    private Path script(String name, String body) throws IOException {
        Path file = Files.writeString(folder.resolve(name), "#!/bin/sh\n" + body + "\n");
        assertTrue(file.toFile().setExecutable(true));
        return file;
    }

    @BeforeEach
    void startServer() throws IOException, InterruptedException {
        script("eigenloop", "exec '" + String.join("' '", ChildProcess.clientCommand()) + "' \"$@\"");
        for (String key : List.of("host", "user")) {
            assertEquals(
                    0,
                    new ProcessBuilder("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", folder + "/" + key)
                            .start()
                            .waitFor());
        }
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        if (System.getProperty("user.name").equals("root")) {
            Files.createDirectories(Path.of("/run/sshd"));
        }
        Files.write(
                folder.resolve("sshd_config"),
                List.of(
                        "ListenAddress 127.0.0.1:" + port,
                        "HostKey " + folder + "/host",
                        "AuthorizedKeysFile " + folder + "/user.pub",
                        "StrictModes no",
                        "PidFile none",
                        "PasswordAuthentication no",
                        "KbdInteractiveAuthentication no",
                        "SetEnv PATH=" + folder + ":/usr/bin:/bin EIGENLOOP_RUN_DIR="
                                + loop.testBed.address.directory()));
        Files.writeString(
                folder.resolve("known_hosts"),
                "[127.0.0.1]:" + port + " " + Files.readString(folder.resolve("host.pub")));
        Files.write(
                folder.resolve("ssh_config"),
                List.of(
                        "HostName 127.0.0.1",
                        "Port " + port,
                        "IdentityFile " + folder + "/user",
                        "IdentitiesOnly yes",
                        "IdentityAgent none",
                        "UserKnownHostsFile " + folder + "/known_hosts",
                        "BatchMode yes"));
        Path log = Files.createFile(folder.resolve("sshd.log"));
        sshd = new ProcessBuilder("/usr/sbin/sshd", "-D", "-f", folder + "/sshd_config", "-E", log.toString()).start();
        loop.testBed.idleUntil(() -> !sshd.isAlive() || TextFiles.read(log).contains("listening"));
        assertTrue(sshd.isAlive(), TextFiles.read(log));
    }

    @AfterEach
    void end() {
        sshd.destroy();
        loop.close();
    }

    /** The near end has a run folder of its own, so it can reach the loop only through ssh. */
    private Process start(Object... words) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(Stream.of(
                                List.of(folder + "/eigenloop"), List.of(Programs.strings(words)), List.of("--on", "pi"))
                        .flatMap(List::stream)
                        .toList())
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("output").toFile());
        builder.environment()
                .putAll(Map.of(
                        "EIGENLOOP_SSH", "ssh -F " + folder + "/ssh_config", "EIGENLOOP_RUN_DIR", folder.toString()));
        return builder.start();
    }

    private void runUntil(BooleanSupplier condition) {
        while (!condition.getAsBoolean()) {
            loop.run(2);
            Clock.SYSTEM.pause(2_000_000);
        }
    }

    private Programs finish(Process process) {
        runUntil(() -> !process.isAlive());
        return new Programs(process.exitValue(), TextFiles.read(folder.resolve("output")));
    }

    @Test
    void everyCommandWorksAndNoArgumentReachesAShell() throws IOException {
        ControllerFile.write(Programs.designed("faults/quick.toml"), folder.resolve("a b;$(touch injected).json"));
        finish(start(
                        "push",
                        "a b;$(touch injected).json",
                        "--plant",
                        Programs.EXAMPLES.resolve("faults/motor.json"),
                        "--trial",
                        0.2))
                .assertEnds(0, "accepted \"quick\"");
        finish(start("set", "`touch " + folder + "/injected`=1")).assertEnds(2, "is not a setpoint");
        assertFalse(Files.exists(folder.resolve("injected")));
        finish(start("set", "speed=3")).assertEnds(0, "armed");
        finish(start("status", "--json")).assertEnds(0, "\"speed\": 3.0");
        finish(start("record", "run.csv", "--samples", 100)).assertEnds(0, "recorded 100 rows");
        Programs.eigenloop("replay", folder.resolve("run.csv")).assertEnds(0, "bit for bit");
        finish(start("excite", "speed", "voltage", "--amplitude", "2,1", "--seconds", 0.5, "-o", "run.csv", "--force"))
                .assertEnds(0, "recorded 100 rows");
        finish(start("excite", "sped", "--amplitude", 1, "--seconds", 1, "-o", "run.csv", "--force"))
                .assertEnds(2, "did you mean");
        Programs.eigenloop("replay", folder.resolve("run.csv")).assertEnds(0, "replayed 100 armed samples");
        finish(start("rollback")).assertEnds(0, "\"hold\"");
        finish(start("stop")).assertEnds(0, "disarmed");
        finish(start("arm", "--name", "other")).assertEnds(1, "no loop named \"other\"");
        finish(start("arm")).assertEnds(0, "armed");
        Programs.eigenloop("status", "--on=-oProxyCommand=x").assertEnds(2, "must be HOST");

        Process scope = start("scope");
        runUntil(() -> TextFiles.read(folder.resolve("output")).contains("http") || !scope.isAlive());
        try (InputStream events = URI.create(
                        TextFiles.read(folder.resolve("output")).strip().replaceFirst(".* at ", "") + "events")
                .toURL()
                .openStream()) {
            assertTrue(new String(events.readNBytes(60), StandardCharsets.UTF_8).contains("\"state\": \"armed\""));
        } finally {
            scope.destroy();
        }
    }

    @Test
    void aStreamArrivesAndAnExcitationOrAWaitEndsWithItsConnection() throws IOException {
        Process stream = start("set", "-");
        try (OutputStream input = stream.getOutputStream()) {
            input.write("speed=1\nsped=2\nspeed=4\n".getBytes(StandardCharsets.UTF_8));
        }
        finish(stream).assertEnds(2, "line 2 is skipped");
        assertEquals(Map.of("speed", 4.0), loop.status().targets());

        Process excite = start("excite", "voltage", "--amplitude", 1, "--seconds", 1e6, "-o", "run.csv");
        runUntil(() -> loop.status().exciting().isPresent() || !excite.isAlive());
        assertTrue(excite.isAlive(), TextFiles.read(folder.resolve("output")));
        excite.destroyForcibly();
        runUntil(() -> loop.status().exciting().isEmpty());

        loop.operate(LoopClient::stop);
        loop.testBed.rig.sharedPlant.falseReadings.put(0, 5.0);
        Process arm = start("arm", "--when-near", "--within", "speed=1", "--timeout", 1e6);
        runUntil(() -> loop.status().waitingFor().isPresent() || !arm.isAlive());
        assertTrue(arm.isAlive(), TextFiles.read(folder.resolve("output")));
        arm.destroyForcibly();
        runUntil(() -> loop.status().waitingFor().isEmpty());
        assertEquals(LoopState.DISARMED, loop.status().state());
    }

    @Test
    void aConnectionThatDropsInAPushLeavesAWholeControllerRunning() throws IOException {
        Controller quick = Programs.designed("faults/quick.toml");
        ControllerFile.write(quick, folder.resolve("quick.json"));
        Process push = start("push", "quick.json", "--trial", 10);
        runUntil(() -> loop.status().state() == LoopState.ON_TRIAL || !push.isAlive());
        push.children().forEach(ProcessHandle::destroyForcibly);
        finish(push).assertEnds(1, "whole or not at all");
        loop.run(8000);
        assertEquals(LoopState.ARMED, loop.status().state());
        assertEquals(quick.law(), loop.status().controller().law());
    }
}
