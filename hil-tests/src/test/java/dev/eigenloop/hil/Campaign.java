package dev.eigenloop.hil;

import dev.eigenloop.bridge.internal.protocol.PinUse;
import dev.eigenloop.hil.internal.emulator.EmulatedBoard;
import dev.eigenloop.hil.internal.emulator.EmulatedBoard.UsbHost;
import dev.eigenloop.hil.internal.emulator.Emulation;
import dev.eigenloop.hil.internal.emulator.PinWiring;
import dev.eigenloop.runtime.internal.mapped.Requests;
import dev.eigenloop.runtime.internal.mapped.StatusBlock;
import dev.eigenloop.runtime.state.Cause;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One seeded run of random faults and commands against an image, which {@link SafetyMonitor} watches. */
final class Campaign {
    private static final double MEAN_SECONDS_BETWEEN_FAULTS = 0.35;

    /** Link, baud, rate and delay. */
    private static final List<String> LINKS = List.of(
            "usb 500000 100 1",
            "usb 500000 250 2",
            "usb 500000 20 0",
            "uart 500000 500 1",
            "uart 1000000 1000 1",
            "uart 115200 200 2");

    private static final List<String> PICO_LINKS =
            List.of("usb 1000000 1000 1", "uart 1000000 500 1", "usb 1000000 250 2", "usb 1000000 20 0");

    /** The emulator of the Pico follows each edge through PIO, so its storms are kept to this many. */
    private static final double PICO_EDGES = 50_000;

    private final boolean pico;
    private final double duration;
    private final Random random;
    private final EmulatedLoop loop;
    private final SafetyMonitor monitor;
    private final PriorityQueue<Map.Entry<Double, Runnable>> repairs = new PriorityQueue<>(Map.Entry.comparingByKey());
    private final Deque<Runnable> hostFaults = new ArrayDeque<>();
    private final Set<String> underWay = new HashSet<>();
    private final List<String> story = new ArrayList<>();
    private final List<PinUse> encoders;
    private double lossToBoard;
    private double lossToHost;
    private boolean calm;
    private double shaftsRestAt;

    /** With an image, the board is an Uno at 500 kbaud with no enable pin, as the first release's needs. */
    Campaign(long seed, boolean pico, Optional<Path> image) {
        this.pico = pico;
        // A Pico has no boot loader to wait for, so it meets as many faults while driving in less time.
        duration = pico ? 10 : 20;
        random = new Random(new SplittableRandom(seed).nextLong());
        String board = image.isPresent()
                ? "uno"
                : pico ? "pico" : List.of("uno", "nano", "mega2560").get(random.nextInt(3));
        String[] link = (pico
                        ? PICO_LINKS.get((int) ((seed - 1) % PICO_LINKS.size()))
                        : LINKS.get(random.nextInt(image.isPresent() ? 4 : LINKS.size())))
                .split(" ", -1);
        List<String> pairs = pico
                ? List.of("10, 11", "13, 12", "14, 15", "16, 17")
                : board.equals("mega2560")
                        ? List.of("50, 51", "'A8', 12", "52, 53")
                        : List.of("2, 4", "'A2', 8", "9, 10");
        boolean enable = image.isEmpty() && random.nextBoolean();
        String text = "board = '" + board + "';link = '" + link[0] + "';baud = " + link[1] + ";emergencyStop = 7;"
                + (enable ? "enable = { pin = 6, active = '" + (random.nextBoolean() ? "low" : "high") + "' };" : "")
                + "[signals];"
                + IntStream.rangeClosed(0, random.nextInt(pairs.size()))
                        .mapToObj(i ->
                                "e" + i + " = { encoder = [" + pairs.get(i) + "], scale = 1, zeroAtStart = true };")
                        .collect(Collectors.joining())
                + "a = { analog = 'A0', range = [0, 5] };u = { pwm = 5, " + (enable ? "" : "direction = 3, ")
                + "range = [-12, 12] }";
        story.add("seed " + seed + ": " + text + "; " + link[2] + " Hz, delay " + link[3]);
        loop = new EmulatedLoop(
                new Emulation(EmulatedLoop.rig(text).rig(), image, 0),
                Double.parseDouble(link[2]),
                Integer.parseInt(link[3]));
        encoders = loop.rig.allPins().entries().stream()
                .filter(use -> use.kind() == PinUse.Kind.ENCODER)
                .toList();
        monitor = new SafetyMonitor(loop);
        loop.port.toBoard = bytes -> monitor.delivered(damage(bytes, lossToBoard));
        loop.port.toHost = bytes -> damage(bytes, lossToHost);
    }

    /** Returns the faults, the milliseconds that were checked, and those of them in which the pins drove. */
    long[] run() {
        try (loop) {
            loop.port.eachMillisecond = this::eachMillisecond;
            for (double next = 0; loop.seconds() < duration; loop.daemon.pass()) {
                if (!hostFaults.isEmpty()) {
                    hostFaults.removeFirst().run();
                } else if (loop.seconds() >= next) {
                    next = loop.seconds() + 0.1 * random.nextDouble();
                    operate();
                }
            }
            recover();
            return new long[] {story.size() - 1, monitor.checked, monitor.driven};
        } catch (AssertionError | RuntimeException e) {
            throw new AssertionError(e.getMessage() + " at " + loop.seconds() + " s\n" + String.join("\n", story), e);
        }
    }

    /** Once every fault is over, the loop must work again. */
    private void recover() {
        calm = true;
        loop.run(1);
        if (loop.rig.board().orElseThrow().title().contains("Nano")) {
            reset(EmulatedBoard.Reset.POWER, 0.01);
        }
        loop.run(3);
        loop.until(status -> status.connected && status.tick > 0, 25);
        loop.daemon.postStop();
        loop.run(0.2);
        home();
        monitor.armAsked();
        loop.drive(6);
    }

