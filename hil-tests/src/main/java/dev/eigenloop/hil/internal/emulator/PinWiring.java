package dev.eigenloop.hil.internal.emulator;

import dev.eigenloop.boards.internal.profile.BoardProfile;
import dev.eigenloop.boards.internal.rig.RigDescription;
import dev.eigenloop.boards.internal.rig.WiredSignal;
import dev.eigenloop.bridge.internal.protocol.PinUse;
import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.rig.RigSignal;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Signal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Joins a plant's signals to the emulated chip's pins, as the rig file says. */
public final class PinWiring {
    /** The emulator numbers steppers after the encoders. */
    private static final int FIRST_STEPPER = 4;

    public final BusWiring bus;

    private final Emulator chip;
    private final ChipPins pins;
    private final BoardProfile board;
    private final RigDescription rig;
    private final List<WiredSignal> sensors;
    private final List<WiredSignal> encoders;
    private final List<WiredSignal> actuators;
    private final List<Integer> stepPins;
    private final List<DriverModel> drivers;
    private final double[] safe;

    /** By name, the count at which each shaft was first seen, which is where its encoder or its stepper starts. */
    private final Map<String, Double> origins = new HashMap<>();

    PinWiring(Emulator chip, Emulation emulation, List<Signal> measurements, List<Signal> inputs) {
        this.chip = chip;
        board = emulation.board();
        rig = emulation.rig();
        sensors = rig.of(measurements);
        encoders = sensors.stream().filter(each -> each.is(PinUse.Kind.ENCODER)).toList();
        actuators = rig.of(inputs);
        for (WiredSignal each : actuators) {
            if (!each.isActuator()) {
                throw new RefusedException(rig.file() + ": " + each.name()
                        + " is an actuator, so it needs \"pwm\", \"servo\" or \"step\"");
            }
        }
        safe = new double[inputs.size()];
        Arrays.setAll(safe, i -> {
            RigSignal signal = actuators.get(i).signal();
            return signal.quantised(signal.safe().orElse(inputs.get(i).safe()));
        });
        stepPins = actuators.stream()
                .flatMap(each -> each.find(PinUse.Kind.STEPPER).stream())
                .map(PinUse::pin)
                .toList();
        pins = board.isPico()
                ? new PicoPins(chip, actuators, rig.shared().enable())
                : new AvrPins(chip, board, actuators);
        drivers = IntStream.range(0, safe.length).mapToObj(this::driverOf).toList();
        bus = new BusWiring(chip, rig, sensors);
        for (int i = 0; i < encoders.size(); i++) {
            chip.tell(
                    "e",
                    i,
                    pins.code(encoders.get(i).pins().pin()),
                    pins.code(encoders.get(i).pins().second()));
        }
        rig.shared().emergencyStop().ifPresent(stop -> pressEmergencyStop(false));
        rig.shared().limitSwitches().forEach(limit -> reachLimit(limit.pin(), false));
    }

    /** Has the analog inputs and the chips on I2C reach their readings at some time. An AVR's inputs jump there now. */
    public void sense(double[] readings, long cycle) {
        for (int i = 0; i < readings.length; i++) {
            WiredSignal sensor = sensors.get(i);
            double counts = sensor.channel().countAt(readings[i]);
            if (sensor.is(PinUse.Kind.ANALOG)) {
                // The converter rounds down, so half a count more makes it round to the nearest.
                double share = Math.max(0, Math.min(1, (counts + 0.5) / board.figure("analog-top")));
                double millivolts = 1000 * board.figure("volts") * share;
                chip.tell(
                        "a",
                        sensor.pins().pin() - board.firstAnalog(),
                        board.isPico() ? millivolts : Math.rint(millivolts),
                        cycle);
            } else if (sensor.is(PinUse.Kind.STEP_COUNT)) {
                originOf(sensor, FIRST_STEPPER + stepPins.indexOf(sensor.pins().pin()), counts);
            }
        }
        bus.sense(readings, cycle / EmulatedBoard.HERTZ);
    }

