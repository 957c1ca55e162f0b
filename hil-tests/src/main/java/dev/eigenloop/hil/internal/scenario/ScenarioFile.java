package dev.eigenloop.hil.internal.scenario;

import dev.eigenloop.boards.internal.rig.RigFile;
import dev.eigenloop.hil.internal.emulator.Emulation;
import dev.eigenloop.runtime.client.SwapPlan;
import dev.eigenloop.runtime.internal.document.Node;
import dev.eigenloop.runtime.internal.document.TomlReader;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Timing;
import dev.eigenloop.runtime.state.Cause;
import dev.eigenloop.runtime.state.LoopState;
import dev.eigenloop.synth.files.PlantFile;
import dev.eigenloop.synth.internal.analysis.simulation.Draw;
import dev.eigenloop.synth.internal.plant.equations.ParameterValues;
import dev.eigenloop.synth.internal.plant.formats.ChoiceKeys;
import dev.eigenloop.synth.internal.plant.notation.ValueParser;
import dev.eigenloop.synth.internal.push.Push;
import dev.eigenloop.synth.model.Plant;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Reads a scenario from TOML. Files that it names are relative to it. */
public final class ScenarioFile {
    private static final double NEVER = Double.POSITIVE_INFINITY;

    /** The key that says what an event does, with the keys that may go with it. */
    private enum EventKey {
        PUSH("outcome force trial envelope"),
        SET("station outcome force rampRate rampAcceleration"),
        LOAD(""),
        PARAMETER(""),
        EXCITE("station outcome seconds kind band envelope seed"),
        IDENTIFY("outcome"),
        TUNE("outcome force trial envelope"),
        COMMAND("station outcome whenNear within slowerThan timeout");

        private final String options;

        EventKey(String options) {
            this.options = options;
        }
    }

    /** The key that says what an expectation is about. */
    private enum ExpectKey {
        SIGNAL,
        SAFE,
        STATE,
        COUNTER,
        MARGIN
    }

    private enum Collector {
        SERIAL,
        EPSILON
    }

    private final Path file;
    private final double duration;
    private final Plant plant;

    private ScenarioFile(Path file, double duration, Plant plant) {
        this.plant = plant;
        this.file = file;
        this.duration = duration;
    }

    /** Reads a scenario; {@code duration}, if given, replaces the file's, and so does {@code rig}. */
    public static Scenario read(Path file, OptionalDouble duration, Optional<Path> rig) {
        return read(file, duration, rig, note -> {});
    }

    /** The same, and tells {@code notes} which of a script's variables were taken for the plant. */
    public static Scenario read(Path file, OptionalDouble duration, Optional<Path> rig, Consumer<String> notes) {
        Node root = TomlReader.read(file);
        root.allowOnly(
                keys(
                        "plant model continuous discrete period design rate delay duration lockstep x0 seed parameters trials passShare collector skew force rig firmware answerDelay bridgeTimer maxJitter event fault expect"));
        ScenarioFile reader = new ScenarioFile(
                file,
                duration.orElse(root.get("duration").positive()),
                PlantFile.read(TomlReader.sibling(file, root.get("plant")), ChoiceKeys.read(root), notes));
        Collector collector =
                root.find("collector").map(ScenarioFile::collector).orElse(Collector.SERIAL);
        if (Math.abs(root.numberOr("skew", 0)) > 0.05) {
            throw root.get("skew").error("is a share of the rate, and must be within 0.05 of 0");
        }
        if (root.listOrEmpty("expect").isEmpty()) {
            throw root.error("needs at least one [[expect]]; a scenario that expects nothing cannot fail");
        }
        Optional<Emulation> emulation = rig.or(() -> root.find("rig").map(node -> TomlReader.sibling(file, node)))
                .map(RigFile::read)
                .map(wiring -> new Emulation(
                        wiring,
                        root.find("firmware").map(node -> TomlReader.sibling(file, node)),
                        root.find("answerDelay").map(Node::positive).orElse(0.0),
                        root.find("bridgeTimer").map(Node::positive).orElse(wiring.bridgeTimer()),
                        Emulation.BOOT_LOADERS));
        if (root.find("bridgeTimer").isPresent()
                && emulation
                        .filter(each -> !each.rig().usb() || each.rig().isNativeUsb())
                        .isPresent()) {
            throw root.get("bridgeTimer").error("needs a rig whose link is USB, through a bridge");
        }
        Stream.of("firmware", "answerDelay", "bridgeTimer", "maxJitter")
                .flatMap(key -> root.find(key).stream())
                .filter(node -> emulation.isEmpty())
                .forEach(node -> {
                    throw node.error("needs a \"rig\"");
                });
        return new Scenario(
                file,
                reader.plant,
                root.find("design").map(node -> TomlReader.sibling(file, node)),
                openLoop(root),
                reader.duration,
                root.find("lockstep").map(Node::flag).orElse(false),
                root.listOrEmpty("x0").stream().map(Node::number).toList(),
                new Draw(
                        root.find("seed").map(Node::integer).orElse(1),
                        0,
                        root.find("parameters").map(reader::parameters).orElse(Map.of())),
                root.find("trials").stream().mapToInt(ScenarioFile::trials).findAny(),
                root.find("passShare").map(ScenarioFile::share).orElse(1.0),
                collector == Collector.EPSILON,
                root.numberOr("skew", 0),
                root.find("force").map(Node::flag).orElse(false),
                emulation,
                root.find("maxJitter").map(Node::positive).orElse(NEVER),
                root.listOrEmpty("event").stream().map(reader::event).toList(),
                root.listOrEmpty("fault").stream().map(reader::fault).toList(),
                root.listOrEmpty("expect").stream().map(reader::expectation).toList());
    }

