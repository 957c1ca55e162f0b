package dev.eigenloop.bridge.internal.host;

import dev.eigenloop.bridge.internal.protocol.BoardDescription;
import dev.eigenloop.bridge.internal.protocol.ChannelFormat;
import dev.eigenloop.bridge.internal.protocol.FrameReader;
import dev.eigenloop.bridge.internal.protocol.FrameWriter;
import dev.eigenloop.bridge.internal.protocol.Protocol;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.engine.SignalLimits;
import dev.eigenloop.runtime.internal.hot.Clock;
import dev.eigenloop.runtime.internal.hot.ColdPath;
import dev.eigenloop.runtime.internal.hot.HotPath;
import dev.eigenloop.runtime.internal.link.Link;
import dev.eigenloop.runtime.internal.link.Sample;
import dev.eigenloop.runtime.internal.rig.DeadZoneCompensator;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.law.Timing;
import dev.eigenloop.runtime.state.Cause;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Consumer;

/** The loop's link to a board that owns the clock. Nothing is retransmitted: a late command is a wrong one. */
@HotPath
public final class SerialLink implements Link {
    /** Beyond the board's own watchdog, which is what makes the outputs safe. */
    private static final long SILENCE_MARGIN_NANOS = 500_000_000;

    private final Wire wire;
    private final Clock clock;
    private final FrameStream stream;
    private final Handshake handshake;
    private final Consumer<String> notes;
    private final FrameWriter out;
    private final SentCommands sent;
    private final Calibration sensors;
    private final Calibration actuators;
    private final DeadZoneCompensator compensator;
    private final double[] outputs;
    private final double[] safe;

    /** The safe values in the law's terms. */
    private final double[] safeCommands;

    private final int delay;
    private final long silenceNanos;
    private final int watchdog;
    private final double edgesPerPeriod;

    private boolean everConnected;
    private boolean virtualClock;
    private boolean guarded;
    private boolean morePins;
    private boolean fellSilent;
    private int samplePayload;
    private long tick;
    private int missedOnBoard;
    private int run;
    private long readNanos;
    private long lastSampleNanos;
    private long badFrames;
    /** The length of an answer in {@link #out} that is held back while newer samples may be in the buffer. */
    private int unsent;

    /** The first tick whose sample shows what became of every command that was sent. */
    private long settledFrom;

    private boolean outputsSafe;

    /** Missed commands less timely ones, while the encoders are over their limit. */
    private int missesOverLimit;

    /**
     * Makes a link that is not yet connected.
     *
     * @param notes hears warnings, and why a board will not do once one has; before that, {@link #connect} throws
     */
    public SerialLink(Controller controller, ChannelPlan plan, Wire wire, Clock clock, Consumer<String> notes) {
        this.wire = wire;
        this.clock = clock;
        this.notes = notes;
        Timing timing = controller.requireTiming();
        stream = new FrameStream(wire);
        handshake = new Handshake(controller, plan, wire, stream, clock, notes);
        safe = controller.actuators().stream().mapToDouble(Signal::safe).toArray();
        sensors = new Calibration(plan.sensors());
        actuators = new Calibration(plan.actuators());
        compensator = new DeadZoneCompensator(
                plan.actuators().stream().map(ChannelPlan.Channel::deadZone).toList(), timing.delay());
        outputs = new double[safe.length];
        safeCommands = new double[safe.length];
        Arrays.setAll(safeCommands, i -> plan.actuators().get(i).deadZone().command(safe[i]));
        out = new FrameWriter(Protocol.COMMAND_HEADER + ChannelFormat.FLOAT32.bytes * safe.length);
        sent = new SentCommands(safe.length);
        delay = timing.delay();
        watchdog = Link.watchdogPeriods(timing);
        edgesPerPeriod = plan.edgeLimit() * timing.period();
        silenceNanos = Math.round(watchdog * timing.period() * 1e9) + SILENCE_MARGIN_NANOS;
    }

    @ColdPath
    @Override
    public boolean connect() {
        if (fellSilent) {
            handshake.expectBoot();
            fellSilent = false;
        }
        Optional<BoardDescription> board;
        try {
            board = handshake.attempt();
        } catch (RefusedException e) {
            if (!everConnected) {
                throw e;
            }
            notes.accept(String.valueOf(e.getMessage()));
            clock.pause(SILENCE_MARGIN_NANOS);
            return false;
        }
        if (board.isPresent()) {
            sensors.connect(board.get().sensors(), !everConnected);
            actuators.connect(board.get().actuators(), !everConnected);
            virtualClock = board.get().virtualClock();
            guarded = board.get().isGuarded();
            morePins = board.get().takesMorePins();
            samplePayload = board.get().samplePayload();
            everConnected = true;
            tick = -1;
            settledFrom = 0;
            outputsSafe = true;
            missedOnBoard = 0;
            unsent = 0;
            readNanos = clock.nanos();
            lastSampleNanos = readNanos;
        }
        return board.isPresent();
    }

    @Override
    public Event await(Sample into) {
        Event event = decode(into);
        if (event != Event.IDLE) {
            return event;
        }
        flush();
        if (!stream.fill()) {
            return lost(into, Cause.PORT_LOST);
        }
        readNanos = clock.nanos();
        event = decode(into);
        if (event == Event.IDLE && !virtualClock && readNanos - lastSampleNanos > silenceNanos) {
            fellSilent = true;
            return lost(into, Cause.BOARD_SILENT);
        }
        return event;
    }

    @Override
    public void beginRun() {
        run = run % 255 + 1;
        sent.clear();
        compensator.start(safe);
    }