    /** Has each encoder reach its reading at a later time, with every edge on the way.  */
    public void move(double[] readings, long cycle) {
        for (int i = 0; i < encoders.size(); i++) {
            WiredSignal encoder = encoders.get(i);
            double counts = encoder.channel().countAt(readings[sensors.indexOf(encoder)]);
            if (!(Math.abs(counts) < 1e15)) {
                throw new RefusedException(
                        "the emulated encoder " + encoder.name() + " cannot show " + Text.number(counts) + " counts");
            }
            chip.tell("w", i, cycle, counts - originOf(encoder, i, counts));
        }
    }

    /** The switch is closed to ground until it is pressed. */
    public void pressEmergencyStop(boolean pressed) {
        chip.tell("p", pins.code(emergencyStop()), pressed ? 1 : 0);
    }

    /** Returns the pin of the emergency stop, or refuses a rig that has none. */
    public int emergencyStop() {
        return rig.shared()
                .emergencyStop()
                .orElseThrow(() -> new BadInputException(rig.file() + " has no emergencyStop"))
                .pin();
    }

    /** Works the limit switch on a pin. */
    public void reachLimit(int pin, boolean reached) {
        rig.shared().limitSwitches().stream()
                .filter(limit -> limit.pin() == pin)
                .forEach(limit -> chip.tell("p", pins.code(pin), reached ? limit.second() : 1 - limit.second()));
    }

    /** Inverts an encoder's pin or a switch's again and again, until some time. */
    public void chatter(int pin, double edgesPerSecond, long until) {
        chip.tell("n", pins.code(pin), Math.max(1, EmulatedBoard.cycles(1 / edgesPerSecond)), until);
    }

    /** Returns what the actuators get. A pin that is not driven counts as low, and a driver that is not enabled is safe. */
    public double[] outputs() {
        return rig.shared().enable().isPresent() && !isEnabled() ? safe.clone() : driven();
    }

    /** Returns what the pins ask of the drivers. */
    public double[] driven() {
        double[] values = new double[safe.length];
        Arrays.setAll(
                values,
                i -> actuators.get(i).channel().offset()
                        + actuators.get(i).channel().scale() * drivers.get(i).counts());
        return values;
    }

    /** Returns the safe values, as the pins can make them. */
    public double[] safe() {
        return safe.clone();
    }

    /** Tells whether the enable pin is driven to its active level. A resistor holds it at the other. */
    public boolean isEnabled() {
        return rig.shared()
                .enable()
                .filter(enable -> isOutput(enable.pin()) && pins.duty(enable.pin()) == enable.second())
                .isPresent();
    }

    public boolean isOutput(int pin) {
        return pins.isOutput(pin);
    }

    /** Returns the share of the time that an actuator's pin is high. */
    public double duty(int pin) {
        return pins.duty(pin);
    }

    /** Returns the frequency of an actuator's pin, or 0 if no timer has it. */
    public double frequency(int pin) {
        return pins.frequency(pin);
    }

    /** Returns the steps that the driver on a step pin has taken. */
    public long steps(int pin) {
        return pins.steps(stepPins.indexOf(pin));
    }

    boolean hasEncoders() {
        return !encoders.isEmpty();
    }

    /** Makes the outputs their means over the period that begins now. */
    void beginPeriod(long cycle, long period) {
        drivers.forEach(driver -> driver.beginPeriod(cycle / EmulatedBoard.HERTZ, period / EmulatedBoard.HERTZ));
    }

    /** Takes the pins from the emulator's reply, and returns the index after them. */
    int read(long[] reply, int first) {
        return pins.read(reply, first);
    }

    /** A home switch is active at the signal's count 0 and below. */
    private double originOf(WiredSignal sensor, int index, double counts) {
        return origins.computeIfAbsent(sensor.name(), first -> {
            sensor.find(PinUse.Kind.HOME)
                    .ifPresent(
                            home -> chip.tell("y", index, pins.code(home.pin()), home.second(), -Math.round(counts)));
            return (double) Math.round(counts);
        });
    }

    private DriverModel driverOf(int index) {
        WiredSignal actuator = actuators.get(index);
        return switch (actuator.pins().kind()) {
            case SERVO ->
                new DriverModel.Servo(
                        pins,
                        actuator.pins().pin(),
                        Math.rint(actuator.channel().countAt(safe[index])));
            case STEPPER ->
                new DriverModel.Stepper(pins, stepPins.indexOf(actuator.pins().pin()));
            default -> DriverModel.bridge(pins, actuator, board.figure("pwm-top"));
        };
    }
}
