package dev.eigenloop.hil;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.boards.internal.rig.RigDescription;
import dev.eigenloop.hil.internal.emulator.Emulation;
import dev.eigenloop.hil.internal.emulator.PinWiring;
import dev.eigenloop.runtime.error.RefusedException;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Bridges, servos and steppers, on each board that has them. The pins are held to the drivers' datasheets. */
class DriveKindsTest {
    private static EmulatedLoop loop(String board, String signals, double rate) {
        String text = "board = '" + board + "';link = 'uart';emergencyStop = 12;[signals];" + signals;
        return new EmulatedLoop(
                EmulatedLoop.rig(signals.contains("steps") ? text : text + ";y = { analog = 'A0', range = [0, 1] }"),
                rate,
                1);
    }

    private static void assertDuties(EmulatedLoop loop, double value, Map<Integer, Double> duties) {
        loop.set(0, value);
        duties.forEach(
                (pin, duty) -> assertEquals(duty, loop.board.pins.duty(pin), 0.003, "pin " + pin + " at " + value));
        assertEquals(value, loop.board.pins.outputs()[0], 0.03);
    }

    @ParameterizedTest
    @ValueSource(strings = {"pico", "uno", "mega2560"})
    void aBts7960IsPulsedOnOneInputWithTheOtherLow(String board) {
        try (EmulatedLoop loop = loop(board, "u = { pwm = [5, 3], range = [-12, 12], frequency = 3922 }", 200)
                .arm()) {
            assertDuties(loop, 3, Map.of(5, 0.25, 3, 0.0));
            assertDuties(loop, -12, Map.of(5, 0.0, 3, 1.0));
            assertEquals(3922, loop.board.pins.frequency(5), 10);
            assertEquals(3922, loop.board.pins.frequency(3), 10);
            loop.stop();
            assertEquals(0, loop.board.pins.duty(5) + loop.board.pins.duty(3));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"pico", "nano", "mega2560"})
    void aDrv8871GoesBetweenDrivingAndBrakingWithBothInputsHigh(String board) {
        try (EmulatedLoop loop = loop(board, "u = { pwm = [5, 6], idle = 'high', range = [-12, 12] }", 200)
                .arm()) {
            assertDuties(loop, 3, Map.of(5, 1.0, 6, 0.75));
            assertDuties(loop, -9, Map.of(5, 0.25, 6, 1.0));
            loop.port.pause(115_000_000);
            assertEquals(2, loop.board.pins.duty(5) + loop.board.pins.duty(6), "braking after the watchdog time");
        }
    }

    @ParameterizedTest
    @CsvSource({"pico, false", "pico, true", "uno, true", "mega2560, false"})
    void aTb6612HasItsTwoDirectionPinsOppositeAndInvertExchangesThem(String board, boolean invert) {
        String signal =
                "u = { pwm = 3, direction = [7, 8], range = [-12, 12], frequency = 490, invert = " + invert + " }";
        try (EmulatedLoop loop = loop(board, signal, 40).arm()) {
            assertDuties(loop, 3, Map.of(3, 0.25, invert ? 8 : 7, 1.0, invert ? 7 : 8, 0.0));
            assertDuties(loop, -6, Map.of(3, 0.5, invert ? 8 : 7, 0.0, invert ? 7 : 8, 1.0));
            assertEquals(490, loop.board.pins.frequency(3), 1);
            loop.stop();
            assertEquals(0, loop.board.pins.duty(3));
        }
    }

    @ParameterizedTest
    @CsvSource({"pico, 50", "pico, 400", "mega2560, 50", "mega2560, 333"})
    void anEscGetsPulsesOfItsWidthsAndItsShortestWhenSafe(String board, int hertz) {
        String signals = "u = { servo = 6, range = [0, 1], pulse = [1100, 1900], frequency = " + hertz
                + " };v = { pwm = 4, range = [0, 1] }";
        try (EmulatedLoop loop = loop(board, signals, 100).arm()) {
            PinWiring pins = loop.board.pins;
            assertEquals(hertz, pins.frequency(6), 0.1);
            assertTrue(pins.frequency(4) > 20_000);
            for (double value : new double[] {0.25, 1, 0.000625}) {
                loop.set(0, value);
                assertEquals(1100 + 800 * value, 1e6 * pins.duty(6) / pins.frequency(6), 0.01);
                assertEquals(value, pins.outputs()[0], 1e-9);
            }
            loop.stop();
            assertEquals(1100, 1e6 * pins.duty(6) / pins.frequency(6), 0.01);
        }
    }

