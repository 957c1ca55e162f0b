package dev.eigenloop.hil;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.hil.internal.emulator.BusWiring;
import dev.eigenloop.hil.internal.emulator.BusWiring.Stuck;
import dev.eigenloop.hil.internal.emulator.EmulatedBoard;
import dev.eigenloop.runtime.internal.mapped.Requests;
import dev.eigenloop.runtime.state.Cause;
import dev.eigenloop.runtime.state.LoopState;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The MPU-6050 and the AS5600, on each kind of board, against models of their datasheets. */
class I2cSensorsTest {
    private static final String BOTH =
            "[signals];tilt = { mpu6050 = 'tiltY' };rate = { mpu6050 = 'gyroY' };shaft = { as5600 = true, zeroAt = 4000 }";
    private static final double AS5600_COUNT = 2 * Math.PI / 4096;

    private static EmulatedLoop loop(String board, String text, double rate) {
        return new EmulatedLoop(
                EmulatedLoop.rig("board = '" + board + "';link = 'uart';" + text + ";u = { pwm = 6, range = [0, 12] }"),
                rate,
                1);
    }

    @ParameterizedTest
    @CsvSource({"pico, 0x69, 2000, 16, 'i2c = [14, 15];'", "uno, 0x68, 250, 2, ''", "mega2560, 0x69, 500, 8, ''"})
    void rawReadingsComeInSiUnitsAtEachRangeAndAddress(String board, String address, int gyro, int accel, String pins) {
        String signals = Stream.of("accelX", "accelY", "accelZ", "gyroX", "gyroY", "gyroZ")
                .map(name -> name + " = { mpu6050 = '" + name + "' }")
                .collect(Collectors.joining(";"));
        String settings = "[mpu6050];address = " + address + ";gyroRange = " + gyro + ";accelRange = " + accel;
        try (EmulatedLoop loop = loop(board, pins + settings + ";[signals];" + signals, 200)) {
            double[] truth = {1.5, -7, 9.81, -4, 0.01, 2};
            loop.follow(t -> truth);
            loop.arm();
            for (int i = 0; i < truth.length; i++) {
                // The datasheet rounds the gyroscope's sensitivities by up to 0.1%.
                double count = i < 3 ? 9.81 * accel / 32768 : Math.toRadians(gyro) / 32768;
                assertEquals(truth[i], loop.status().measured[i], count + (i < 3 ? 0 : 1e-3 * Math.abs(truth[i])));
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"pico, X, 500", "pico, Y, 1000", "pico, Z, 100", "uno, Y, 250", "mega2560, X, 100"})
    void theTiltFollowsASwingAllTheWayRoundAndIsAsLateAsCheckSays(String board, String axis, double rate) {
        String text = "[signals];tilt = { mpu6050 = 'tilt" + axis + "' }";
        try (EmulatedLoop loop = new EmulatedLoop(
                EmulatedLoop.rig("board = '" + board + "';link = '" + (board.equals("pico") ? "usb" : "uart") + "';"
                        + text + ";u = { pwm = 6, range = [0, 12] }"),
                rate,
                rate > 500 ? 2 : 1)) {
            loop.follow(t -> new double[] {-0.7});
            loop.arm();
            assertEquals(-0.7, loop.status().measured[0], 5e-4);
            double start = loop.seconds();
            double delay = loop.rig.delays(loop.controller).get("tilt");
            DoubleUnaryOperator swing = t -> -0.7 + 3 * (1 - Math.cos(4 * Math.max(0, t)));
            loop.follow(t -> new double[] {swing.applyAsDouble(t)});
            while (loop.seconds() < start + 0.75) {
                long tick = loop.status().tick;
                loop.until(status -> status.tick > tick, 0.02);
                double sampled = loop.board.lastTick() / EmulatedBoard.HERTZ;
                double error = loop.status().measured[0] - swing.applyAsDouble(sampled - start - delay);
                // At 12 rad/s this is 1.3 ms; the slope that stands in for the rate is itself 0.5 ms late.
                assertEquals(0, Math.IEEEremainder(error, 2 * Math.PI), 0.016, "at " + (loop.seconds() - start));
            }
            assertEquals(0, loop.status().missed);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"pico", "nano"})
    void aGyroscopesBiasMovesTheTiltByThatTimesTheFiltersTime(String board) {
        try (EmulatedLoop loop = loop(board, "[mpu6050];tiltTime = 0.2;" + BOTH, 200)) {
            loop.follow(t -> new double[] {0.1, 0.05, 0});
            loop.until(status -> status.connected && status.tick >= 0, 3);
            loop.run(0.2);
            assertEquals(0.1 + 0.05 * 0.2 * (1 - Math.exp(-1)), loop.status().measured[0], 6e-4);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"pico", "uno", "mega2560"})
    void theShaftStartsWithinHalfATurnOfItsZeroIsUnwrappedAndFaultsBeforeItCouldAlias(String board) {
        try (EmulatedLoop loop = loop(board, BOTH, 200)) {
            loop.follow(t -> new double[] {0, 0, 2.5});
            loop.drive(6);
            assertEquals(2.5, loop.status().measured[2], AS5600_COUNT);
            double top = loop.rig.topSpeeds(loop.controller).get("shaft");
            loop.follow(t -> new double[] {0, 0, 2.5 - 0.97 * top * Math.min(t, 0.1)});
            loop.run(0.12);
            assertEquals(2.5 - 0.097 * top, loop.status().measured[2], AS5600_COUNT);
            assertEquals(List.of(LoopState.ARMED, 0L), List.of(loop.status().state, loop.status().missed));

            loop.follow(t -> new double[] {0, 0, 2.5 - 0.097 * top + 1.1 * top * t});
            loop.run(0.03);
            assertTrue(loop.pinsAreSafe() && loop.fault().startsWith("the encoder shaft skipped"), loop.fault());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"pico", "uno", "mega2560"})
    void eachFailureOfTheBusFaultsTheLoopByNameAndTheLoopWorksAgainAfterIt(String board) {
        try (EmulatedLoop loop = loop(board, BOTH, 200)) {
            BusWiring bus = loop.board.pins.bus;
            loop.follow(t -> new double[] {0.2, 0, 1});
            loop.drive(6);
            assertFault(
                    loop,
                    () -> bus.plug("rate", false),
                    () -> bus.plug("rate", true),
                    "the chip that measures tilt does not answer");
            assertFault(
                    loop,
                    () -> bus.plug("shaft", false),
                    () -> bus.plug("shaft", true),
                    "the chip that measures shaft does not answer");
            assertFault(
                    loop,
                    () -> bus.setMagnet(false),
                    () -> bus.setMagnet(true),
                    "the AS5600 that measures shaft finds no magnet");
            assertFault(loop, () -> bus.stick(Stuck.SDA_LOW), () -> bus.stick(Stuck.NOT), "the I2C bus is stuck");
            assertFault(loop, () -> bus.stick(Stuck.SCL_LOW), () -> bus.stick(Stuck.NOT), "the I2C bus is stuck");
            // These two mend themselves: nine pulses free the bus, and a chip that has lost power is woken.
            assertFault(loop, () -> bus.stick(Stuck.IN_MID_BYTE), null, "the I2C bus is stuck");
            assertFault(loop, () -> bus.plug("tilt", true), null, "the chip that measures tilt does not answer");
            assertEquals(0, loop.board.resets());
        }
    }

    private static void assertFault(EmulatedLoop loop, Runnable fault, Runnable repair, String message) {
        fault.run();
        loop.port.pause(8_000_000);
        assertTrue(loop.pinsAreSafe(), message);
        loop.run(0.02);
        assertTrue(loop.fault().startsWith(message), loop.fault());
        if (repair != null) {
            long tick = loop.status().tick;
            loop.request(Requests.arm());
            loop.run(0.05);
            assertTrue(loop.pinsAreSafe() && loop.fault().startsWith(message), loop.fault());
            assertTrue(loop.status().tick >= tick + 10, "the samples go on");
            repair.run();
        }
        loop.run(0.1);
        loop.drive(6);
        assertArrayEquals(new double[] {0.2, 0, 1}, loop.status().measured, 2e-3, message);
    }

    @ParameterizedTest
    @ValueSource(strings = {"pico", "uno"})
    void aChipThatIsMissingFromTheStartIsNamedBeforeAnyArm(String board) {
        try (EmulatedLoop loop = loop(board, BOTH, 200)) {
            loop.board.pins.bus.plug("shaft", false);
            loop.until(status -> status.state == LoopState.FAULTED, 3);
            assertTrue(loop.fault().startsWith("the chip that measures shaft does not answer"), loop.fault());
        }
    }

    @ParameterizedTest
    @CsvSource({
        "uno, 1, 100, tilt",
        "uno, 2, 200, tilt",
        "mega2560, 2, 100, tilt",
        "uno, 1, 100, accel",
        "mega2560, 2, 200, accel"
    })
    void anAvrBoardCountsEdgesUpToTheLimitThatCheckGivesWhileItReadsTheBus(
            String board, int encoders, double rate, String kind) {
        String text = "[signals];e0 = { encoder = [10, 11], scale = 1, zeroAtStart = true };"
                + (encoders == 1
                        ? ""
                        : "e1 = { encoder = [12, 'A" + (board.equals("uno") ? 0 : 8)
                                + "'], scale = 1, zeroAtStart = true };")
                + ("roll = { mpu6050 = 'tiltX' };yaw = { mpu6050 = 'tiltZ' };" + BOTH.replace("[signals];", ""))
                        .replace("'tilt", "'" + kind);
        try (EmulatedLoop loop = loop(board, text, rate)) {
            loop.follow(t -> DoubleStream.generate(() -> 0.3)
                    .limit(loop.positions.length)
                    .toArray());
            loop.drive(6);
            double top = loop.rig.topSpeeds(loop.controller).get("e0");
            assertTrue(top * encoders >= 50_000, top + " edges a second");
            loop.turn(top, 0.3);
            loop.run(0.35);
            assertEquals(
                    List.of(LoopState.ARMED, 0L),
                    List.of(loop.status().state, loop.status().missed),
                    () -> top + ": " + loop.fault());
            assertEquals(loop.positions[0], loop.status().measured[0]);
        }
    }

    @Test
    void aShaftOfManyTurnsLosesItsZeroWhileItsChipIsAway() {
        try (EmulatedLoop loop = loop("pico", "[signals];shaft = { as5600 = true, zeroAtStart = true }", 200)
                .drive(6)) {
            loop.board.pins.bus.plug("shaft", false);
            loop.run(0.02);
            loop.board.pins.bus.plug("shaft", true);
            loop.run(0.05);
            loop.request(Requests.arm());
            assertEquals(Cause.NOT_ZEROED, loop.status().fault);
            loop.request(Requests.zero(0));
            loop.drive(6);
        }
    }
}
