package dev.eigenloop.hil.internal.emulator;

import dev.eigenloop.bridge.internal.protocol.BoardDescription;
import dev.eigenloop.bridge.internal.protocol.Configuration;
import dev.eigenloop.bridge.internal.protocol.FrameReader;
import dev.eigenloop.bridge.internal.protocol.FrameWriter;
import dev.eigenloop.bridge.internal.protocol.Protocol;
import dev.eigenloop.hil.internal.rig.Device;
import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.law.Signal;
import java.io.ByteArrayOutputStream;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;

/**
 * Real firmware as a rig's board. Emulated time passes only as the rig steps, so the board's description is changed on
 * its way to say that its clock is virtual. The link's latency is added in emulated time, to each answer.
 */
public final class EmulatedDevice implements Device, Device.Firmware {
    private static final long REPLY_CYCLES = (long) (0.05 * Simavr.HERTZ);

    private final Emulation emulation;
    private final Simavr chip;
    private final PinWiring wiring;
    private final Consumer<byte[]> transmit;
    private final Random random;
    private final FrameReader fromBoard = new FrameReader();
    private final FrameReader fromHost = new FrameReader();
    private final ByteArrayOutputStream frame = new ByteArrayOutputStream();
    private Optional<Setup> setup = Optional.empty();
    private Setup asked = new Setup(0, 0, 0);
    private long periodCycles = REPLY_CYCLES;
    private long jitterCycles;
    private int lastType;
    private boolean powered = true;
    private boolean driving;
    private boolean commanded;
    private boolean timing;

    public EmulatedDevice(
            Emulation emulation, List<Signal> measurements, List<Signal> inputs, long seed, Consumer<byte[]> transmit) {
        this.emulation = emulation;
        this.transmit = transmit;
        random = new Random(seed);
        chip = new Simavr(emulation.board().chip(), emulation.hexFile());
        wiring = new PinWiring(chip, emulation, measurements, inputs);
        emulation.rig().emergencyStop().ifPresent(stop -> pressEmergencyStop(false));
        run(REPLY_CYCLES);
    }

    @Override
    public Optional<Setup> setup() {
        return setup;
    }

    @Override
    public void beginTick() {
        // The firmware applies and samples in one interrupt.
    }

    @Override
    public void sample(double[] readings) {
        if (powered) {
            wiring.sense(readings, periodCycles / 4);
            // A sample takes some time to send, and the first comes a whole period after the configuration.
            run(driving || !timing ? periodCycles * 2 : periodCycles * 5 / 4);
        }
    }

    @Override
    public void receive(byte[] bytes) {
        long delay =
                Math.round((emulation.rig().latency() + random.nextDouble() * emulation.answerDelay()) * Simavr.HERTZ);
        for (byte next : bytes) {
            chip.tell("u", delay, next & 0xff);
            if (fromHost.feed(next) != FrameReader.Result.FRAME) {
                continue;
            }
            int type = fromHost.type();
            if (type == Protocol.COMMAND) {
                commanded |= fromHost.take(1) != 0;
                if (setup.filter(running -> running.delay() == 0).isPresent()) {
                    run(Math.min(periodCycles / 2, delay + periodCycles / 4));
                }
                continue;
            }
            if (type == Protocol.CONFIGURE) {
                asked = new Setup(asked.number() + 1, Configuration.readPeriod(fromHost), fromHost.take(1));
            }
            // Samples may still come before the reply.
            for (int frames = 0; frames < 100 && run(delay + REPLY_CYCLES) && lastType != (type | 0x80); ) {
                frames++;
            }
        }
    }

    @Override
    public double[] outputs() {
        return wiring.outputs();
    }

    @Override
    public boolean isDriving() {
        return driving;
    }

    @Override
    public boolean wasCommanded() {
        return commanded;
    }

    @Override
    public void powerOff() {
        chip.tell("r");
        endSetup();
        powered = false;
    }

    @Override
    public void powerOn() {
        powered = true;
        emulation.rig().emergencyStop().ifPresent(stop -> pressEmergencyStop(false));
        run(REPLY_CYCLES);
    }

    @Override
    public Optional<Firmware> firmware() {
        return Optional.of(this);
    }

    @Override
    public void pressEmergencyStop(boolean pressed) {
        wiring.setPin(
                0,
                emulation
                        .rig()
                        .emergencyStop()
                        .orElseThrow(() -> new BadInputException(emulation.rig().file() + " has no emergencyStop"))
                        .pin(),
                pressed);
    }

    @Override
    public void hang() {
        chip.tell("h");
        driving = false;
    }

    @Override
    public double samplingJitter() {
        return jitterCycles / Simavr.HERTZ;
    }

    @Override
    public void close() {
        chip.close();
    }

    /** Runs until the board has sent a frame, or for this long. Tells whether it has. */
    private boolean run(long cycles) {
        chip.tell("g", cycles);
        List<String> reply = chip.reply();
        jitterCycles = Math.max(jitterCycles, Long.parseLong(reply.get(1)));
        lastType = 0;
        for (byte next : HexFormat.of().parseHex(reply.get(2))) {
            frame.write(next);
            FrameReader.Result result = fromBoard.feed(next);
            if (result != FrameReader.Result.NOTHING) {
                transmit.accept(
                        result == FrameReader.Result.FRAME ? overhear(frame.toByteArray()) : frame.toByteArray());
                frame.reset();
            }
        }
        return lastType != 0;
    }

    private byte[] overhear(byte[] bytes) {
        lastType = fromBoard.type();
        if (lastType == Protocol.SAMPLE) {
            driving = fromBoard.take(4) >>> 24 == Protocol.DRIVING;
            if (!timing) {
                chip.tell("t", periodCycles);
                timing = true;
            }
        } else if (lastType == Protocol.CONFIGURED && fromBoard.take(1) == Protocol.ACCEPTED) {
            long achieved = Configuration.readPeriod(fromBoard);
            setup = Optional.of(new Setup(asked.number(), achieved, asked.delay()));
            periodCycles = Math.round(achieved / 1e9 * Simavr.HERTZ);
        } else if (lastType == Protocol.BOARD) {
            endSetup();
            BoardDescription board = BoardDescription.read(fromBoard);
            FrameWriter patched = new FrameWriter(Protocol.MAX_PAYLOAD);
            patched.begin(Protocol.BOARD, fromBoard.sequence());
            new BoardDescription(
                            board.name(), board.flags() | Protocol.VIRTUAL_CLOCK, board.sensors(), board.actuators())
                    .write(patched);
            return patched.toBytes(true);
        }
        return bytes;
    }

    private void endSetup() {
        chip.tell("t", 0);
        setup = Optional.empty();
        driving = false;
        commanded = false;
        timing = false;
    }
}
