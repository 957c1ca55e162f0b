package dev.eigenloop.boards.internal.rig;

import dev.eigenloop.boards.internal.profile.BoardProfile;
import dev.eigenloop.boards.internal.profile.HostProfile;
import dev.eigenloop.bridge.internal.host.BoardSearch;
import dev.eigenloop.bridge.internal.host.ChannelPlan;
import dev.eigenloop.bridge.internal.host.PinAssignment;
import dev.eigenloop.bridge.internal.protocol.PinUse;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.rig.DeadZone;
import dev.eigenloop.runtime.internal.rig.OpenLoop;
import dev.eigenloop.runtime.internal.rig.RigSignals;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.internal.text.Warning;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.law.Timing;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a rig file says.
 *
 * @param board empty for a custom board, whose channels are its own
 * @param usb whether the link is USB, and not a direct UART
 */
public record RigDescription(
        Path file,
        Optional<BoardProfile> board,
        Optional<HostProfile> host,
        Optional<Path> port,
        int baud,
        boolean usb,
        List<WiredSignal> wired,
        SharedPins shared) {

    public RigSignals signals() {
        return new RigSignals(wired.stream().map(WiredSignal::signal).toList());
    }

    /** Returns every pin, as a probe of the board assigns them. */
    public PinAssignment allPins() {
        return assignment(wired);
    }

    /** Tells whether the link is the microcontroller's own USB port, which has no baud rate and resets nothing. */
    public boolean isNativeUsb() {
        return usb && isPico();
    }

    public List<WiredSignal> of(List<Signal> signals) {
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
        List<WiredSignal> sensors = of(controller.measurements());
        List<WiredSignal> actuators = of(controller.actuators());
        boolean compensated = !OpenLoop.is(controller);
        if (board.isEmpty()) {
            return new ChannelPlan(channels(sensors, false), channels(actuators, compensated), false);
        }
        for (WiredSignal each : wired) {
            if (each.isActuator() != actuators.contains(each)) {
                throw new RefusedException(file + ": " + each.name()
                        + (each.isActuator()
                                ? " is on an actuator's pin, but the controller does not drive it, so nothing would hold it safe"
                                : " is an actuator, so it needs \"pwm\", \"servo\" or \"step\""));
            }
        }
        BoardLoad load = load(controller);
        Timing timing = controller.requireTiming();
        load.requireRate(timing);
        return new ChannelPlan(
                assignment(Stream.concat(sensors.stream(), actuators.stream()).toList()),
                channels(sensors, false),
                channels(actuators, compensated),
                true,
                bootSeconds(),
                load.samplingSeconds(timing),
                load.edgeLimit(timing));
    }

    /** Returns how long to listen before a first byte. Only a USB bridge resets the board when the port is opened. */
    public double bootSeconds() {
        if (isPico()) {
            return 0;
        }
        return usb
                        || board.filter(profile -> profile.bootLoader().trapSeconds() == 0)
                                .isEmpty()
                ? BoardSearch.BOOT_SECONDS
                : 0;
    }

    /** Returns the seconds that the board's USB bridge may hold a sample back. */
    public double bridgeTimer() {
        return usb ? board.map(profile -> profile.figure("bridge-timer")).orElse(0.0) : 0;
    }

    /** Returns the edges a second, of all its encoders together, that the board is sure to count under a controller. */
    public double edgeLimit(Controller controller) {
        return load(controller).edgeLimit(controller.requireTiming());
    }

    /** Returns the speed, in units a second, that each encoder may reach while all the others do too. */
    public Map<String, Double> topSpeeds(Controller controller) {
        List<WiredSignal> encoders = of(controller.measurements()).stream()
                .filter(each -> each.is(PinUse.Kind.ENCODER))
                .toList();
        Map<String, Double> speeds = new LinkedHashMap<>();
        encoders.forEach(each -> speeds.put(
                each.name(),
                edgeLimit(controller) / encoders.size() * each.signal().count()));
        // The firmware takes more than 3/8 of a turn in a period for a skip.
        of(controller.measurements()).stream()
                .filter(each -> each.is(PinUse.Kind.AS5600))
                .forEach(each -> speeds.put(
                        each.name(),
                        0.375
                                * SensorKeys.AS5600_COUNTS
                                * each.signal().count()
                                * controller.requireTiming().rate()));
        return speeds;
    }

    /** Returns the mean delay, in seconds, that averaging, a chip's filter or a servo's frames add to a signal, by name. */
    public Map<String, Double> delays(Controller controller) {
        Map<String, Double> delays = new LinkedHashMap<>();
        if (board.isPresent()) {
            BoardLoad load = load(controller);
            load.signals().forEach(each -> delays.put(each.name(), load.delayOf(each, controller.requireTiming())));
            delays.values().removeIf(seconds -> seconds == 0);
        }
        return delays;
    }

    /** Returns what is unsafe in this wiring, for actuators with these safe values unless the rig has its own. */
    public List<Warning> warnings(List<Signal> actuators) {
        List<Warning> warnings = new ArrayList<>(shared.warnings());
        for (WiredSignal each : wired) {
            OptionalDouble safe = each.signal().safe().isPresent()
                    ? each.signal().safe()
                    : actuators.stream()
                            .filter(u -> u.name().equals(each.name()))
                            .mapToDouble(Signal::safe)
                            .findAny();
            if (shared.enable().isEmpty()
                    && each.isActuator()
                    && each.pins().kind().isDuty()
                    && safe.isPresent()) {
                double counts =
                        Math.abs(Math.rint((safe.getAsDouble() - each.channel().offset())
                                / each.channel().scale()));
                double duty = counts / board.orElseThrow().figure("pwm-top");
                if (duty > 0 && duty < 1) {
                    warnings.add(new Warning(
                            "NOTHING HOLDS " + each.name() + " SAFE during a reset: its safe value, "
                                    + Text.number(safe.getAsDouble()) + ", is a duty of " + Text.number(100 * duty, 2)
                                    + "%, which no resistor can give, and "
                                    + (isPico()
                                            ? "the pins are low until the daemon has configured the board"
                                            : "opening the port lets the pins float for up to 2 s"),
                            "wire the driver's enable input to a pin, and name it as \"enable\" in the rig file"));
                }
            }
        }
        return warnings;
    }

    private boolean isPico() {
        return board.filter(BoardProfile::isPico).isPresent();
    }

    private PinAssignment assignment(List<WiredSignal> signals) {
        return new PinAssignment(isPico(), shared.around(signals));
    }

    private BoardLoad load(Controller controller) {
        return new BoardLoad(
                this,
                of(Stream.concat(controller.measurements().stream(), controller.actuators().stream())
                        .toList()));
    }

    /** A board with pins numbers its channels in the order in which they are assigned. */
    private List<ChannelPlan.Channel> channels(List<WiredSignal> signals, boolean compensated) {
        return IntStream.range(0, signals.size())
                .mapToObj(i -> {
                    ChannelPlan.Channel own = signals.get(i).channel();
                    return own.with(
                            board.isEmpty() ? own.index() : i,
                            own.table(),
                            compensated ? own.deadZone() : DeadZone.NONE);
                })
                .toList();
    }
}