    private static Optional<Timing> openLoop(Node root) {
        if (root.find("design").isPresent()
                == root.find("rate").or(() -> root.find("delay")).isPresent()) {
            throw root.error("needs either \"design\", or \"rate\" and perhaps \"delay\" to start open loop");
        }
        return root.find("design").isPresent()
                ? Optional.empty()
                : Optional.of(root.locating(() -> new Timing(
                        1 / root.get("rate").positive(),
                        root.find("delay").map(Node::integer).orElse(1))));
    }

    private Map<String, Double> parameters(Node table) {
        Map<String, Double> values = new LinkedHashMap<>();
        table.members().forEach((name, value) -> values.put(name, value.number()));
        table.locating(() -> ParameterValues.values(plant, values, Map.of()));
        return values;
    }

    private static int trials(Node node) {
        if (node.integer() < 1 || node.integer() > Draw.MOST_TRIALS) {
            throw node.error("must be 1 to " + Draw.MOST_TRIALS);
        }
        return node.integer();
    }

    private static double share(Node node) {
        if (node.positive() > 1) {
            throw node.error("is a share, and must be at most 1");
        }
        return node.number();
    }

    private static Collector collector(Node node) {
        return Stream.of(Collector.values())
                .filter(collector -> ValueParser.name(collector).equals(node.text()))
                .findAny()
                .orElseThrow(() -> node.error("must be \"serial\" or \"epsilon\""));
    }

    private Event event(Node node) {
        EventKey key = oneOf(
                node,
                EventKey.class,
                "at every outcome force trial envelope station rampRate rampAcceleration whenNear within slowerThan timeout seconds kind band seed");
        node.allowOnly(keys("at every " + ValueParser.name(key) + " " + key.options));
        Node what = node.get(ValueParser.name(key));
        Event.Action action = switch (key) {
            case PUSH -> Event.Action.PUSH;
            case SET -> Event.Action.SET;
            case LOAD -> Event.Action.LOAD;
            case PARAMETER -> Event.Action.PARAMETER;
            case EXCITE -> Event.Action.EXCITE;
            case IDENTIFY -> Event.Action.IDENTIFY;
            case TUNE -> Event.Action.TUNE;
            case COMMAND -> what.choice(Event.Action.class);
        };
        if (key == EventKey.COMMAND && !action.isCommand()) {
            throw what.error("must be \"arm\", \"stop\" or \"rollback\"");
        }
        List<Node> designs = action != Event.Action.PUSH ? List.of() : what.isList() ? what.list() : List.of(what);
        if (action == Event.Action.PUSH && designs.isEmpty()) {
            throw what.error("needs a design");
        }
        Map<String, Double> values =
                new LinkedHashMap<>(action == Event.Action.PARAMETER ? parameters(what) : Map.of());
        if (action == Event.Action.SET || action == Event.Action.LOAD || action == Event.Action.EXCITE) {
            what.members().forEach((name, value) -> values.put(name, value.number()));
        }
        Push push = new Push(
                Optional.empty(),
                node.find("force").map(Node::flag).orElse(false),
                node.find("trial").stream().mapToDouble(Node::number).findAny(),
                node.numberOr("envelope", SwapPlan.DEFAULT_ENVELOPE),
                false);
        return new Event(
                action,
                start(node.get("at")),
                node.find("every").map(Node::positive).orElse(NEVER),
                designs.stream().map(name -> TomlReader.sibling(file, name)).toList(),
                values,
                push,
                EventOptions.window(node, action),
                EventOptions.ramp(node),
                EventOptions.study(node, action),
                node.find("outcome").map(n -> n.choice(Event.Result.class)).orElse(Event.Result.ACCEPTED),
                node);
    }

    private Fault fault(Node node) {
        Fault.Kind kind = node.get("kind").choice(Fault.Kind.class);
        List<String> keys = kind.keys();
        node.allowOnly(keys);
        double probability = node.numberOr("probability", 1);
        if (probability <= 0 || probability > 1) {
            throw node.get("probability").error("must be above 0 and at most 1");
        }
        String interval = kind == Fault.Kind.DELAY ? "by" : "every";
        return new Fault(
                kind,
                keys.contains("at") ? start(node.get("at")) : 0,
                kind == Fault.Kind.SLOW_START
                        ? node.get("for").positive()
                        : node.find("for").map(Node::positive).orElse(NEVER),
                node.find("direction").map(n -> n.choice(Fault.Direction.class)).orElse(Fault.Direction.BOTH),
                probability,
                keys.contains("rate")
                        ? 1 / node.get("rate").positive()
                        : keys.contains(interval) ? node.get(interval).positive() : 0,
                keys.contains("signal") && kind != Fault.Kind.CHATTER
                        ? node.get("signal").text()
                        : node.textOr("signal", ""),
                keys.contains("push") ? Optional.of(TomlReader.sibling(file, node.get("push"))) : Optional.empty(),
                node);
    }