    private void operate() {
        StatusBlock status = loop.status();
        int choice = random.nextInt(20);
        if (choice == 0) {
            loop.daemon.postStop();
        } else if (status.fault == Cause.NOT_ZEROED) {
            home();
            arm();
        } else if (choice < 4 || status.direct[0] == 0) {
            double value = (1 + 11 * random.nextDouble()) * (random.nextBoolean() ? 1 : -1);
            loop.request(Requests.set(List.of(new Requests.Assignment(false, 0, value))));
        } else if (!status.state.isArmed()) {
            arm();
        }
    }

    private void arm() {
        monitor.armAsked();
        loop.daemon.post(Requests.arm());
    }

    private void home() {
        IntStream.range(0, encoders.size()).forEach(i -> loop.request(Requests.zero(i)));
        monitor.forgetZeros();
    }

    private void eachMillisecond() {
        monitor.check();
        while (!repairs.isEmpty() && repairs.peek().getKey() <= loop.seconds()) {
            repairs.remove().getValue().run();
        }
        if (!calm && random.nextDouble() < 1e-3 / MEAN_SECONDS_BETWEEN_FAULTS) {
            inflict(random.nextInt(100), logUniform(0.001, 0.8));
        }
    }

    /** Faults that reset the board are rare, since it then takes seconds to come back. */
    private void inflict(int choice, double asked) {
        double rate = logUniform(1e4, 8e6);
        double seconds = pico && choice < 48 ? Math.min(asked, PICO_EDGES / rate) : asked;
        long end = loop.board.now() + EmulatedBoard.cycles(seconds);
        PinWiring pins = loop.board.pins;
        if (choice < 28 && loop.seconds() > shaftsRestAt) {
            note("shafts at " + Math.round(rate), seconds);
            shaftsRestAt = loop.seconds() + seconds;
            loop.turn(rate, seconds);
            monitor.shaftsMove(seconds);
        } else if (choice < 40) {
            PinUse encoder = encoders.get(random.nextInt(encoders.size()));
            note("noise on an encoder at " + Math.round(rate), seconds);
            pins.chatter(random.nextBoolean() ? encoder.pin() : encoder.second(), rate, end);
            monitor.encoderChatters(seconds);
        } else if (choice < 48) {
            during("emergency stop", seconds, () -> pins.chatter(pins.emergencyStop(), rate, end), () -> {});
        } else if (choice < 55) {
            during("emergency stop", seconds, () -> monitor.press(true), () -> monitor.press(false));
        } else if (choice < 62 && loop.board.isNativeUsb()) {
            UsbHost state = random.nextBoolean() ? UsbHost.DEAF : UsbHost.SUSPENDED;
            during(
                    "USB host deaf or suspended",
                    seconds,
                    () -> loop.port.setHost(state),
                    () -> loop.port.setHost(UsbHost.OPEN));
        } else if (choice < 68) {
            during("loss to the board", seconds, () -> lossToBoard = logUniform(0.05, 4), () -> lossToBoard = 0);
        } else if (choice < 81) {
            during("loss to the host", seconds, () -> lossToHost = logUniform(0.05, 4), () -> lossToHost = 0);
        } else if (choice < 88) {
            hostFaults.add(() -> freeze(seconds));
        } else if (choice < 94) {
            note(choice < 93 ? "hang" : "hang with interrupts off", 0);
            loop.board.hang(choice < 93);
            monitor.hangs();
        } else if (choice < 97) {
            reset(choice < 95 ? EmulatedBoard.Reset.PIN : EmulatedBoard.Reset.POWER, seconds);
        } else if (choice < 98) {
            during("unplugged", seconds, loop.port::unplug, loop.port::plug);
        } else {
            hostFaults.add(() -> kill(seconds));
        }
    }

    private void reset(EmulatedBoard.Reset source, double seconds) {
        during("reset", seconds, () -> loop.board.hold(source), () -> loop.board.hold(EmulatedBoard.Reset.NONE));
    }

    private void freeze(double seconds) {
        note("host frozen", seconds);
        monitor.hostStalls(seconds);
        loop.port.pause(Math.round(seconds * 1e9));
    }

    private void kill(double seconds) {
        loop.port.close();
        freeze(seconds);
        note("a new daemon", 0);
        while (!loop.port.reopen()) {
            freeze(0.1);
        }
        loop.startDaemon();
        monitor.forgetZeros();
    }

    private void during(String what, double seconds, Runnable begin, Runnable end) {
        if (underWay.add(what)) {
            note(what, seconds);
            begin.run();
            repairs.add(Map.entry(loop.seconds() + seconds + 0.001, () -> {
                end.run();
                underWay.remove(what);
            }));
        }
    }

    /** Drops, damages or doubles what is read or written at once, with some probability. */
    private byte[] damage(byte[] bytes, double probability) {
        if (random.nextDouble() >= probability) {
            return bytes;
        }
        int choice = random.nextInt(probability >= 1 ? 1 : 3);
        byte[] damaged = new byte[bytes.length * choice];
        for (int i = 0; i < damaged.length; i++) {
            damaged[i] = bytes[i % bytes.length];
        }
        if (choice == 1) {
            damaged[random.nextInt(damaged.length)] ^= (byte) (1 << random.nextInt(8));
        }
        return damaged;
    }

    private double logUniform(double low, double high) {
        return low * Math.pow(high / low, random.nextDouble());
    }

    private void note(String what, double seconds) {
        story.add(String.format(Locale.ROOT, "%.3f s: %s for %.3f s", loop.seconds(), what, seconds));
    }
}
