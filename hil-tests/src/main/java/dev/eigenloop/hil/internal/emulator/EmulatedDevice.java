package dev.eigenloop.hil.internal.emulator;

import dev.eigenloop.boards.internal.rig.WiredSignal;
import dev.eigenloop.bridge.internal.protocol.BoardDescription;
import dev.eigenloop.bridge.internal.protocol.Configuration;
import dev.eigenloop.bridge.internal.protocol.FrameReader;
import dev.eigenloop.bridge.internal.protocol.FrameWriter;
import dev.eigenloop.bridge.internal.protocol.PinUse;
import dev.eigenloop.bridge.internal.protocol.Protocol;
import dev.eigenloop.hil.internal.rig.Device;
import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.law.Signal;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;

/**
 * Real firmware as a rig's board. Emulated time passes only as the rig steps, so the board's description is changed on
 * its way to say that its clock is virtual. The host sees each frame at once, and its answer is timed as if it had been
 * written when the frame came out of the bridge. A boot loader runs in real time, since the host waits for it by its own
 * clock.
 */
public final class EmulatedDevice implements Device, Device.Firmware {
    private static final long REPLY_CYCLES = EmulatedBoard.cycles(0.05);

    /** Sensors on I2C settle before PINS is answered. */
    private static final long PINS_CYCLES = EmulatedBoard.cycles(0.25);

    /** What the firmware may take to apply a command once it has arrived. */
    private static final long APPLY_CYCLES = EmulatedBoard.cycles(300e-6);

    private final Emulation emulation;
    private final EmulatedBoard board;
    private final List<Signal> measurements;
    private final Consumer<byte[]> transmit;
    private final long seed;
    private final Random random = new Random(0);
    private final FrameReader fromBoard = new FrameReader();
    private final FrameReader fromHost = new FrameReader();
    private final ByteArrayOutputStream frame = new ByteArrayOutputStream();

    private Optional<Setup> setup = Optional.empty();
    private Setup asked = new Setup(0, 0, 0);
    private long period = REPLY_CYCLES;

    /** The time of the last tick, or of the last step while there are none. */
    private long tick;

    private long lastArrival;
    private long requestArrived;
    private int lastType;
    private long resets;
    private int baud;
    private boolean booting;
    private long wallNanos = System.nanoTime();
    private boolean driving;
    private boolean commanded;
    private boolean timing;
    private double[] outputs;

    /** The plant's last known point before the next tick, as a share of the period and its readings. */
    private double lastShare;

    private double[] lastReadings = new double[0];

    public EmulatedDevice(
            Emulation emulation, List<Signal> measurements, List<Signal> inputs, long seed, Consumer<byte[]> transmit) {
        this.emulation = emulation;
        this.measurements = measurements;
        this.transmit = transmit;
        this.seed = seed;
        board = new EmulatedBoard(emulation, measurements, inputs);
        outputs = board.pins.outputs();
    }

    @Override
    public Optional<Setup> setup() {
        return setup;
    }

    @Override
    public void setPort(int newBaud) {
        // A board with its own USB starts while there is no port.
        wallNanos = baud == 0 && !board.isNativeUsb() ? System.nanoTime() : wallNanos;
        baud = newBaud;
        board.setPort(newBaud);
        listen();
    }

    @Override
    public boolean boot() {
        long now = System.nanoTime();
        long until = board.now() + EmulatedBoard.cycles((now - wallNanos) / 1e9);
        wallNanos = now;
        while (booting && board.now() < until) {
            runToFrame(until);
        }
        return booting;
    }

    @Override
    public long attachment() {
        return board.attachment();
    }

    @Override
    public void feel(double[] motion) {
        board.pins.bus.feel(motion);
    }

    @Override
    public boolean followsMotion() {
        return board.pins.hasEncoders();
    }

    @Override
    public void passThrough(double share, double[] readings) {
        long cycle = tick + Math.round(share * period);
        if (cycle > board.now()) {
            board.pins.move(readings, cycle);
        }
        lastShare = share;
        lastReadings = readings;
    }

