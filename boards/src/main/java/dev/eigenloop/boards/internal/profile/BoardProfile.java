package dev.eigenloop.boards.internal.profile;

import dev.eigenloop.runtime.internal.document.Node;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A microcontroller board that runs Eigenloop's firmware. Pins have Arduino's numbers, or a Pico's GP numbers. */
public final class BoardProfile {
    public static final List<String> NAMES = List.of("pico", "uno", "nano", "mega2560");

    /** Pins 0 and 1 are the serial port. */
    private static final int FIRST_FREE_PIN = 2;

    private final Node data;
    private final List<String> ports;

    private BoardProfile(Node data) {
        this.data = data;
        ports = data.find("ports")
                .map(text -> List.of(text.text().strip().split("\\s+")))
                .orElse(List.of());
    }

    public static BoardProfile named(String name) {
        return new BoardProfile(Profiles.load(name));
    }

    /** Returns its name, with its article. */
    public String title() {
        return data.get("title").text();
    }

    public String chip() {
        return data.get("chip").text();
    }

    /** Tells whether it is a Pico, which has its own USB port and no serial boot loader. */
    public boolean isPico() {
        return chip().equals("rp2040");
    }

    /** Returns the rate of a rig file that gives none. */
    public int defaultBaud() {
        return data.get("baud").integer();
    }

    public List<Integer> bauds() {
        return data.get("bauds").list().stream().map(Node::integer).toList();
    }

    /** Returns one of the profile's numbers, by its key there. */
    public double figure(String key) {
        return data.get(key).number();
    }

    /** Returns one of the profile's figures that go by the number of encoders, from 1. */
    public double figure(String key, int encoders) {
        return data.get(key).numbers()[encoders - 1];
    }

    /** Returns the seconds over which an analog input is averaged before each tick. */
    public double averaging(double period) {
        return data.find("averaging")
                .map(Node::numbers)
                .map(rule -> Math.min(rule[0] * period, rule[1]))
                .orElse(0.0);
    }

    /** Returns the PWM frequency that the board makes when asked for one, or refuses one that it has not. */
    public int pwmRate(Node written) {
        double asked = written.number();
        if (data.find("pwm-rates").isEmpty()) {
            if (!(asked >= figure("slowest-pwm") && asked <= figure("pwm-rate"))) {
                throw written.error("must be from " + (int) figure("slowest-pwm") + " to " + (int) figure("pwm-rate")
                        + " Hz on " + title());
            }
            return (int) Math.round(asked);
        }
        List<Integer> rates =
                data.get("pwm-rates").list().stream().map(Node::integer).toList();
        return rates.stream()
                .filter(rate -> Math.abs(asked / rate - 1) < 0.05)
                .findFirst()
                .orElseThrow(() -> written.error("must be one of " + rates + " Hz on " + title()));
    }

    /** Returns the pairs of SDA and SCL, the usual one first. */
    public List<List<Integer>> i2cPins() {
        return data.get("i2c").list().stream()
                .map(pair -> pair.list().stream().map(Node::integer).toList())
                .toList();
    }

    /** Returns the boot loader of an AVR board. */
    public BootLoader bootLoader() {
        Node table = data.get("boot-loader");
        return new BootLoader(
                table.get("programmer").text(),
                table.get("bauds").list().stream().map(Node::integer).toList(),
                table.get("image").text(),
                table.get("wait").number(),
                table.get("trap").number());
    }

    /** Returns what the board itself does to a pin that makes it a poor output, or a poor input. */
    public Optional<String> hazard(int pin, boolean output) {
        return data.get("hazards")
                .find(String.valueOf(pin))
                .flatMap(table -> table.find(output ? "output" : "input"))
                .map(Node::text);
    }

    /** Returns how many pins of an AVR board can be digital. */
    public int digitalPins() {
        return ports.size();
    }

    /** Returns a digital pin's port and bit, such as "D3". */
    public String port(int pin) {
        return ports.get(pin);
    }

    /** Returns a PWM pin's timer and compare unit, such as "2B". */
    public String pwmUnit(int pin) {
        return data.get("pwm").get(String.valueOf(pin)).text();
    }

    public int firstAnalog() {
        return data.get("first-analog").integer();
    }

    /** Returns the number of a pin that is written 3, "D3" or "A0"; on a Pico also "GP3" or "ADC0". */
    public int pin(Node written) {
        Matcher name = Pattern.compile(isPico() ? "(?i)(A|ADC|GP|GPIO|)([0-9]{1,2})" : "(?i)([AD]?)([0-9]{1,2})")
                .matcher(
                        written.isNumber()
                                ? String.valueOf(written.integer())
                                : written.text().strip());
        if (!name.matches()) {
            throw written.error("must be a pin, such as 3 or \"" + label(firstAnalog()) + "\"");
        }
        return Integer.parseInt(name.group(2)) + (name.group(1).matches("(?i)A.*") ? firstAnalog() : 0);
    }

    /** Reads a pin, and refuses one that cannot do the job. */
    public int pinFor(Node written, PinJob job) {
        int pin = pin(written);
        List<Integer> able = pinsFor(job);
        if (able.isEmpty()) {
            throw written.error("cannot be used on " + title()
                    + ", whose only timer of 16 bits makes the ticks; a Pico or a Mega can");
        }
        if (!able.contains(pin)) {
            boolean ticks = (job == PinJob.PWM || job == PinJob.SERVO)
                    && data.get("tick-timer-pins").list().stream().anyMatch(each -> each.integer() == pin);
            String why = ticks
                    ? ", since its timer makes the ticks"
                    : pin < FIRST_FREE_PIN && job != PinJob.ANALOG ? ", since it is the serial port" : "";
            throw written.error("cannot be pin " + label(pin) + " on " + title() + why + "; choose from "
                    + able.stream().map(this::label).collect(Collectors.joining(", ")));
        }
        return pin;
    }

    public String label(int pin) {
        return isPico() ? "GP" + pin : pin >= firstAnalog() ? "A" + (pin - firstAnalog()) : String.valueOf(pin);
    }

    private List<Integer> pinsFor(PinJob job) {
        List<Integer> pwm = data.get("pwm").members().keySet().stream()
                .map(Integer::valueOf)
                .sorted()
                .toList();
        List<Integer> digital = isPico()
                ? pwm
                : IntStream.range(FIRST_FREE_PIN, ports.size()).boxed().toList();
        return switch (job) {
            case ANALOG ->
                IntStream.range(0, data.get("analog-inputs").integer())
                        .mapToObj(i -> firstAnalog() + i)
                        .toList();
            case PWM -> pwm;
            case SERVO ->
                pwm.stream()
                        .filter(pin -> startsWithOneOf(pwmUnit(pin), "servo-timers"))
                        .toList();
            case ENCODER ->
                digital.stream()
                        .filter(pin -> isPico() || startsWithOneOf(port(pin), "encoder-ports"))
                        .toList();
            case INPUT, OUTPUT -> digital;
        };
    }

    private boolean startsWithOneOf(String name, String key) {
        return data.get(key).text().indexOf(name.charAt(0)) >= 0;
    }
}
