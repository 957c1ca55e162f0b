package dev.eigenloop.bridge.internal.host;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.eigenloop.bridge.internal.protocol.ChannelFormat;
import dev.eigenloop.bridge.internal.protocol.FrameReader;
import dev.eigenloop.bridge.internal.protocol.FrameWriter;
import dev.eigenloop.bridge.internal.protocol.Protocol;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CalibrationTest {
    @ParameterizedTest
    @EnumSource(names = {"INT16", "INT32"})
    void anEncodersCountUnwraps(ChannelFormat format) {
        Calibration calibration =
                new Calibration(List.of(new ChannelPlan.Channel(0, 0.5, 3, ChannelPlan.Homing.AT_START)));
        calibration.connect(List.of(format), true);
        FrameWriter out = new FrameWriter(4);
        FrameReader in = new FrameReader();
        double[] value = new double[1];
        for (int step = 0; step < 10; step++) {
            out.begin(Protocol.SAMPLE, 0);
            out.put(Integer.MAX_VALUE - 50_000 + 20_000 * step, format.bytes);
            for (byte next : out.toBytes(false)) {
                in.feed(next);
            }
            calibration.read(in, value);
            assertEquals(3 + 10_000 * step, value[0]);
        }
        assertEquals(-1, calibration.unzeroed());
        calibration.connect(List.of(format), false);
        assertEquals(0, calibration.unzeroed());
    }
}
