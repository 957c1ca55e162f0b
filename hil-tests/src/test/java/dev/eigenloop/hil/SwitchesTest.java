package dev.eigenloop.hil;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.runtime.internal.mapped.Requests;
import dev.eigenloop.runtime.state.Cause;
import dev.eigenloop.runtime.state.LoopState;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Limit switches and homes, on each kind of board. */
class SwitchesTest {
    private static final String SIGNALS =
            "[signals];x = { encoder = [10, 11], scale = 1, offset = 7, home = 8 };u = { pwm = 5, range = [0, 12] }";

    private static EmulatedLoop loop(String board, String text) {
        return new EmulatedLoop(EmulatedLoop.rig("board = '" + board + "';link = 'uart';" + text), 200, 1);
    }

    /** Moves the shaft at 2000 counts a second. It starts at 0, so its home switch is active at 7 and below. */
    private static void moveTo(EmulatedLoop loop, double position) {
        double distance = position - loop.positions[0];
        loop.turn(Math.copySign(2000, distance), Math.abs(distance) / 2000);
        loop.run(Math.abs(distance) / 2000 + 0.02);
    }

    @ParameterizedTest
    @CsvSource({"pico, 3", "pico, 4", "uno, 3", "mega2560, 4"})
    void aLimitSwitchMakesThePinsSafeAtOnceIsNamedAndForbidsArming(String board, int pin) {
        String text =
                "limitSwitches = [3, { pin = 4, active = 'low' }];[signals];y = { analog = 'A0', range = [0, 1] };u = { pwm = 5, range = [0, 12] }";
        try (EmulatedLoop loop = loop(board, text).drive(6)) {
            loop.board.pins.reachLimit(pin, true);
            loop.port.pause(200_000);
            assertTrue(loop.pinsAreSafe());
            loop.port.eachMillisecond = () -> assertTrue(loop.pinsAreSafe());
            for (int attempt = 0; attempt < 3; attempt++) {
                loop.run(0.02);
                assertTrue(loop.fault().startsWith("the limit switch on pin " + pin + " is reached"), loop.fault());
                loop.request(Requests.arm());
            }
            loop.board.pins.reachLimit(pin, false);
            loop.run(0.02);
            loop.port.eachMillisecond = () -> {};
            loop.drive(6);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"pico", "uno", "mega2560"})
    void anEncoderIsHomedWhereItsSwitchBecomesActiveAndAgainAfterItSkips(String board) {
        try (EmulatedLoop loop = loop(board, SIGNALS)) {
            loop.until(status -> status.connected && status.tick >= 0, 3);
            moveTo(loop, 100);
            loop.request(Requests.arm());
            assertEquals(Cause.NOT_ZEROED, loop.status().fault, "it began on the switch, but has not met its edge");
            moveTo(loop, -20);
            moveTo(loop, 50);
            loop.drive(6);
            assertEquals(50, loop.status().measured[0]);

            // Both pins change at once.
            loop.board.pins.chatter(10, 1e3, 0);
            loop.board.pins.chatter(11, 1e3, 0);
            loop.run(0.05);
            assertEquals(Cause.ENCODER_SKIPPED, loop.status().fault);
            loop.request(Requests.arm());
            assertEquals(Cause.NOT_ZEROED, loop.status().fault);
            moveTo(loop, 3);
            loop.drive(6);
            assertEquals(3, loop.status().measured[0]);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"pico", "nano"})
    void aHomeThatIsMetWhileDrivingIsTakenOnlyAfterTheStop(String board) {
        try (EmulatedLoop loop = loop(board, SIGNALS)) {
            loop.until(status -> status.connected && status.tick >= 0, 3);
            moveTo(loop, 100);
            loop.request(Requests.zero(0));
            loop.drive(6);
            moveTo(loop, -10);
            assertEquals(List.of(LoopState.ARMED, 7.0 - 110), List.of(loop.status().state, loop.status().measured[0]));
            loop.stop();
            loop.run(0.02);
            loop.drive(6);
            assertEquals(-10, loop.status().measured[0]);
        }
    }

    @Test
    void aStepperIsDrivenToItsHomeWhichAPicoKeepsForTheNextDaemon() {
        String text =
                "[signals];x = { steps = 'u', home = { pin = 8, active = 'low' } };u = { step = 2, direction = 3, scale = 0.5 }";
        try (EmulatedLoop loop = loop("pico", text)) {
            loop.board.pins.sense(new double[] {20}, 0);
            loop.until(status -> status.connected && status.tick >= 0, 3);
            loop.request(Requests.zero(0));
            loop.arm().set(0, -500);
            loop.run(0.06);
            loop.stop();
            loop.startDaemon();
            loop.arm();
            assertTrue(loop.board.pins.steps(2) < -50);
            assertEquals(20 + 0.5 * loop.board.pins.steps(2), loop.status().measured[0]);
        }
    }
}