    @Override
    public void beginTick() {
        // The firmware applies and samples in one interrupt.
    }

    @Override
    public void sample(double[] readings) {
        tick = setup.isPresent() ? tick + period * (1 + (board.now() - tick) / period) : board.now() + period;
        board.pins.sense(readings, tick);
        board.pins.move(readings, tick);
        // The chip runs past the tick to send its sample, before the plant has. Meanwhile the shafts keep their speed.
        double[] before = lastReadings.length == 0 ? readings : lastReadings;
        double[] ahead = new double[readings.length];
        Arrays.setAll(ahead, i -> readings[i] + (readings[i] - before[i]) / (1 - lastShare));
        board.pins.move(ahead, tick + period);
        lastShare = 0;
        lastReadings = readings;

        boolean sent = runToSample(setup.isPresent() ? tick + period / 2 : tick);
        board.pins.beginPeriod(tick, period);
        outputs = board.pins.outputs();
        if (!sent && setup.isPresent()) {
            runToSample(tick + period - APPLY_CYCLES / 4);
        }
        if (setup.isPresent() && emulation.image().isEmpty() && Math.abs(board.lastTick() - tick) < period / 2) {
            tick = board.lastTick();
        }
        wallNanos = System.nanoTime();
    }

    @Override
    public void receive(byte[] bytes) {
        if (bytes.length == 0 || baud == 0) {
            return;
        }
        int type = 0;
        for (byte next : bytes) {
            type = fromHost.feed(next) == FrameReader.Result.FRAME ? overhearHost() : type;
        }
        long written = Math.max(board.now(), lastArrival);
        long arrived =
                board.write(bytes, written + EmulatedBoard.cycles(random.nextDouble() * emulation.answerDelay()));
        if (type == Protocol.COMMAND
                && setup.filter(running -> running.delay() == 0).isPresent()) {
            board.run(Math.min(arrived + APPLY_CYCLES, tick + period - APPLY_CYCLES / 4));
            listen();
            outputs = board.pins.outputs();
        } else if (type != Protocol.COMMAND && type != 0 && !booting) {
            requestArrived = arrived;
            // Samples may still come before the reply.
            long patience = arrived + (type == Protocol.PINS ? PINS_CYCLES : REPLY_CYCLES);
            for (lastType = 0; lastType != (type | 0x80) && board.now() < patience; ) {
                runToFrame(patience);
            }
            outputs = board.pins.outputs();
        }
    }

    @Override
    public double[] outputs() {
        return outputs.clone();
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
        board.hold(EmulatedBoard.Reset.PIN);
        runToFrame(board.now());
        outputs = board.pins.outputs();
    }

    @Override
    public void powerOn() {
        board.hold(EmulatedBoard.Reset.NONE);
        wallNanos = System.nanoTime();
    }

    @Override
    public Optional<Firmware> firmware() {
        return Optional.of(this);
    }

    @Override
    public void pressEmergencyStop(boolean pressed) {
        board.pins.pressEmergencyStop(pressed);
    }

    @Override
    public void chatter(String signal, double edgesPerSecond, double seconds) {
        int pin = signal.isEmpty()
                ? board.pins.emergencyStop()
                : emulation.rig().of(measurements).stream()
                        .filter(each -> each.name().equals(signal) && each.is(PinUse.Kind.ENCODER))
                        .map(WiredSignal::pins)
                        .findAny()
                        .orElseThrow(() -> new BadInputException(signal + " is not an encoder in "
                                + emulation.rig().file()))
                        .pin();
        board.pins.chatter(pin, edgesPerSecond, board.now() + EmulatedBoard.cycles(Math.min(seconds, 1e6)));
    }

    @Override
    public void reachLimit(boolean reached) {
        PinUse first = emulation.rig().shared().limitSwitches().stream()
                .findFirst()
                .orElseThrow(() -> new BadInputException(emulation.rig().file() + " has no limitSwitches"));
        board.pins.reachLimit(first.pin(), reached);
    }

