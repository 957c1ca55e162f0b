package dev.eigenloop.hil;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.boards.internal.rig.RigDescription;
import dev.eigenloop.bridge.internal.host.SerialLink;
import dev.eigenloop.bridge.internal.protocol.FrameWriter;
import dev.eigenloop.bridge.internal.protocol.Protocol;
import dev.eigenloop.hil.internal.emulator.EmulatedBoard;
import dev.eigenloop.hil.internal.emulator.EmulatedBoard.UsbHost;
import dev.eigenloop.hil.internal.emulator.Emulation;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.mapped.Requests;
import dev.eigenloop.runtime.state.Cause;
import dev.eigenloop.runtime.state.LoopState;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The Pico's image, in emulated time. */
class PicoTest {
    private static final String SIGNALS =
            "emergencyStop = 7;enable = 6;[signals];y = { analog = 26, range = [0, 3.3] };u = { pwm = 8, range = [0, 12] }";

    private static EmulatedLoop loop(String link, double rate) {
        return new EmulatedLoop(EmulatedLoop.rig("board = 'pico';link = '" + link + "';" + SIGNALS), rate, 1);
    }

    private static EmulatedLoop encoders(int count, double rate) {
        String signals = IntStream.range(0, count)
                // Either pin of a pair may be A.
                .mapToObj(i -> "e" + i + " = { encoder = [" + (10 + 2 * i + i / 2) + ", " + (11 + 2 * i - i / 2)
                        + "], scale = 1, zeroAtStart = true };")
                .collect(Collectors.joining());
        return new EmulatedLoop(
                EmulatedLoop.rig("board = 'pico';[signals];" + signals + "u = { pwm = 8, range = [0, 12] }"), rate, 1);
    }

    @ParameterizedTest
    @CsvSource({"usb, 1000", "uart, 1000", "usb, 7.3"})
    void eitherLinkCarriesTheLoopWithNoMissAlsoPastTheTimersWrap(String link, double rate) {
        try (EmulatedLoop loop = loop(link, rate).arm()) {
            loop.set(0, 4.002);
            loop.follow(t -> new double[] {1.234});
            long tick = loop.status().tick;
            double start = loop.seconds();
            loop.run(rate > 100 ? 0.3 : 2.5);
            assertEquals(
                    rate, (loop.status().tick - tick) / (loop.seconds() - start), rate * (rate > 100 ? 4e-3 : 0.06));
            assertEquals(List.of(LoopState.ARMED, 0L), List.of(loop.status().state, loop.status().missed));
            assertEquals(1.234, loop.status().measured[0], 3.3 / 4095 / 2);
            assertEquals(4.002, loop.board.pins.outputs()[0], 1e-9, "one count is 2 mV");
            assertEquals(20833, loop.board.pins.frequency(8), 1);
        }
    }

    @ParameterizedTest
    @CsvSource({"1000, 1e-4", "100, 1e-3", "5, 1e-2"})
    void eachAnalogInputIsItsOwnMeanAndAsOldAsCheckSays(double rate, double delay) {
        String text =
                "board = 'pico';[signals];a = { analog = 28, range = [0, 3.3] };b = { analog = 'A0', range = [0, 3.3] };"
                        + "c = { analog = 'GP27', range = [0, 3.3] };u = { pwm = 8, range = [0, 12] }";
        try (EmulatedLoop loop = new EmulatedLoop(EmulatedLoop.rig(text), rate, 1).arm()) {
            assertEquals(delay, loop.rig.delays(loop.controller).get("a"), 1e-12);
            double slope = 0.3 * rate;
            double start = loop.seconds();
            loop.follow(t -> new double[] {slope * t, 3.3 - slope * t, 0.5});
            loop.run(5 / rate);
            double sinceStart = loop.board.lastTick() / EmulatedBoard.HERTZ - start;
            double[] measured = loop.status().measured;
            assertEquals(delay, sinceStart - measured[0] / slope, 0.1 * delay + 12e-6);
            assertEquals(delay, sinceStart - (3.3 - measured[1]) / slope, 0.1 * delay + 12e-6);
            assertEquals(0.5, measured[2], 1e-3);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"UNPLUGGED", "CLOSED", "DEAF", "SUSPENDED"})
    void whateverTheUsbHostDoesThePinsAreSafeInTheWatchdogTimeAndTheStopStillWorks(UsbHost state) {
        try (EmulatedLoop loop = loop("usb", 500).drive(6)) {
            loop.board.setUsbHost(state);
            loop.port.pause(90_000_000);
            assertFalse(loop.pinsAreSafe());
            loop.port.pause(15_000_000);
            assertTrue(loop.pinsAreSafe());
            loop.port.pause(200_000_000);
            loop.board.setUsbHost(state == UsbHost.UNPLUGGED ? UsbHost.CLOSED : UsbHost.OPEN);
            loop.until(status -> status.state == LoopState.FAULTED, 0.2);
            loop.run(0.4);
            assertTrue(loop.pinsAreSafe());

            loop.drive(6);
            loop.board.setUsbHost(state);
            loop.port.pause(20_000_000);
            loop.board.pins.pressEmergencyStop(true);
            loop.port.pause(100_000);
            assertTrue(loop.pinsAreSafe());
            assertEquals(0, loop.board.resets());
        }
    }