    private Expectation expectation(Node node) {
        ExpectKey key = oneOf(
                node,
                ExpectKey.class,
                "from to at min max near within rms settles overshoot chatter cause controller station");
        double from = node.find("from").map(this::start).orElse(0.0);
        double to = node.find("to").map(this::time).orElse(duration);
        double at = node.find("at").map(this::time).orElse(duration);
        if (to < from) {
            throw node.get("to").error("is before \"from\"");
        }
        Node what = node.get(ValueParser.name(key));
        return switch (key) {
            case SIGNAL -> {
                Optional<Expectation.Figure.Kind> figure = Stream.of(Expectation.Figure.Kind.values())
                        .filter(kind -> node.find(ValueParser.name(kind)).isPresent())
                        .findFirst();
                if (figure.isPresent()) {
                    yield figure(figure.get(), node, from, to);
                }
                boolean near =
                        node.find("near").isPresent() || node.find("within").isPresent();
                node.allowOnly(keys("signal from to " + (near ? "near within" : "min max")));
                double centre = near ? node.get("near").number() : 0;
                double min = near ? centre - node.get("within").positive() : bound(node, "min", -NEVER);
                double max = near ? centre + node.get("within").positive() : bound(node, "max", NEVER);
                yield new Expectation.Bounds(what.text(), from, to, min, max, node);
            }
            case SAFE -> {
                node.allowOnly(keys("safe from to station"));
                if (!what.flag()) {
                    throw what.error("can only be true");
                }
                yield new Expectation.Safe(from, to, node);
            }
            case STATE -> {
                node.allowOnly(keys("state at cause controller station"));
                yield new Expectation.State(
                        at,
                        what.choice(LoopState.class),
                        node.find("cause").map(n -> n.choice(Cause.class)),
                        node.find("controller").map(Node::text),
                        node);
            }
            case MARGIN -> {
                node.allowOnly(keys("margin at min max"));
                if (!what.text().equals("disk")) {
                    throw what.error("can only be \"disk\"");
                }
                yield new Expectation.Margin(at, bound(node, "min", -NEVER), bound(node, "max", NEVER), node);
            }
            case COUNTER -> {
                node.allowOnly(keys("counter at min max station"));
                yield new Expectation.Count(
                        at,
                        what.choice(Expectation.Counter.class),
                        bound(node, "min", -NEVER),
                        bound(node, "max", NEVER),
                        node);
            }
        };
    }

    private static Expectation figure(Expectation.Figure.Kind kind, Node node, double from, double to) {
        Node most = node.get(ValueParser.name(kind));
        node.allowOnly(keys("signal from to " + ValueParser.name(kind)
                + switch (kind) {
                    case RMS, OVERSHOOT -> " near";
                    case SETTLES -> " near within";
                    case CHATTER -> "";
                }));
        if (most.number() < 0) {
            throw most.error("cannot be negative");
        }
        if (kind == Expectation.Figure.Kind.SETTLES && from + most.number() >= to) {
            throw most.error("must leave some of the time from \"from\" to \"to\", to see that the signal stays");
        }
        return new Expectation.Figure(
                kind,
                node.get("signal").text(),
                from,
                to,
                kind == Expectation.Figure.Kind.CHATTER ? 0 : node.get("near").number(),
                node.find("within").stream().mapToDouble(Node::positive).findAny(),
                most.number(),
                node);
    }

    private static double bound(Node node, String key, double absent) {
        if (node.find("min").isEmpty() && node.find("max").isEmpty()) {
            throw node.error("needs \"min\" or \"max\"");
        }
        return node.numberOr(key, absent);
    }

    private double time(Node node) {
        if (node.number() < 0 || node.number() > duration) {
            throw node.error("must lie within the run, 0 to " + Text.number(duration) + " s");
        }
        return node.number();
    }

    private double start(Node node) {
        if (time(node) == duration) {
            throw node.error("must be before the end of the run");
        }
        return node.number();
    }

    /** Returns the one key of {@code choices} that a table has. */
    private static <E extends Enum<E>> E oneOf(Node node, Class<E> choices, String others) {
        List<String> names =
                Stream.of(choices.getEnumConstants()).map(ValueParser::name).toList();
        node.allowOnly(keys(String.join(" ", names) + " " + others));
        List<E> given = Stream.of(choices.getEnumConstants())
                .filter(key -> node.find(ValueParser.name(key)).isPresent())
                .toList();
        if (given.size() != 1) {
            throw node.error("needs exactly one of " + String.join(", ", names));
        }
        return given.get(0);
    }

    private static List<String> keys(String spaced) {
        return List.of(spaced.split(" "));
    }
}
