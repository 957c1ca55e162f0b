package dev.eigenloop.boards.internal.rig;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.bridge.internal.host.ChannelPlan;
import dev.eigenloop.bridge.internal.protocol.PinUse;
import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.rig.RigSignals;
import dev.eigenloop.runtime.internal.text.Warning;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Law;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.law.Timing;
import dev.eigenloop.runtime.matrix.Matrix;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RigFileTest {
    private static final String SIGNALS =
            "[signals]\ny1 = { analog = \"A0\", range = [-1, 1] }\nu1 = { pwm = 3, direction = 4, range = [-12, 12], max = 9, safe = 1 }\n";

    @TempDir
    Path folder;

    private RigDescription read(String text) throws IOException {
        return RigFile.read(Files.writeString(folder.resolve("rig.toml"), text));
    }

    private static Controller at(double rate) {
        return Controller.of("law", Law.ofGain(Matrix.column(1)), new Timing(1 / rate, 1));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "pwm = 3|pwm = 9|its timer makes the ticks",
                "pwm = 3|pwm = 7|choose from 3, 5, 6, 11",
                "direction = 4|direction = 1|the serial port",
                "direction = 4|direction = \"A0\"|y1 uses already",
                "A0|A6|on an Arduino Uno",
                "[signals]|'enable = 4\n[signals]'|u1 uses already",
                "[signals]|'enable = { pin = 7, active = \"lo\" }\n[signals]'|did you mean \"low\"",
                "safe|saef|did you mean \"safe\"",
                "uno|un0|did you mean \"uno\"",
                "[-1, 1]|[1, 1]|two different values",
                "[signals]|'baud = 9600\n[signals]'|must be one of",
                "analog = \"A0\"|encoder = [5, 6]|unknown key \"range\""
            })
    void wiringThatCannotWorkIsRefusedWithItsLine(String from, String to, String message) {
        String found = assertThrows(
                        BadInputException.class, () -> read(("board = \"uno\"\n" + SIGNALS).replace(from, to)))
                .getMessage();
        assertTrue(found.contains(message) && found.matches(".*rig.toml:[0-9]+: .*"), found);
    }

    @ParameterizedTest
    @CsvSource({
        "usb, 1000, the link cannot carry",
        "uart, 1500, --baud at 1000000",
        "uart, 4000, the converter and the PWM"
    })
    void aRateOutOfReachIsRefused(String link, double rate, String message) throws IOException {
        RigDescription rig = read("board = \"uno\"\nlink = \"" + link + "\"\n" + SIGNALS);
        String found =
                assertThrows(RefusedException.class, () -> rig.plan(at(rate))).getMessage();
        assertTrue(found.contains(message), found);
    }

    @Test
    void theRigsLimitsAndSafeValueReachTheControllerThroughTheRunFolder() throws IOException {
        RigDescription rig = read("board = \"mega2560\"\nhost = \"pi5\"\nlink = \"uart\"\n" + SIGNALS);
        Signal u = RigSignals.parse(rig.signals().toJson(), "text")
                .apply(at(100))
                .actuators()
                .get(0);
        assertEquals(List.of(-12.0, 9.0, 1.0), List.of(u.min(), u.max(), u.safe()));
        assertEquals(
                new PinUse(PinUse.Kind.ANALOG, 54, PinUse.NO_PIN),
                rig.plan(at(100)).pins().entries().get(0));
        assertEquals(Optional.of(Path.of("/dev/ttyAMA0")), rig.port());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "uno|direction = 4|direction = 13|PIN 13 IS NOT SAFE for u1: the boot loader drives it high",
                "nano|[signals]|'emergencyStop = 13\n[signals]'|LED loads it",
                "uno|[signals]|'enable = 13\n[signals]'|PIN 13 IS NOT SAFE for the enable pin",
                "nano|analog = \"A0\", range = [-1, 1]|encoder = [12, 13], scale = 1|LED loads it",
                "mega2560|pwm = 3|pwm = 13|the boot loader drives it high",
                "mega2560|direction = 4|direction = 21|pulls it high"
            })
    void aPinThatTheBoardItselfUsesOpensWithAWarningUnlessItIsAccepted(
            String board, String from, String to, String reason) throws IOException {
        String text = "board = \"" + board + "\"\n"
                + SIGNALS.replace(", safe = 1", "").replace(from, to);
        List<Warning> warnings = read(text).warnings(at(100).actuators());
        assertTrue(warnings.size() == 1 && warnings.get(0).problem().contains(reason), warnings.toString());
        assertEquals(List.of(), read("acceptPins = [\"D13\", 21]\n" + text).warnings(at(100).actuators()));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "range = [-12, 12]|1",
                "range = [0, 12], safe = 3|1",
                "direction = 4, range = [-12, 12], safe = -1|1",
                "direction = 4, range = [-12, 12]|0",
                "range = [0, 12]|0",
                "range = [12, 0]|0"
            })
    void aSafeValueThatNoResistorCanHoldAsksForAnEnablePin(String keys, int warnings) throws IOException {
        String text = "board = \"uno\"\n" + SIGNALS.replaceAll("direction.*}", keys + " }");
        assertEquals(warnings, read(text).warnings(at(100).actuators()).size());
        RigDescription enabled = read("enable = { pin = 7, active = \"low\" }\n" + text);
        assertEquals(List.of(), enabled.warnings(at(100).actuators()));
        assertTrue(enabled.plan(at(100)).pins().entries().contains(new PinUse(PinUse.Kind.ENABLE, 7, 0)));
    }

    @Test
    void aCustomBoardsChannelsArePickedByNumber() throws IOException {
        ChannelPlan plan =
                read("board = \"custom\"\n[signals]\nu1 = { channel = 2 }\ny1 = { channel = 3, scale = 0.5, incremental = true }")
                        .plan(at(100));
        assertEquals(
                new ChannelPlan.Channel(2, 0.5, 0, ChannelPlan.Homing.BY_HAND),
                plan.sensors().get(0));
        assertEquals(1, plan.actuators().get(0).index());
    }
}
