package dev.eigenloop.runtime.internal.signal;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Signal;
import java.util.List;
import java.util.stream.Stream;

/** A setpoint or an actuator of a controller, as a user names it. */
public record Settable(boolean setpoint, int index, Signal signal) {
    /** Where no signal has the name, r1, r2.. and v1, v2.. count them in order. */
    public static Settable named(String name, Controller running) {
        List<String> setpoints = names(running.setpoints());
        List<String> actuators = names(running.actuators());
        int setpoint = setpoints.indexOf(name);
        int actuator = actuators.indexOf(name);
        if (setpoint < 0 && actuator < 0 && name.matches("[rv][1-9][0-9]?")) {
            int index = Integer.parseInt(name.substring(1)) - 1;
            setpoint = name.startsWith("r") && index < setpoints.size() ? index : -1;
            actuator = name.startsWith("v") && index < actuators.size() ? index : -1;
        }
        if (actuator >= 0) {
            return new Settable(false, actuator, running.actuators().get(actuator));
        }
        if (setpoint < 0) {
            List<String> known =
                    Stream.concat(setpoints.stream(), actuators.stream()).toList();
            throw new BadInputException(
                    "\"" + name + "\" is not a setpoint or an actuator; " + Text.suggestion(name, known));
        }
        return new Settable(true, setpoint, running.setpoints().get(setpoint));
    }

    private static List<String> names(List<Signal> signals) {
        return signals.stream().map(Signal::name).toList();
    }
}
