package dev.eigenloop.runtime.state;

import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Signal;
import java.util.List;

/** Why a loop faulted, or why a trial ended in a return to the previous controller. Later releases may add causes. */
public enum Cause {
    NONE("nothing is wrong"),
    SIGNAL_LIMIT(Subject.MEASUREMENT, "{} left its limits"),
    SIGNAL_NOT_FINITE(Subject.MEASUREMENT, "{} is not a finite number"),
    SIGNAL_STUCK(Subject.MEASUREMENT, "{} stopped changing"),
    COMMAND_NOT_FINITE(Subject.ACTUATOR, "the command for {} is not a finite number"),
    WATCHDOG("no fresh command reached the outputs within the watchdog time"),
    BOARD_STOPPED("the board made its outputs safe by itself"),
    BOARD_RESTARTED("the board restarted"),
    BOARD_SILENT("the board stopped sending samples"),
    PORT_LOST("the serial port went away"),
    TOO_MANY_MISSED("most commands missed their tick"),
    INTERNAL_ERROR("the loop met an unexpected error"),
    ENVELOPE(Subject.MEASUREMENT, "{} left the trial's envelope"),
    SATURATION(Subject.ACTUATOR, "{} stayed at its limit"),
    GROWTH(Subject.ACTUATOR, "{} swung ever more widely"),
    ROLLBACK("a rollback was asked for"),
    STOPPED("the loop was stopped"),
    NOT_COMMITTED("the swap was not committed in time"),
    EMERGENCY_STOP("the emergency stop was pressed"),
    BOARD_HUNG("the board's program hung, and its hardware watchdog restarted it"),
    NOT_ZEROED(
            Subject.MEASUREMENT, "the encoder {} has no zero; put it at its home position and use \"eigenloop zero\""),
    ENCODER_SKIPPED(
            Subject.MEASUREMENT,
            "the encoder {} skipped a count, so its zero is void; it ran faster than the limit that"
                    + " \"eigenloop check --rig\" gives, or its wires pick up noise"),
    ENCODER_OVERLOAD("encoder edges came faster than the board can count, so every zero is void; see the limit with"
            + " \"eigenloop check --rig\", and look for noise on the wires"),
    RUN_FOLDER_LOST("the loop's files in the run folder were removed or replaced, so that no client could stop it"),
    CONTROLLER_LOST("the run folder vanished with the copy of the controller that was pushed, so the loop has gone back"
            + " to the controller and the setpoints that it started with"),
    SIGNAL_OFF_TABLE(
            Subject.MEASUREMENT, "{} reads beyond its calibration table; its sensor is open, shorted or out of range"),
    /** Its signal is the number of the switch's pin. */
    LIMIT_SWITCH(
            Subject.PIN, "the limit switch on pin {} is reached, or its wire is broken; move the rig off it by hand"),
    SENSOR_SILENT(
            Subject.MEASUREMENT,
            "the chip that measures {} does not answer on I2C, or has lost power; check its wires and its address"),
    BUS_STUCK(
            Subject.MEASUREMENT,
            "the I2C bus is stuck, so {} cannot be read; check SDA and SCL for a short, and their pull-ups"),
    MAGNET_LOST(Subject.MEASUREMENT, "the AS5600 that measures {} finds no magnet");

    /** The kind of signal whose name takes the place of {} in the template. */
    private enum Subject {
        NO_SIGNAL,
        MEASUREMENT,
        ACTUATOR,
        PIN
    }

    private final Subject subject;
    private final String template;

    Cause(String text) {
        this(Subject.NO_SIGNAL, text);
    }

    Cause(Subject subject, String template) {
        this.subject = subject;
        this.template = template;
    }

    /** Describes the cause, naming the measurement or actuator with index {@code signal} where one is involved. */
    public String describe(Controller controller, int signal) {
        if (subject == Subject.NO_SIGNAL) {
            return template;
        }
        if (subject == Subject.PIN) {
            return template.replace("{}", String.valueOf(signal));
        }
        List<Signal> signals = subject == Subject.MEASUREMENT ? controller.measurements() : controller.actuators();
        return template.replace("{}", signals.get(signal).name());
    }
}
