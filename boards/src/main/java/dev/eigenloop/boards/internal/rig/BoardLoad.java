package dev.eigenloop.boards.internal.rig;

import dev.eigenloop.boards.internal.profile.BoardProfile;
import dev.eigenloop.bridge.internal.host.LinkBudget;
import dev.eigenloop.bridge.internal.protocol.BoardDescription;
import dev.eigenloop.bridge.internal.protocol.PinUse;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Timing;
import java.util.List;
import java.util.stream.DoubleStream;

/** What a loop asks of its board's processor and link, and what that leaves for counting edges. */
public record BoardLoad(RigDescription rig, List<WiredSignal> signals) {
    private static final int PWM_CYCLES_PER_PERIOD = 10;

    /** The converter runs up to four times slower than it can, while that takes under this share of the period. */
    private static final double CONVERTER_SHARE = 0.1;

    private static final double PROCESSOR_SHARE = 0.95;

    /** Each way, a packet may wait for a USB frame. */
    private static final double USB_FRAMES = 2e-3;

    private static final int USB_BITS_A_SECOND = 12_000_000;

    /** The firmware's filter for a tilt takes no longer period. */
    private static final double SLOWEST_TILT_RATE = 10;

    /** Returns the highest rate that the board's converter, bus, PWM and processor allow. */
    public double highestRate() {
        double slowestPwm = signals.stream()
                .filter(each -> each.pins().kind().isDuty())
                .flatMap(each -> each.find(PinUse.Kind.FREQUENCY).stream())
                .mapToDouble(PinUse::number)
                .min()
                .orElse(profile().figure("pwm-rate"));
        return Math.min(
                slowestPwm / PWM_CYCLES_PER_PERIOD,
                1 / (busSeconds() + Math.max(work(), profile().figure("work") + fastestSampling())));
    }

    void requireRate(Timing timing) {
        if (timing.rate() > highestRate()) {
            throw new RefusedException("the converter" + (busSeconds() > 0 ? ", the I2C bus" : "") + " and the PWM of "
                    + profile().title() + " cannot serve " + Text.number(timing.rate()) + " Hz; design with --rate "
                    + (int) highestRate() + " or less");
        }
        if (timing.rate() < SLOWEST_TILT_RATE && signals.stream().anyMatch(BoardLoad::isTilt)) {
            throw new RefusedException("a tilt is the sum of the gyroscope's samples, so it needs a rate of "
                    + Text.number(SLOWEST_TILT_RATE) + " Hz or more");
        }
        // Only what is surely out of reach is refused here, since the daemon measures the link. The advice must surely
        // work.
        double least = rig.bridgeTimer() + profile().figure("work") + Math.max(fastestSampling(), busSeconds());
        if (timing.rate() > link(least).highestRate(timing.delay())) {
            link(usbSeconds() + profile().figure("work") + (rig.usb() ? 4 : 1) * fastestSampling() + busSeconds())
                    .require(timing, profile().bauds());
        }
    }

    /** Returns the time from a tick until its conversions and its transfers on I2C are done. */
    double samplingSeconds(Timing timing) {
        double fastest = fastestSampling();
        return Math.max(
                busSeconds(),
                DoubleStream.of(4 * fastest, 2 * fastest)
                        .filter(seconds -> seconds <= CONVERTER_SHARE * timing.period())
                        .findFirst()
                        .orElse(fastest));
    }

    /** Returns the mean delay that a signal has on the board, besides the loop's own. */
    double delayOf(WiredSignal signal, Timing timing) {
        return switch (signal.pins().kind()) {
            case ANALOG -> profile().averaging(timing.period()) / 2;
            // The chip samples at 1 kHz, by its own clock.
            case MPU6050 -> rig.shared().mpu6050().delay() + 0.5e-3;
            // A command waits for the next frame, and is known at the end of its pulse.
            case SERVO ->
                0.5 / signal.find(PinUse.Kind.FREQUENCY).map(PinUse::number).orElse(ActuatorKeys.SERVO_HERTZ) + 1.5e-3;
            default -> 0;
        };
    }

    /**
     * Returns the edges a second, of all encoders together, that leave the loop on time. Edges that take a share p of the
     * processor stretch its work by 1 / (1 - p). That must fit the period, and what the link leaves of the delay; about
     * half of the frames' time is also the processor's.
     */
    double edgeLimit(Timing timing) {
        int encoders = count(PinUse.Kind.ENCODER);
        if (encoders == 0) {
            return Double.POSITIVE_INFINITY;
        }
        if (profile().figure("edge-seconds", encoders) == 0) {
            return profile().figure("edge-rates", encoders);
        }
        double waiting = samplingSeconds(timing) + link(0).roundTrip() / 2 + usbSeconds();
        double room =
                Math.min(PROCESSOR_SHARE * timing.period(), Math.max(1, timing.delay()) * timing.period() - waiting);
        double share = 1 - (work() + busSeconds()) / Math.max(work() + busSeconds(), room);
        double most = signals.stream().anyMatch(BoardLoad::isTilt)
                ? profile().figure("tilt-edge-rate")
                : profile().figure("edge-rates", encoders);
        return Math.min(most, share / profile().figure("edge-seconds", encoders));
    }

    private double usbSeconds() {
        return rig.usb() ? rig.bridgeTimer() + USB_FRAMES : 0;
    }

    private double work() {
        return profile().figure("work")
                + profile().figure("channel-work") * signals.size()
                + profile().figure("encoder-work") * count(PinUse.Kind.ENCODER);
    }

    /** With their addresses, an MPU-6050 takes 17 bytes and an AS5600 takes 6. */
    private double busSeconds() {
        return profile().figure("bus-byte")
                * (17 * Math.min(1, count(PinUse.Kind.MPU6050)) + 6 * count(PinUse.Kind.AS5600));
    }

    private static boolean isTilt(WiredSignal signal) {
        return signal.is(PinUse.Kind.MPU6050)
                && Mpu6050Quantity.of(signal.pins()).isTilt();
    }

    private double fastestSampling() {
        return profile().figure("conversion") * count(PinUse.Kind.ANALOG);
    }

    private LinkBudget link(double latency) {
        BoardDescription channels = new BoardDescription(
                profile().title(),
                0,
                signals.stream()
                        .filter(each -> !each.isActuator())
                        .map(WiredSignal::format)
                        .toList(),
                signals.stream()
                        .filter(WiredSignal::isActuator)
                        .map(WiredSignal::format)
                        .toList());
        return LinkBudget.expected(channels, rig.isNativeUsb() ? USB_BITS_A_SECOND : rig.baud(), latency);
    }

    private BoardProfile profile() {
        return rig.board().orElseThrow();
    }

    private int count(PinUse.Kind kind) {
        return (int) signals.stream().filter(each -> each.is(kind)).count();
    }
}