    @Override
    public void plugSensor(String signal, boolean in) {
        board.pins.bus.plug(signal, in);
    }

    @Override
    public void stickBus(boolean stuck) {
        board.pins.bus.stick(stuck ? BusWiring.Stuck.SDA_LOW : BusWiring.Stuck.NOT);
    }

    @Override
    public void hang() {
        board.hang(true);
        driving = false;
    }

    @Override
    public double samplingJitter() {
        return board.samplingJitter();
    }

    @Override
    public void close() {
        board.close();
    }

    /** Tells whether this tick's sample was sent by then. */
    private boolean runToSample(long until) {
        while (board.now() < until) {
            lastType = 0;
            runToFrame(until);
            if (lastType == Protocol.SAMPLE && board.now() >= tick) {
                return true;
            }
        }
        return false;
    }

    private void runToFrame(long until) {
        board.runToFrame(until);
        listen();
    }

    private void listen() {
        for (EmulatedBoard.Arrival arrival : board.takeArrivals()) {
            frame.write(arrival.value());
            lastArrival = arrival.cycle();
            FrameReader.Result result = fromBoard.feed(arrival.value());
            if (result != FrameReader.Result.NOTHING) {
                transmit.accept(
                        result == FrameReader.Result.FRAME ? overhearBoard(frame.toByteArray()) : frame.toByteArray());
                frame.reset();
            }
        }
        if (board.resets() != resets) {
            resets = board.resets();
            booting = true;
            endSetup();
        }
        // A board says nothing on its own USB port until it is asked.
        booting &= !board.isNativeUsb() || board.attachment() == 0;
        if (booting && frame.size() > 0) {
            // A boot loader's bytes are not in frames.
            transmit.accept(frame.toByteArray());
            frame.reset();
        }
    }

    private int overhearHost() {
        if (fromHost.type() == Protocol.COMMAND) {
            commanded |= fromHost.take(1) != 0;
        } else if (fromHost.type() == Protocol.CONFIGURE) {
            asked = new Setup(asked.number() + 1, Configuration.readPeriod(fromHost), fromHost.take(1));
            // From here on, a run does not depend on how its handshake went.
            random.setSeed(seed);
            board.restartBridge();
            lastArrival = 0;
        }
        return fromHost.type();
    }

    private byte[] overhearBoard(byte[] bytes) {
        lastType = fromBoard.type();
        booting = false;
        if (lastType == Protocol.SAMPLE) {
            driving = fromBoard.take(4) >>> 24 == Protocol.DRIVING;
            if (!timing) {
                board.measureSampling(period);
                timing = true;
            }
        } else if (lastType == Protocol.CONFIGURED && fromBoard.take(1) == Protocol.ACCEPTED) {
            long achieved = Configuration.readPeriod(fromBoard);
            setup = Optional.of(new Setup(asked.number(), achieved, asked.delay()));
            period = EmulatedBoard.cycles(achieved / 1e9);
            // The timer started as this frame did. USB may have held the frame back, but not the request.
            tick = board.now()
                    - Math.min(
                            period - 1,
                            board.isNativeUsb()
                                    ? board.now() - requestArrived
                                    : EmulatedBoard.cycles(10.0 * bytes.length / baud));
        } else if (lastType == Protocol.BOARD) {
            endSetup();
            BoardDescription described = BoardDescription.read(fromBoard);
            FrameWriter patched = new FrameWriter(Protocol.MAX_PAYLOAD);
            patched.begin(Protocol.BOARD, fromBoard.sequence());
            new BoardDescription(
                            described.name(),
                            described.flags() | Protocol.VIRTUAL_CLOCK,
                            described.sensors(),
                            described.actuators())
                    .write(patched);
            return patched.toBytes(true);
        }
        return bytes;
    }

    private void endSetup() {
        board.measureSampling(0);
        setup = Optional.empty();
        driving = false;
        commanded = false;
        timing = false;
    }
}