    private static EmulatedLoop steppers(int count) {
        return loop(
                "pico",
                IntStream.range(0, count)
                        .mapToObj(i -> "x" + i + " = { steps = 'u" + i + "', zeroAtStart = true };u" + i
                                + " = { step = " + (2 + 2 * i) + ", direction = " + (3 + 2 * i)
                                + ", scale = 1, invert = " + (i == 1) + " }")
                        .collect(Collectors.joining(";")),
                200);
    }

    @ParameterizedTest
    @ValueSource(doubles = {7.5, -333.3, 20_000})
    void aStepperTakesItsSpeedEvenBelowAStepAPeriod(double speed) {
        try (EmulatedLoop loop = steppers(1).arm()) {
            loop.set(0, speed);
            long before = loop.board.pins.steps(2);
            double start = loop.seconds();
            loop.run(Math.abs(speed) > 1000 ? 0.1 : 0.8);
            assertEquals(speed * (loop.seconds() - start), (double) (loop.board.pins.steps(2) - before), 1.01);
        }
    }

    @Test
    void fourSteppersThatReverseAtRandomLoseNoStepAndMakeNoCommandLate() {
        Random random = new Random(1);
        try (EmulatedLoop loop = steppers(4).arm()) {
            for (int i = 0; i < 16; i++) {
                loop.set(i % 4, i < 4 ? 20_000 : 20_000 * (2 * random.nextDouble() - 1));
            }
            assertEquals(0, loop.status().missed);
            loop.stop();
            loop.run(0.02);
            for (int i = 0; i < 4; i++) {
                assertNotEquals(0, loop.board.pins.steps(2 + 2 * i));
                assertEquals(loop.board.pins.steps(2 + 2 * i) * (i == 1 ? -1.0 : 1.0), loop.status().measured[i]);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"stop, 0.0001", "silence, 0.106", "hang, 0.033", "hard hang, 0.0001"})
    void theStepsEndWithTheLoop(String fault, double seconds) {
        try (EmulatedLoop loop = steppers(1).arm()) {
            loop.set(0, 2000);
            if (fault.equals("stop")) {
                loop.board.pins.pressEmergencyStop(true);
            } else if (fault.endsWith("hang")) {
                loop.board.hang(fault.equals("hang"));
            }
            loop.port.pause(Math.round(seconds * 1e9));
            long steps = loop.board.pins.steps(2);
            loop.port.pause(100_000_000);
            assertTrue(steps > 0);
            assertEquals(steps, loop.board.pins.steps(2));
        }
    }

    @ParameterizedTest
    @CsvSource({"'pwm = [5, 6]', two PWM inputs", "'pwm = 5, direction = [7, 8]', two direction pins"})
    void aBoardWithTheFirstReleasesImageSaysThatTheRigNeedsANewerOne(String pins, String subject) {
        RigDescription rig = EmulatedLoop.rig(
                        "board = 'uno';link = 'uart';[signals];y = { analog = 'A0', range = [0, 1] };u = { " + pins
                                + ", range = [-1, 1] }")
                .rig();
        try (EmulatedLoop loop =
                new EmulatedLoop(new Emulation(rig, Optional.of(EmulatedLoop.FIRST_RELEASE), 0), 100, 1)) {
            String refusal = assertThrows(RefusedException.class, loop::arm).getMessage();
            assertTrue(
                    refusal.contains(subject + ", which needs a newer image") && refusal.contains("eigenloop flash"),
                    refusal);
        }
    }
}
