package dev.eigenloop.runtime.internal.cycle;

import dev.eigenloop.runtime.internal.engine.Regulator;
import dev.eigenloop.runtime.internal.engine.RunningLaw;
import dev.eigenloop.runtime.internal.engine.StartingPoint;
import dev.eigenloop.runtime.internal.hot.Clock;
import dev.eigenloop.runtime.internal.hot.ColdPath;
import dev.eigenloop.runtime.internal.hot.HotPath;
import dev.eigenloop.runtime.internal.link.Link;
import dev.eigenloop.runtime.internal.link.Sample;
import dev.eigenloop.runtime.internal.mapped.RequestKind;
import dev.eigenloop.runtime.internal.mapped.RequestOutcome;
import dev.eigenloop.runtime.internal.mapped.SharedMemory;
import dev.eigenloop.runtime.internal.mapped.StatusBlock;
import dev.eigenloop.runtime.internal.mapped.Telemetry;
import dev.eigenloop.runtime.internal.mapped.WaitStatus;
import dev.eigenloop.runtime.internal.rig.OpenLoop;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.state.Cause;
import dev.eigenloop.runtime.state.LoopState;
import java.util.Arrays;
import java.util.Optional;

/**
 * The loop's state machine. One {@link #pass} handles one sample: take it in, check it, apply at most one request,
 * send the command, and only then do the bookkeeping. It has no thread and never sleeps, so a test can step it.
 */
@HotPath
final class Supervisor {
    final StatusBlock status;

    private final Link link;
    private final SharedMemory memory;
    private final RequestMailbox<StagedRequest> mailbox;
    private final Regulator regulator;
    private final StateListener listener;
    private final Clock clock;
    private final AllocationMeter meter = new AllocationMeter();
    private final Sample sample;
    private final Telemetry row;
    private final SampleMonitor monitor;
    private final SwapManager swapManager;
    private final Assigner assigner;
    private final ArmingWait armingWait;
    private final Exciter exciter;
    private final StartingPoint startingPoint;
    private final double[] safe;
    private final boolean openLoop;
    private boolean armPending;

    /** Set while the loop ends, or cannot be reached. */
    private boolean deaf;

    Supervisor(LoopParts parts, Link link, StateListener listener, Clock clock) {
        this.link = link;
        this.listener = listener;
        this.clock = clock;
        Controller controller = parts.controller();
        int measurements = controller.measurements().size();
        safe = controller.actuators().stream().mapToDouble(Signal::safe).toArray();
        memory = parts.memory();
        mailbox = parts.mailbox();
        regulator = new Regulator(parts.law());
        sample = new Sample(measurements, safe.length);
        status = new StatusBlock(measurements, safe.length);
        status.token = parts.identity().token();
        status.allocatedBytes = Math.min(0, meter.sinceReset());
        Arrays.fill(sample.measured, Double.NaN);
        row = new Telemetry(memory, measurements, safe.length);
        monitor = new SampleMonitor(measurements, Link.watchdogPeriods(controller.requireTiming()));
        swapManager = new SwapManager(regulator, status, row, parts.changes());
        assigner = new Assigner(regulator, status);
        armingWait = new ArmingWait(status.arming, measurements, parts.lease(), listener);
        startingPoint = parts.startingPoint();
        openLoop = OpenLoop.is(controller);
        exciter = new Exciter(regulator, status, openLoop);
        publish();
    }

    /** Arms at the first sample, unless a stop comes before it. */
    void armOnce() {
        armPending = true;
    }

    void pass() {
        Link.Event event = status.connected ? link.await(sample) : connect();
        if (event == Link.Event.LOST) {
            disconnect();
        }
        long stop = mailbox.stop;
        if (stop != status.lastStop) {
            status.lastStop = stop;
            halt(Cause.STOPPED);
        }
        if (deaf && mailbox.take()) {
            mailbox.request.answer(RequestOutcome.CANCELLED, 0);
            mailbox.finish();
        }
        // While samples come, a request takes effect at a sample and never between two.
        boolean serving = !deaf && (event == Link.Event.SAMPLE || !status.connected);
        if (serving) {
            assigner.followStream(memory);
        }
        boolean requested = serving && mailbox.take();
        RequestKind kind = requested ? serveAtOnce(mailbox.request) : RequestKind.NONE;
        if (event == Link.Event.SAMPLE) {
            serve(kind);
        } else if (kind.arms()) {
            mailbox.request.answer(RequestOutcome.NOT_CONNECTED, 0);
        } else {
            changeLaw(kind);
        }
        publish();
        if (requested) {
            mailbox.finish();
        }
    }

    /** Halts, and serves no request until {@link #resume}. Further passes only hear the board. */
    void suspend(Cause cause) {
        deaf = true;
        halt(cause);
        publish();
    }