    @Override
    public void drive(double[] command, SignalLimits limits) {
        double[] applied = sent.add((int) (tick + delay) & 0xffff);
        for (int i = 0; i < outputs.length; i++) {
            outputs[i] = actuators.clip(i, compensator.next(i, command[i], limits));
            applied[i] = compensator.applied(i, command[i], outputs[i]);
        }
        settledFrom = tick + Math.max(1, delay);
        outputsSafe = false;
        encode(run, outputs);
        if (!stream.hasBytes()) {
            flush();
        }
    }

    @Override
    public void rest() {
        encode(0, safe);
        flush();
    }

    @Override
    public boolean outputsSafe() {
        return outputsSafe;
    }

    @Override
    public boolean zero(int measurement) {
        return sensors.zero(measurement);
    }

    @Override
    public long badFrames() {
        return badFrames;
    }

    @ColdPath
    @Override
    public void close() {
        wire.close();
    }

    private Event decode(Sample into) {
        FrameReader frame = stream.frame;
        for (FrameReader.Result result = stream.next(); result != FrameReader.Result.NOTHING; result = stream.next()) {
            int type = result == FrameReader.Result.FRAME ? frame.type() : -1;
            int advance = (short) (frame.sequence() - tick);
            if (type == Protocol.SAMPLE && frame.remaining() == samplePayload && advance > 0) {
                readSample(frame, advance, into);
                return Event.SAMPLE;
            }
            if (type == Protocol.BOARD && frame.sequence() == 0) {
                boolean hung = (frame.take(2) >>> 8 & Protocol.RESET_BY_WATCHDOG) != 0;
                return lost(into, hung ? Cause.BOARD_HUNG : Cause.BOARD_RESTARTED);
            }
            badFrames++;
        }
        return Event.IDLE;
    }

    private void readSample(FrameReader frame, int advance, Sample into) {
        if (advance < delay) {
            flush();
        }
        // Otherwise the answer to the sample before has missed its tick, and would only delay this one's.
        unsent = 0;
        tick += advance;
        lastSampleNanos = readNanos;
        int applied = frame.take(2);
        boolean thisRun = frame.take(1) == run;
        int state = frame.take(1);
        int missed = frame.take(1);
        into.lost = advance - 1;
        into.missed = (missed - missedOnBoard) & 0xff;
        boolean overLimit = (double) sensors.read(frame, into.measured) > edgesPerPeriod * advance;
        missesOverLimit =
                overLimit && thisRun && !outputsSafe ? Math.max(0, missesOverLimit + 2 * into.missed - advance) : 0;
        into.trouble = trouble(thisRun, state);
        into.troubleSignal = 0;
        if (morePins && state >= Protocol.LIMIT_SWITCH) {
            into.trouble = Cause.LIMIT_SWITCH;
            into.troubleSignal = state - Protocol.LIMIT_SWITCH;
        } else if (morePins && state >= Protocol.BUS_STUCK && state < Protocol.SKIPPED) {
            noteBusFault(state, into);
        } else if (guarded && state >= Protocol.OVERLOAD) {
            noteLostCounts(state, into);
        } else if (missesOverLimit >= watchdog - 1 || (missesOverLimit > 0 && state == Protocol.WATCHDOG)) {
            // The board still counts, but that leaves it no time for the commands.
            noteLostCounts(Protocol.OVERLOAD, into);
        }
        into.unzeroed = sensors.unzeroed();
        into.offTable = sensors.offTable();
        if (thisRun && state == Protocol.DRIVING) {
            sent.find(applied, into.held);
        } else {
            System.arraycopy(safeCommands, 0, into.held, 0, safe.length);
        }
        compensator.observe(into.held);
        into.tick = tick;
        into.arrivalNanos = readNanos;
        // A run that has ended cannot drive again; one that has not begun still can, until its last command is due.
        outputsSafe = state != Protocol.DRIVING && (thisRun || tick >= settledFrom);
        missedOnBoard = missed;
        if (into.missed == 0 && into.lost == 0) {
            stream.acknowledge();
        }
    }

    private void noteBusFault(int state, Sample into) {
        int sensor = sensors.indexOf(state % Protocol.BUS_STUCK);
        if (sensor >= 0) {
            into.trouble = state >= Protocol.NO_MAGNET
                    ? Cause.MAGNET_LOST
                    : state >= Protocol.NO_ANSWER ? Cause.SENSOR_SILENT : Cause.BUS_STUCK;
            into.troubleSignal = sensor;
        }
    }

    private void noteLostCounts(int state, Sample into) {
        int skipped = sensors.indexOf(state - Protocol.SKIPPED);
        if (state == Protocol.OVERLOAD) {
            sensors.voidZeros();
            into.trouble = Cause.ENCODER_OVERLOAD;
        } else if (skipped >= 0) {
            sensors.voidZero(skipped);
            into.trouble = Cause.ENCODER_SKIPPED;
            into.troubleSignal = skipped;
        }
    }

    /** Until a run's first command is applied, the board still reports how the run before ended. */
    private static Cause trouble(boolean thisRun, int state) {
        if (state == Protocol.DRIVING || (!thisRun && state <= Protocol.WATCHDOG)) {
            return Cause.NONE;
        }
        return state == Protocol.WATCHDOG
                ? Cause.WATCHDOG
                : state == Protocol.EMERGENCY_STOP ? Cause.EMERGENCY_STOP : Cause.BOARD_STOPPED;
    }

    private void encode(int runNumber, double[] values) {
        out.begin(Protocol.COMMAND, (int) (tick + delay));
        out.put(runNumber, 1);
        actuators.write(values, out);
        unsent = out.finish();
    }

    private void flush() {
        if (unsent > 0) {
            stream.write(out.bytes(), unsent);
            unsent = 0;
        }
    }

    private Event lost(Sample into, Cause cause) {
        outputsSafe = false;
        into.trouble = cause;
        return Event.LOST;
    }
}
