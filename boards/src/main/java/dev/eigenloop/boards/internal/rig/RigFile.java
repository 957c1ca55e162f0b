package dev.eigenloop.boards.internal.rig;

import dev.eigenloop.boards.internal.profile.BoardProfile;
import dev.eigenloop.boards.internal.profile.HostProfile;
import dev.eigenloop.boards.internal.profile.PinJob;
import dev.eigenloop.bridge.internal.protocol.PinUse;
import dev.eigenloop.runtime.internal.document.Node;
import dev.eigenloop.runtime.internal.document.TomlReader;
import dev.eigenloop.runtime.internal.rig.RigSignals;
import dev.eigenloop.runtime.internal.text.Text;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads a rig file, and refuses wiring that its board cannot have. */
public final class RigFile {
    /** That of a custom board, and of a port with no rig file. */
    public static final int DEFAULT_BAUD = 500_000;

    private static final List<String> PIN_KEYS =
            List.of("emergencyStop", "enable", "limitSwitches", "i2c", "mpu6050", "acceptPins");
    private static final List<String> KINDS =
            List.of("analog", "encoder", "steps", "mpu6050", "as5600", "pwm", "servo", "step");

    private enum Link {
        USB,
        UART
    }

    private final Node root;
    private final PinClaims pins;
    private final Mpu6050Settings mpu;
    private final SensorKeys sensors;
    private final ActuatorKeys actuators;

    private RigFile(Node root, BoardProfile board) {
        this.root = root;
        pins = new PinClaims(board, root.listOrEmpty("acceptPins"));
        mpu = root.find("mpu6050").map(Mpu6050Settings::read).orElse(Mpu6050Settings.DEFAULT);
        sensors = new SensorKeys(pins, root.get("signals"), mpu);
        actuators = new ActuatorKeys(pins);
    }

    public static RigDescription read(Path file) {
        Node root = TomlReader.read(file);
        SignalKeys.allowOnly(root, "board host port baud link", String.join(" ", PIN_KEYS), "signals");
        String name = choice(
                root.get("board"),
                Stream.concat(BoardProfile.NAMES.stream(), Stream.of("custom")).toList());
        Optional<BoardProfile> board =
                Optional.of(name).filter(BoardProfile.NAMES::contains).map(BoardProfile::named);
        Optional<HostProfile> host = root.find("host").map(node -> HostProfile.named(choice(node, HostProfile.NAMES)));
        boolean usb = root.find("link").map(node -> node.choice(Link.class)).orElse(Link.USB) == Link.USB;
        int baud = root.find("baud")
                .map(Node::integer)
                .or(() -> board.map(BoardProfile::defaultBaud))
                .orElse(DEFAULT_BAUD);
        if (board.map(profile -> !profile.bauds().contains(baud)).orElse(baud < 300)) {
            throw root.get("baud")
                    .error(board.map(profile -> "must be one of " + profile.bauds() + ", as the image that is flashed")
                            .orElse("must be at least 300"));
        }
        Optional<RigFile> reader = board.map(profile -> new RigFile(root, profile));
        List<WiredSignal> wired = root.get("signals").members().entrySet().stream()
                .map(entry -> reader.map(own -> own.signal(entry.getKey(), entry.getValue()))
                        .orElseGet(() -> CustomKeys.read(entry.getKey(), entry.getValue())))
                .toList();
        return new RigDescription(
                file,
                board,
                host,
                root.find("port")
                        .map(node -> TomlReader.sibling(file, node))
                        .or(() -> host.filter(any -> !usb).map(HostProfile::uart)),
                baud,
                usb,
                wired,
                reader.map(own -> own.sharedPins(wired)).orElseGet(() -> noPins(root)));
    }

    static String choice(Node node, List<String> known) {
        if (!known.contains(node.text())) {
            throw node.error("cannot be \"" + node.text() + "\"; " + Text.suggestion(node.text(), known));
        }
        return node.text();
    }