    /**
     * Serves requests again, in a run folder that has been made anew.
     *
     * @param first the law that the loop started with, if clients can no longer know the active one
     * @param previousIsKnown whether they can still know the one before
     */
    @ColdPath
    void resume(Optional<RunningLaw> first, boolean previousIsKnown) {
        if (first.isPresent() || !previousIsKnown) {
            swapManager.forgetPrevious();
        }
        if (first.isPresent()) {
            regulator.replace(first.get());
            enter(LoopState.FAULTED, Cause.CONTROLLER_LOST, 0);
        }
        deaf = false;
        publish();
    }

    /** Asks for safe outputs. {@link Cause#STOPPED} disarms; any other cause is a fault. */
    void halt(Cause cause) {
        armPending = false;
        armingWait.end(cause == Cause.STOPPED ? WaitStatus.Outcome.STOPPED : WaitStatus.Outcome.FAULTED);
        if (status.connected) {
            link.rest();
        }
        if (status.state.isArmed()) {
            leaveArmed(cause, 0);
        }
    }

    void publish() {
        refresh();
        status.badFrames = link.badFrames();
        if (status.state.isArmed()) {
            status.allocatedBytes = meter.sinceReset();
        }
        boolean wasSafe = status.outputsSafe;
        status.outputsSafe = status.connected && !status.state.isArmed() && link.outputsSafe();
        status.publish(memory);
        if (status.outputsSafe && !wasSafe) {
            listener.learned(true);
        }
    }

    /** Does what a request asks before the sample is taken in, and returns the kind of request that is left to serve. */
    private RequestKind serveAtOnce(StagedRequest request) {
        RequestKind kind = request.kind;
        if (kind.changesLaw() || kind == RequestKind.ZERO) {
            armingWait.end(WaitStatus.Outcome.DISTURBED);
        }
        if (openLoop && (kind == RequestKind.SWAP || (kind == RequestKind.SET && !status.state.isArmed()))) {
            request.answer(RequestOutcome.OPEN_LOOP, 0);
            return RequestKind.NONE;
        }
        if (kind == RequestKind.SET) {
            assigner.assign(request);
        } else if (kind == RequestKind.EXCITE) {
            exciter.begin(request);
        } else if (kind == RequestKind.END_EXCITATION) {
            exciter.cancel(request);
        } else if (kind == RequestKind.SWAP || kind == RequestKind.ROLLBACK) {
            exciter.giveWay();
        } else if (kind == RequestKind.ZERO) {
            RequestOutcome refusal = status.state.isArmed()
                    ? RequestOutcome.ARMED
                    : !status.connected ? RequestOutcome.NOT_CONNECTED : RequestOutcome.NO_ENCODER;
            request.answer(
                    refusal == RequestOutcome.NO_ENCODER && link.zero((int) request.subject)
                            ? RequestOutcome.DONE
                            : refusal,
                    0);
        }
        return kind;
    }

    private Link.Event connect() {
        status.connected = link.connect();
        if (status.connected && status.state == LoopState.CONNECTING) {
            enter(LoopState.DISARMED, Cause.NONE, 0);
        }
        return Link.Event.IDLE;
    }

    private void disconnect() {
        Cause cause = sample.trouble;
        // Nothing more is sent: the board may be in its boot loader, which a byte can trap.
        status.connected = false;
        armingWait.end(WaitStatus.Outcome.FAULTED);
        if (status.state.isArmed()) {
            halt(cause);
        } else if (status.state == LoopState.DISARMED) {
            enter(LoopState.CONNECTING, cause, 0);
        }
        listener.learned(false);
        status.tick = -1;
        Arrays.fill(sample.measured, Double.NaN);
    }

    private void serve(RequestKind kind) {
        row.change = Telemetry.Change.NONE;
        Cause cause = Cause.NONE;
        regulator.unwrap(sample.measured, status.state.isArmed() && !openLoop);
        if (status.state.isArmed()) {
            status.missed += sample.missed;
            regulator.moveSetpoints(sample.lost);
            exciter.step(sample);
            regulator.observe(sample.lost, sample.held);
            cause = monitor.checkLink(sample);
        } else if (armPending || kind == RequestKind.ARM) {
            armingWait.end(WaitStatus.Outcome.OVERTAKEN);
            arm();
        } else if (kind == RequestKind.ARM_WHEN_NEAR || status.arming.isWaiting()) {
            awaitWindow(kind);
        } else if (status.state == LoopState.DISARMED && sample.sensorFailed()) {
            // A shaft that is turned by hand can lose its zero too.
            enter(LoopState.FAULTED, sample.trouble, sample.troubleSignal);
        }
        if (kind == RequestKind.ARM_WHEN_NEAR && status.arming.id != mailbox.request.terms.id) {
            armingWait.decline(mailbox.request.terms);
        }
        if (kind.arms()) {
            mailbox.request.answer(RequestOutcome.DONE, 0);
        }
        if (status.state.isArmed() && cause == Cause.NONE) {
            cause = monitor.checkSignals(sample, regulator.active().law().measurements());
        }
        int signal = monitor.signal;
        if (cause == Cause.NONE) {
            swapManager.judge(sample.measured);
            changeLaw(kind);
            signal = status.state.isArmed() ? computeCommand() : -1;
            cause = signal >= 0 ? Cause.COMMAND_NOT_FINITE : Cause.NONE;
        } else if (kind.changesLaw()) {
            mailbox.request.answer(RequestOutcome.CANCELLED, 0);
        }
        answer(cause, signal);
    }

