package dev.eigenloop.hil.internal.emulator;

import dev.eigenloop.boards.internal.profile.BootLoader;
import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.law.Signal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A board in emulated time: its chip, boot loader, USB bridge and pins. Times are cycles of an AVR's clock, on a Pico too. */
public final class EmulatedBoard implements AutoCloseable {
    public static final double HERTZ = 16e6;

    /** A byte from the board, and when the host can read it. */
    public record Arrival(long cycle, byte value) {}

    /** What holds the chip in reset. The order is the emulator's. */
    public enum Reset {
        NONE,
        POWER,
        PIN
    }

    /** What the computer does with a board's own USB port. The order is the emulator's. */
    public enum UsbHost {
        UNPLUGGED,
        CLOSED,
        OPEN,
        /** It has the port open, and does not read. */
        DEAF,
        SUSPENDED
    }

    /** What a 16U2 keeps while the port is closed, and hands over when it is next opened. */
    private static final int KEPT_BYTES = 64;

    /** A receiver reads bytes wrongly once the two rates differ by this share. */
    private static final double BAUD_TOLERANCE = 0.04;

    // The numbers of the emulator's reply.
    private static final int NOW = 0;
    private static final int LAST_TICK = 1;
    private static final int RESETS = 2;
    private static final int OVERRUNS = 3;
    private static final int SPREAD = 4;
    private static final int ATTACHMENT = 5;
    private static final int REGISTERS = 6;

    public final PinWiring pins;

    private final Emulator chip;
    private final UsbBridge bridge;
    private final boolean usb;
    private final boolean pico;
    private boolean nativeUsb;
    private final List<Arrival> arrivals = new ArrayList<>();
    private long[] reply = new long[REGISTERS];
    private Reset held = Reset.NONE;
    private int baud;

    /** Makes a board that has had power for a while, with its port closed. */
    public EmulatedBoard(Emulation emulation, List<Signal> measurements, List<Signal> inputs) {
        Path image = emulation.imageFile();
        if (!Files.isRegularFile(image)) {
            throw new BadInputException("the firmware image " + image + " does not exist");
        }
        pico = emulation.board().isPico();
        usb = emulation.rig().usb() && !pico;
        bridge = new UsbBridge(usb ? emulation.bridgeTimer() : 0);
        chip = new Emulator(emulation.board());
        try {
            chip.tell("i", image.toAbsolutePath());
            if (pico) {
                useUsb(emulation.rig().usb());
            } else {
                BootLoader model = emulation.board().bootLoader();
                emulation
                        .bootLoader()
                        .ifPresentOrElse(
                                file -> chip.tell("b", file),
                                () -> chip.tell("l", cycles(model.waitSeconds()), cycles(model.trapSeconds())));
            }
            pins = new PinWiring(chip, emulation, measurements, inputs);
            run(cycles(pico ? 0.2 : 0.02));
        } catch (RuntimeException e) {
            chip.close();
            throw e;
        }
    }

    public static long cycles(double seconds) {
        return Math.round(seconds * HERTZ);
    }

    public long now() {
        return reply[NOW];
    }

    /** Returns when the timer of the ticks last fired, or 0. */
    public long lastTick() {
        return reply[LAST_TICK];
    }

    public long resets() {
        return reply[RESETS];
    }

    /** Returns the bytes that the UART has lost because they were not read in time. */
    public long overruns() {
        return reply[OVERRUNS];
    }

    /** Returns 0 while the host has no port to open, as after a reset takes a board's own USB away. Each new port has a new number. */
    public long attachment() {
        return nativeUsb ? Math.max(0, reply[ATTACHMENT]) : 1;
    }

    /** Tells whether a Pico has gone to its boot ROM, to show its drive. */
    public boolean awaitsImage() {
        return reply[ATTACHMENT] < 0;
    }

    public boolean isNativeUsb() {
        return nativeUsb;
    }

    /** Has the host use a Pico's USB port, or its UART. */
    public void useUsb(boolean chosen) {
        nativeUsb = chosen;
        chip.tell("k", chosen ? 1 : 0);
    }

    /** Does nothing unless the link is the board's own USB port. */
    public void setUsbHost(UsbHost state) {
        if (nativeUsb) {
            chip.tell("c", state.ordinal(), baud);
        }
    }

    /** Sets the baud rate of the host's port, or closes it with 0. Opening the port of a USB bridge resets the board. */
    public void setPort(int newBaud) {
        if (nativeUsb && newBaud != baud) {
            baud = newBaud;
            setUsbHost(UsbHost.CLOSED);
            if (baud != 0) {
                setUsbHost(UsbHost.OPEN);
            }
        }
        if (baud == 0 && newBaud != 0 && usb && held == Reset.NONE) {
            hold(Reset.PIN);
            hold(Reset.NONE);
            run(now());
        }
        baud = newBaud;
    }

    public void hold(Reset source) {
        held = source;
        chip.tell("r", source.ordinal());
    }

    /** Hangs the program. With interrupts off, only the watchdog's reset ends that. */
    public void hang(boolean interruptsOn) {
        chip.tell("h", interruptsOn ? 1 : 0);
    }

    /** Sends bytes that the host wrote at some time, and returns about when the last has arrived. */
    public long write(byte[] bytes, long written) {
        long start = Math.max(now(), bridge.toBoard(written));
        for (byte next : bytes) {
            chip.tell("u", start, next & 0xff, HERTZ / baud);
        }
        return start + cycles(nativeUsb ? 0.1e-3 : 10.0 * bytes.length / baud);
    }

    public void run(long until) {
        run(until, false);
    }

    /** Runs until then, or until the UART has sent the end of a frame. */
    public void runToFrame(long until) {
        run(until, true);
    }

    /** Returns the bytes that have been sent since the last call, in order. Some may still be in the bridge. */
    public List<Arrival> takeArrivals() {
        List<Arrival> taken = baud == 0 ? List.of() : List.copyOf(arrivals);
        arrivals.subList(0, taken.size()).clear();
        return taken;
    }

    @Override
    public void close() {
        chip.close();
    }

    void restartBridge() {
        bridge.restart(now());
        if (pico) {
            chip.tell("z");
        }
    }

    /** Measures the sampling instants against a period from now on; 0 stops that. */
    void measureSampling(long period) {
        chip.tell("t", period);
    }

    double samplingJitter() {
        return reply[SPREAD] / HERTZ;
    }

    private void run(long until, boolean toFrame) {
        chip.tell("g", until, toFrame ? 1 : 0);
        reply = chip.reply();
        for (int i = pins.read(reply, REGISTERS); i < reply.length; i += 3) {
            boolean garbled = baud != 0 && !nativeUsb && Math.abs(reply[i + 2] / HERTZ * baud - 1) > BAUD_TOLERANCE;
            if (baud != 0 || (usb && arrivals.size() < KEPT_BYTES)) {
                arrivals.add(new Arrival(
                        bridge.toHost(reply[i]), (byte) (garbled ? reply[i + 1] * 37 | 0x80 : reply[i + 1])));
            }
        }
    }
}
