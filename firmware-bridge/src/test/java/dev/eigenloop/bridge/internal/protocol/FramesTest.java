package dev.eigenloop.bridge.internal.protocol;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FramesTest {
    private final Random random = new Random(1);
    private final FrameReader reader = new FrameReader();

    private static byte[] frame(int sequence, byte[] payload) {
        FrameWriter writer = new FrameWriter(Protocol.MAX_PAYLOAD);
        writer.begin(Protocol.SAMPLE, sequence);
        for (byte b : payload) {
            writer.put(b, 1);
        }
        return writer.toBytes(false);
    }

    /** Returns the payload of each frame that is accepted, in hex. */
    private List<String> read(byte[] bytes) {
        List<String> payloads = new ArrayList<>();
        for (byte b : bytes) {
            if (reader.feed(b) == FrameReader.Result.FRAME) {
                byte[] payload = new byte[reader.remaining()];
                for (int i = 0; i < payload.length; i++) {
                    payload[i] = (byte) reader.take(1);
                }
                payloads.add(HexFormat.of().formatHex(payload));
            }
        }
        return payloads;
    }

    private byte[] payload(int length, double shareOfZeros) {
        byte[] payload = new byte[length];
        for (int i = 0; i < length; i++) {
            payload[i] = (byte) (random.nextDouble() < shareOfZeros ? 0 : 1 + random.nextInt(255));
        }
        return payload;
    }

    @Test
    void theCrcHasItsCatalogueCheckValue() {
        assertEquals(0x29b1, Protocol.crc("123456789".getBytes(StandardCharsets.US_ASCII), 9));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.01, 0.5, 1})
    void everyLengthComesBackAndHoldsNoZero(double shareOfZeros) {
        for (int length = 0; length <= Protocol.MAX_PAYLOAD; length++) {
            byte[] payload = payload(length, shareOfZeros);
            int sequence = random.nextInt(0x10000);
            byte[] frame = frame(sequence, payload);
            assertEquals(List.of(HexFormat.of().formatHex(payload)), read(frame));
            assertEquals(sequence, reader.sequence());
            assertTrue(frame.length <= Protocol.wireBytes(length));
            assertTrue(IntStream.range(0, frame.length - 1).allMatch(i -> frame[i] != 0));
        }
    }

    @Test
    void noFlippedBitIsAccepted() {
        for (int trial = 0; trial < 100; trial++) {
            byte[] frame = frame(trial, payload(random.nextInt(20), 0.2));
            for (int bit = 0; bit < 8 * (frame.length - 1); bit++) {
                byte[] damaged = frame.clone();
                damaged[bit / 8] ^= (byte) (1 << bit % 8);
                assertEquals(List.of(), read(damaged));
            }
        }
    }

    @Test
    void aFrameIsFoundAfterAnyJunkAndAZero() {
        for (int trial = 0; trial < 2000; trial++) {
            byte[] payload = payload(8, 0.2);
            assertEquals(List.of(), read(payload(random.nextInt(1000), trial % 2 * 0.02)));
            read(new byte[1]);
            assertEquals(List.of(HexFormat.of().formatHex(payload)), read(frame(trial, payload)));
        }
    }

    @ParameterizedTest
    @CsvSource({"INT16, -2.6, -3", "INT16, 1e6, 32767", "INT32, -1e12, -2147483648", "FLOAT32, -0.375, -0.375"})
    void valuesRoundAndNeverWrap(ChannelFormat format, double sent, double received) {
        FrameWriter writer = new FrameWriter(4);
        writer.begin(Protocol.COMMAND, 0);
        format.write(sent, writer);
        for (byte b : writer.toBytes(false)) {
            reader.feed(b);
        }
        assertEquals(received, format.read(reader));
    }
}