    private void answer(Cause cause, int signal) {
        row.lawState.clear();
        if (status.state.isArmed() && cause == Cause.NONE) {
            link.drive(regulator.commanded(), regulator.active().law().actuators());
            status.recordTurnaround(clock.nanos() - sample.arrivalNanos);
            status.samples++;
            regulator.saveState(row.lawState);
            regulator.advance();
        } else {
            link.rest();
            if (status.state.isArmed()) {
                leaveArmed(cause, signal);
            }
        }
        status.tick = sample.tick;
        row.periods += 1L + sample.lost;
        refresh();
        row.write(status, sample, regulator.active());
        status.rows++;
    }

    private int computeCommand() {
        int notFinite = regulator.command(sample.measured);
        if (notFinite >= 0 && status.state == LoopState.ON_TRIAL) {
            swapManager.failTrial(Cause.COMMAND_NOT_FINITE, notFinite);
            return regulator.command(sample.measured);
        }
        return notFinite;
    }

    /** A signal beyond its limits is what the wait is for, but whatever else would fault a run ends it. */
    private void awaitWindow(RequestKind kind) {
        if (kind == RequestKind.ARM_WHEN_NEAR) {
            if (status.state == LoopState.FAULTED) {
                enter(LoopState.DISARMED, Cause.NONE, 0);
            }
            armingWait.begin(mailbox.request.terms);
        }
        Cause cause = monitor.checkBoard(sample);
        if (cause != Cause.NONE) {
            armingWait.end(WaitStatus.Outcome.FAULTED);
            enter(LoopState.FAULTED, cause, monitor.signal);
        } else if (armingWait.engages(sample, regulator.active().law().measurements())) {
            arm();
        }
    }

    private void arm() {
        armPending = false;
        enter(LoopState.ARMED, Cause.NONE, 0);
        meter.reset();
        monitor.restart();
        boolean settled = regulator.arm(sample.measured, sample.held, startingPoint);
        link.beginRun();
        row.change = settled ? Telemetry.Change.SETTLED : Telemetry.Change.STARTED;
    }

    /** Safe outputs must have been asked for already. */
    private void leaveArmed(Cause cause, int signal) {
        exciter.halt(cause, signal);
        swapManager.failTrial(cause, signal);
        regulator.finishRamps();
        for (int i = 0; openLoop && i < safe.length; i++) {
            regulator.setDirect(i, 0);
        }
        status.allocatedBytes = meter.sinceReset();
        enter(cause == Cause.STOPPED ? LoopState.DISARMED : LoopState.FAULTED, cause, signal);
    }

    private void enter(LoopState state, Cause cause, int signal) {
        status.state = state;
        status.fault = state == LoopState.FAULTED ? cause : Cause.NONE;
        status.faultSignal = signal;
        listener.entered(state, cause, signal);
    }

    private void changeLaw(RequestKind kind) {
        if (kind == RequestKind.SWAP) {
            swapManager.swap(mailbox.request, sample.measured);
        } else if (kind == RequestKind.ROLLBACK) {
            swapManager.rollBack(mailbox.request, sample.measured);
        } else if (kind == RequestKind.CONCLUDE) {
            swapManager.conclude(mailbox.request, sample.measured);
        }
    }

    private void refresh() {
        RunningLaw active = regulator.active();
        status.controller = active.law().id();
        status.previousController = regulator.previous().law().id();
        status.setpointCount = active.law().setpoints().count();
        System.arraycopy(sample.measured, 0, status.measured, 0, sample.measured.length);
        System.arraycopy(status.state.isArmed() ? regulator.commanded() : safe, 0, status.commanded, 0, safe.length);
        System.arraycopy(active.direct(), 0, status.direct, 0, safe.length);
        System.arraycopy(active.setpoints(), 0, status.setpoints, 0, status.setpointCount);
        for (int i = 0; i < status.setpointCount; i++) {
            status.targets[i] = active.target(i);
        }
    }
}