    @ParameterizedTest
    @CsvSource({"usb, true, 0.033", "usb, false, 0.051", "uart, true, 0.033", "uart, false, 0.051"})
    void aHangMakesThePinsSafeResetsTheChipAndIsNamed(String link, boolean interruptsOn, double seconds) {
        try (EmulatedLoop loop = loop(link, 200).drive(6)) {
            loop.board.hang(interruptsOn);
            loop.port.pause(Math.round(seconds * 1e9));
            assertTrue(loop.pinsAreSafe());
            loop.until(status -> !status.connected, 0.1);
            assertEquals(link.equals("usb") ? Cause.PORT_LOST : Cause.BOARD_HUNG, loop.status().fault);
            loop.drive(3);
            assertEquals(1, loop.board.resets());
            assertTrue(loop.notes.get(0).contains("program hung"), loop.notes::toString);
        }
    }

    @Test
    void theBoardTalksOnTheLinkThatLastSaidHelloAndJunkOnTheOtherDoesNothing() {
        try (EmulatedLoop loop = loop("usb", 200).drive(6)) {
            FrameWriter rest = new FrameWriter(8);
            rest.begin(Protocol.COMMAND, 0);
            rest.put(0, 3);
            loop.board.useUsb(false);
            loop.board.write("login: \0\2\1 junk".getBytes(StandardCharsets.US_ASCII), loop.board.now());
            loop.board.write(rest.toBytes(true), loop.board.now());
            loop.board.useUsb(true);
            loop.run(0.1);
            assertEquals(List.of(LoopState.ARMED, 0L), List.of(loop.status().state, loop.status().missed));

            loop.board.useUsb(false);
            loop.startDaemon();
            loop.until(status -> status.connected, 0.2);
            assertTrue(loop.pinsAreSafe());
            loop.drive(3);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 4})
    void everyEdgeIsCountedUpToTheLimitAndTheTicksDoNotNotice(int count) {
        try (EmulatedLoop loop = encoders(count, 1000).drive(6)) {
            double top = loop.rig.topSpeeds(loop.controller).get("e0");
            assertEquals(5e6, top);
            loop.turn(top, 0.01);
            loop.run(0.02);
            assertEquals(List.of(LoopState.ARMED, 0L), List.of(loop.status().state, loop.status().missed));
            assertArrayEquals(loop.positions, loop.status().measured);
        }
    }

    @Test
    void beyondTheLimitTheCountIsRightOrItsEncoderIsNamedAndNeedsANewZero() {
        try (EmulatedLoop loop = encoders(1, 500).drive(6)) {
            double firstFault = 0;
            for (double edges = 6e6; edges < 40e6; edges *= 1.2) {
                double error = loop.positions[0] - loop.status().measured[0];
                loop.turn(edges, 0.001);
                loop.run(0.01);
                if (loop.status().state.isArmed()) {
                    assertEquals(error, loop.positions[0] - loop.status().measured[0], edges + " edges a second");
                    continue;
                }
                firstFault = firstFault == 0 ? edges : firstFault;
                assertTrue(loop.pinsAreSafe() && loop.fault().startsWith("the encoder e0 skipped"), loop.fault());
                loop.request(Requests.arm());
                assertEquals(Cause.NOT_ZEROED, loop.status().fault);
                loop.request(Requests.zero(0));
                loop.drive(6);
            }
            assertTrue(firstFault > 10e6, "the first fault came at " + firstFault);
        }
    }

    @Test
    void chatterOnTheEmergencyStopMakesThePinsSafeAndDoesNotStarveTheBoard() {
        try (EmulatedLoop loop = loop("usb", 500).drive(6)) {
            loop.board.pins.chatter(7, 1e6, loop.board.now() + EmulatedBoard.cycles(0.07));
            loop.port.pause(2_000_000);
            assertTrue(loop.pinsAreSafe());
            loop.run(0.08);
            assertEquals(List.of(Cause.EMERGENCY_STOP, 0L), List.of(loop.status().fault, loop.board.resets()));
        }
    }

    @Test
    void thePortAt1200BaudBringsTheBootDriveButNotUnderALoopThatDrives() {
        try (EmulatedLoop loop = loop("uart", 200).drive(6)) {
            Runnable touch = () -> {
                loop.board.useUsb(true);
                loop.board.setPort(1200);
                loop.board.useUsb(false);
                loop.board.setPort(1_000_000);
                loop.port.pause(20_000_000);
            };
            touch.run();
            assertFalse(loop.board.awaitsImage() || loop.pinsAreSafe());
            loop.stop();
            touch.run();
            assertTrue(loop.board.awaitsImage());
        }
    }

    @Test
    void aRigForAnAvrBoardIsRefusedOnAPicoWhoseCountsDiffer() {
        Emulation pico = EmulatedLoop.rig("board = 'pico';" + SIGNALS);
        RigDescription uno = EmulatedLoop.rig(
                        "board = 'uno';[signals];y = { encoder = [2, 3], scale = 1 };u = { pwm = 5, range = [0, 12] }")
                .rig();
        try (EmulatedLoop loop = new EmulatedLoop(pico, 100, 1)) {
            SerialLink link = new SerialLink(
                    loop.controller, uno.plan(loop.controller).withoutBoot(), loop.port, loop.port, note -> {});
            assertTrue(assertThrows(RefusedException.class, link::connect)
                    .getMessage()
                    .contains("not for a Pico"));
        }
    }
}
