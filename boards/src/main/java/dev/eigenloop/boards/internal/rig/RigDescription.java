package dev.eigenloop.boards.internal.rig;

import dev.eigenloop.boards.internal.profile.BoardProfile;
import dev.eigenloop.boards.internal.profile.HostProfile;
import dev.eigenloop.bridge.internal.host.ChannelPlan;
import dev.eigenloop.bridge.internal.host.LinkBudget;
import dev.eigenloop.bridge.internal.protocol.BoardDescription;
import dev.eigenloop.bridge.internal.protocol.ChannelFormat;
import dev.eigenloop.bridge.internal.protocol.PinUse;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.rig.RigSignals;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.law.Timing;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a rig file says.
 *
 * @param board empty for a custom board, whose channels are its own
 * @param latency what the link adds to a round trip, in seconds
 */
public record RigDescription(
        Path file,
        Optional<BoardProfile> board,
        Optional<HostProfile> host,
        Optional<Path> port,
        int baud,
        double latency,
        List<Wired> wired,
        Optional<PinUse> emergencyStop) {
    private static final int PWM_CYCLES_PER_PERIOD = 10;

    public RigSignals signals() {
        return new RigSignals(wired.stream().map(Wired::signal).toList());
    }

    /** Returns the pins of every signal, as a probe of the board assigns them. */
    public List<PinUse> allPins() {
        return wired.stream().flatMap(each -> each.pins().stream()).toList();
    }

    public List<Wired> of(List<Signal> signals) {
        return signals.stream()
                .map(signal -> signals().get(signal.name()))
                .map(found -> wired.stream()
                        .filter(each -> each.signal().equals(found))
                        .findAny()
                        .orElseThrow())
                .toList();
    }

    /** Returns the channels for a controller, or refuses one that the board or its link cannot serve. */
    public ChannelPlan plan(Controller controller) {
        List<Wired> sensors = of(controller.measurements());
        List<Wired> actuators = of(controller.actuators());
        if (board.isEmpty()) {
            return new ChannelPlan(
                    List.of(),
                    sensors.stream().map(Wired::channel).toList(),
                    actuators.stream().map(Wired::channel).toList(),
                    false);
        }
        for (Wired each : wired) {
            if (each.is(PinUse.Kind.PWM) != actuators.contains(each)) {
                throw new RefusedException(file + ": " + each.name()
                        + (each.is(PinUse.Kind.PWM)
                                ? " is on a PWM pin, but the controller does not drive it, so nothing would hold it safe"
                                : " is an actuator, so it needs \"pwm\""));
            }
        }
        requireRate(controller.requireTiming(), board.get(), sensors, actuators.size());
        return new ChannelPlan(
                Stream.concat(
                                Stream.concat(sensors.stream(), actuators.stream())
                                        .flatMap(each -> each.pins().stream()),
                                emergencyStop.stream())
                        .toList(),
                numbered(sensors),
                numbered(actuators),
                true);
    }

    /** Returns the highest rate that the board's converter and PWM allow with these sensors. */
    public static double highestRate(BoardProfile profile, List<Wired> sensors) {
        return Math.min(profile.figure("pwm-rate") / PWM_CYCLES_PER_PERIOD, 1 / busySeconds(profile, sensors));
    }

    private static double busySeconds(BoardProfile profile, List<Wired> sensors) {
        return profile.figure("work")
                + profile.figure("conversion")
                        * sensors.stream()
                                .filter(each -> each.is(PinUse.Kind.ANALOG))
                                .count();
    }

    private void requireRate(Timing timing, BoardProfile profile, List<Wired> sensors, int actuators) {
        if (timing.rate() > highestRate(profile, sensors)) {
            throw new RefusedException(
                    "the converter and the PWM of an " + profile.title() + " cannot serve " + Text.number(timing.rate())
                            + " Hz; design with --rate " + (int) highestRate(profile, sensors) + " or less");
        }
        BoardDescription channels = new BoardDescription(
                profile.title(),
                0,
                sensors.stream()
                        .map(each -> each.is(PinUse.Kind.ENCODER) ? ChannelFormat.INT32 : ChannelFormat.INT16)
                        .toList(),
                Collections.nCopies(actuators, ChannelFormat.INT16));
        LinkBudget.expected(channels, baud, latency + busySeconds(profile, sensors))
                .require(timing, profile.bauds());
    }

    private static List<ChannelPlan.Channel> numbered(List<Wired> signals) {
        return IntStream.range(0, signals.size())
                .mapToObj(i -> new ChannelPlan.Channel(
                        i,
                        signals.get(i).channel().scale(),
                        signals.get(i).channel().offset(),
                        signals.get(i).channel().homing()))
                .toList();
    }
}
