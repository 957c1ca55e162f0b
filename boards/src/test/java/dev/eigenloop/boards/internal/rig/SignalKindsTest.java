package dev.eigenloop.boards.internal.rig;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.runtime.error.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a rig file may say of bridges, servos, steppers, switches and chips on I2C. A semicolon ends a line. */
class SignalKindsTest {
    @TempDir
    Path folder;

    private RigDescription read(String board, String text) throws IOException {
        return RigFile.read(
                Files.writeString(folder.resolve("rig.toml"), ("board = '" + board + "';" + text).replace(';', '\n')));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            pico | [signals];a = { pwm = 2, range = [0, 1] };b = { servo = 3, range = [0, 1] } | shares PWM slice 1 with a on GP2, but needs servo pulses at 50 Hz where that has PWM at 20833 Hz
            pico | [signals];a = { pwm = 2, range = [0, 1] };b = { pwm = 19, range = [0, 1], frequency = 1000 } | needs PWM at 1000 Hz
            pico | [signals];a = { pwm = 2, range = [0, 1], frequency = 100 };b = { servo = 3, range = [0, 1], frequency = 100 } | needs servo pulses
            pico | [signals];a = { pwm = [2, 18], range = [-1, 1] } | both would get the same pulses
            pico | [signals];a = { pwm = 2, range = [0, 1], frequency = 50 } | from 82 to 20833 Hz
            pico | [signals];a = { pwm = 0, range = [0, 1] } | GP0 on a Raspberry Pi Pico, since it is the serial port
            pico | [signals];a = { pwm = 25, range = [0, 1] } | choose from GP2
            pico | [signals];a = { analog = 5, range = [0, 1] } | choose from GP26, GP27, GP28
            pico | [signals];a = { analog = 26, table = [[1, 0], [4, 1]] } | 0 to 3.3
            pico | [signals];a = { encoder = [2, 4], scale = 1 } | numbers in a row
            pico | [signals];a = { encoder = [2, 3], scale = 1, home = 4, zeroAtStart = true } | the switch gives the zero
            pico | [signals];a = { steps = 'b' };b = { pwm = 2, range = [0, 1] } | a signal that has "step"
            pico | [signals];a = { step = 2, scale = 1 } | needs "direction"
            pico | [signals];a = { servo = 2, range = [0, 1], pulse = [0.001, 0.002] } | in microseconds
            pico | [signals];a = { servo = 2, range = [0, 1], frequency = 500 } | from 40 to 490 Hz
            pico | [signals];a = { pwm = [2, 3], direction = 4, range = [-1, 1] } | unknown key "direction"
            pico | [signals];a = { pwm = 2, direction = [4, 5, 6], range = [-1, 1] } | two pins of IN1 and IN2
            pico | [signals];a = { mpu6050 = 'gyroy' } | did you mean "gyroY"
            pico | [signals];a = { mpu6050 = 'gyroY' };b = { mpu6050 = 'gyroY' } | which a reads already
            pico | [signals];a = { as5600 = true };b = { as5600 = true } | which a reads already
            pico | [signals];a = { as5600 = true, zeroAt = 4096 } | from 0 to 4095
            pico | [signals];a = { as5600 = true };b = { pwm = 4, range = [0, 1] } | GP4, which b uses already
            pico | i2c = [5, 4];[signals];a = { as5600 = true } | must be SDA and SCL
            pico | [mpu6050];gyroRange = 300;[signals];a = { mpu6050 = 'gyroY' } | [250, 500, 1000, 2000] degrees a second
            pico | [mpu6050];tiltTime = 0.01;[signals];a = { mpu6050 = 'tiltY' } | from 0.1 to 25.5
            pico | baud = 500000;[signals];a = { as5600 = true } | [1000000]
            uno | [signals];a = { servo = 5, range = [0, 1] } | a Pico or a Mega can
            uno | [signals];a = { pwm = 5, range = [0, 1], frequency = 20000 } | [31372, 3922, 490] Hz
            uno | [signals];a = { pwm = 5, range = [0, 1] };b = { pwm = 6, range = [0, 1], frequency = 490 } | shares timer 0
            uno | [signals];a = { analog = 'A4', range = [0, 1] };b = { as5600 = true } | A4, which a uses already
            uno | limitSwitches = [2, 3, 4, 7, 8];[signals];a = { as5600 = true } | wire some in series
            mega2560 | [signals];a = { step = 2, direction = 3, scale = 1 } | a Pico can
            mega2560 | [signals];a = { servo = 9, range = [0, 1] } | choose from 2, 3, 5, 6, 7, 8, 44
            custom | limitSwitches = [2];[signals];a = { channel = 1 } | needs a board with pins
            """)
    void whatABoardCannotHaveIsRefusedWithItsCause(String board, String text, String cause) {
        String message =
                assertThrows(BadInputException.class, () -> read(board, text)).getMessage();
        assertTrue(message.contains(cause), message);
    }

    @Test
    void theEntriesAreThoseOfTheProtocol() throws IOException {
        RigDescription rig = read(
                "pico",
                "limitSwitches = [{ pin = 9, active = 'low' }];[mpu6050];address = 0x69;tiltTime = 2;[signals];"
                        + "x = { steps = 's', home = 8 };t = { mpu6050 = 'tiltY' };m = { as5600 = true, zeroAt = 258 };"
                        + "s = { step = 2, direction = 3, scale = 1 };u = { pwm = 10, direction = [11, 12], range = [-1, 1], frequency = 1000 }");
        assertEquals(
                "17 4 5, 18 178 20, 10 2 255, 15 8 1, 11 7 0, 12 2 1, 9 2 3, 3 10 12, 13 11 255, 14 232 3, 16 9 0",
                rig.allPins().entries().stream()
                        .map(entry -> (entry.kind().ordinal() + 1) + " " + entry.pin() + " " + entry.second())
                        .collect(Collectors.joining(", ")));
    }
}
