package dev.eigenloop.bridge.internal.host;

import dev.eigenloop.bridge.internal.protocol.BoardDescription;
import dev.eigenloop.bridge.internal.protocol.Configuration;
import dev.eigenloop.bridge.internal.protocol.FrameReader;
import dev.eigenloop.bridge.internal.protocol.Protocol;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.hot.Clock;
import dev.eigenloop.runtime.internal.link.Link;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.law.Timing;
import dev.eigenloop.runtime.state.Cause;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Finds the board, checks that it and the link suit the controller, and configures it. */
final class Handshake {

    /** About what a ceramic resonator is off by in any case. */
    private static final double PERIOD_TOLERANCE = 0.005;

    private final Controller controller;
    private final ChannelPlan plan;
    private final Timing timing;
    private final Wire wire;
    private final SetupRequests setup;
    private final BoardSearch search;
    private final Consumer<String> notes;
    private boolean warned;

    Handshake(
            Controller controller,
            ChannelPlan plan,
            Wire wire,
            FrameStream stream,
            Clock clock,
            Consumer<String> notes) {
        this.controller = controller;
        this.plan = plan;
        this.timing = controller.requireTiming();
        this.wire = wire;
        this.notes = notes;
        setup = new SetupRequests(wire, stream, clock);
        search = new BoardSearch(wire, setup, clock, plan.bootSeconds());
        if (timing.period() > Configuration.MAX_PERIOD_SECONDS
                || Link.watchdogPeriods(timing) > Configuration.MAX_WATCHDOG) {
            throw new RefusedException("the serial protocol cannot run at " + Text.number(timing.rate()) + " Hz");
        }
    }

    /** Makes one attempt. Returns the board, with only the channels in use, once it is sending samples. */
    Optional<BoardDescription> attempt() {
        Optional<BoardDescription> found = search.step();
        if (search.isOverdue()) {
            notes.accept(search.diagnosis());
        }
        found.ifPresent(this::warnOnce);
        // Its reset takes a board's own USB port away, so it cannot announce itself.
        if (plan.pins().forPico()
                && found.filter(BoardDescription::wasResetByWatchdog).isPresent()) {
            notes.accept("warning: " + Cause.BOARD_HUNG.describe(controller, 0));
        }
        return found.flatMap(board -> setup.assign(board, plan.pins()))
                .filter(board -> carries(plan.select(board)) && configure(board))
                .map(plan::select);
    }

    /** Makes the next attempts listen first, as a board that has fallen silent may be in its boot loader. */
    void expectBoot() {
        search.expectBoot();
    }

    private void warnOnce(BoardDescription board) {
        if (!warned) {
            wire.warning().ifPresent(warning -> notes.accept("warning: " + warning));
            if (board.isOutdated()) {
                notes.accept("warning: " + BoardDescription.OUTDATED);
            }
        }
        warned = true;
    }

    private boolean carries(BoardDescription board) {
        if (board.virtualClock()) {
            return true;
        }
        Optional<LinkBudget> budget = setup.measure(board);
        budget.ifPresent(link -> link.withMoreLatency(plan.samplingSeconds()).require(timing));
        return budget.isPresent();
    }

    private boolean configure(BoardDescription board) {
        long period = Math.round(timing.period() * 1e9);
        Calibration calibration = new Calibration(plan.actuators());
        List<Double> safe = new ArrayList<>();
        for (int i = 0; i < plan.actuators().size(); i++) {
            Signal actuator = controller.actuators().get(i);
            safe.add(calibration.counts(i, actuator.safe()));
            if (board.actuators().get(plan.actuators().get(i).index()).clip(safe.get(i)) != safe.get(i)) {
                throw new RefusedException("the board's channel cannot carry the safe value of " + actuator.name());
            }
        }
        Optional<FrameReader> reply = setup.configure(
                board,
                new Configuration(
                        period,
                        timing.delay(),
                        Link.watchdogPeriods(timing),
                        plan.sensors().stream().map(ChannelPlan.Channel::index).toList(),
                        plan.actuators().stream()
                                .map(ChannelPlan.Channel::index)
                                .toList(),
                        safe));
        if (reply.isEmpty()) {
            return false;
        }
        int result = reply.get().take(1);
        long achieved = Configuration.readPeriod(reply.get());
        if (result != Protocol.ACCEPTED && result != Protocol.BAD_PERIOD) {
            throw new RefusedException("the board refused "
                    + (result == Protocol.BAD_DELAY ? "a delay of " + timing.delay() : "its channels or safe values"));
        }
        if (result == Protocol.BAD_PERIOD || Math.abs((double) achieved / period - 1) > PERIOD_TOLERANCE) {
            throw new RefusedException("the board cannot sample at " + Text.number(timing.rate())
                    + " Hz; design with --rate " + Text.number(1e9 / achieved) + ", the nearest that it can");
        }
        return true;
    }
}