    private WiredSignal signal(String name, Node table) {
        List<String> kinds =
                KINDS.stream().filter(kind -> table.find(kind).isPresent()).toList();
        if (kinds.size() != 1) {
            // A kind may be misspelt.
            SignalKeys.allowOnly(
                    table,
                    String.join(" ", KINDS),
                    "direction idle invert frequency pulse range table acceptRails deadZone blend scale offset zeroAtStart zeroAt home",
                    String.join(" ", RigSignals.LIMIT_KEYS));
            throw table.error("needs exactly one of \"" + String.join("\", \"", KINDS) + "\"");
        }
        return switch (kinds.get(0)) {
            case "analog" -> sensors.analog(name, table);
            case "encoder" -> sensors.encoder(name, table);
            case "steps" -> sensors.steps(name, table);
            case "mpu6050" -> sensors.mpu6050(name, table);
            case "as5600" -> sensors.as5600(name, table);
            case "pwm" -> actuators.pwm(name, table);
            case "servo" -> actuators.servo(name, table);
            default -> actuators.stepper(name, table);
        };
    }

    private static SharedPins noPins(Node root) {
        for (String key : PIN_KEYS) {
            root.find(key)
                    .filter(node -> !node.isList() || !node.list().isEmpty())
                    .ifPresent(node -> {
                        throw node.error("needs a board with pins; a custom board reads its own");
                    });
        }
        return SharedPins.NONE;
    }

    private SharedPins sharedPins(List<WiredSignal> wired) {
        Optional<PinUse> stop = root.find("emergencyStop")
                .map(node -> new PinUse(
                        PinUse.Kind.EMERGENCY_STOP,
                        pins.claim(node, PinJob.INPUT, "the emergency stop"),
                        PinUse.NO_PIN));
        Optional<PinUse> enable = root.find("enable")
                .map(node -> pins.claimWithLevel(node, PinUse.Kind.ENABLE, PinJob.OUTPUT, true, "the enable pin"));
        List<PinUse> limits = root.listOrEmpty("limitSwitches").stream()
                .map(node -> pins.claimWithLevel(node, PinUse.Kind.LIMIT_SWITCH, PinJob.INPUT, true, "a limit switch"))
                .toList();
        Optional<PinUse> bus = wired.stream()
                .filter(each -> each.is(PinUse.Kind.MPU6050) || each.is(PinUse.Kind.AS5600))
                .findFirst()
                .map(first -> bus(root.find("i2c"), root.get("signals").get(first.name())));
        SharedPins shared = new SharedPins(stop, enable, limits, bus, mpu, List.copyOf(pins.warnings));
        requireRoom(wired, shared);
        return shared;
    }

    private PinUse bus(Optional<Node> written, Node firstUser) {
        List<List<Integer>> known = pins.board.i2cPins();
        List<Integer> pair = written.map(node -> PinClaims.pair(node, "SDA and SCL").stream()
                        .map(pins.board::pin)
                        .toList())
                .orElse(known.get(0));
        if (!known.contains(pair)) {
            throw root.get("i2c").error("must be SDA and SCL, which on " + pins.board.title() + " are one of " + known);
        }
        pair.forEach(pin -> pins.claim(written.orElse(firstUser), pin, PinJob.INPUT, "I2C"));
        return new PinUse(PinUse.Kind.I2C_BUS, pair.get(0), pair.get(1));
    }

    private void requireRoom(List<WiredSignal> wired, SharedPins shared) {
        long driven = wired.stream().filter(WiredSignal::isActuator).count();
        long encoders =
                wired.stream().filter(each -> each.is(PinUse.Kind.ENCODER)).count();
        if (Math.max(driven, wired.size() - driven) > most("channels") || encoders > most("encoders")) {
            throw root.get("signals")
                    .error("are too many: the firmware takes " + most("channels") + " sensors, of which "
                            + most("encoders") + " may be encoders, and as many actuators");
        }
        if (wired.stream().filter(each -> each.is(PinUse.Kind.STEPPER)).count() > most("steppers")) {
            throw root.get("signals").error("are too many: the firmware takes " + most("steppers") + " steppers");
        }
        if (shared.limitSwitches().size() > most("limit-switches")) {
            throw root.get("limitSwitches")
                    .error("are too many: the firmware takes " + most("limit-switches") + "; wire some in series");
        }
        if (shared.around(wired).size() > most("entries")) {
            throw root.get("signals")
                    .error("are too many: the firmware of " + pins.board.title() + " takes " + most("entries")
                            + " signals, switches and settings in all");
        }
    }

    private int most(String key) {
        return (int) pins.board.figure(key);
    }
}
