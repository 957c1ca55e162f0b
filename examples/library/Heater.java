import dev.eigenloop.runtime.client.LoopClient;
import dev.eigenloop.runtime.client.LoopStatus;
import dev.eigenloop.runtime.file.ControllerFile;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.polled.Devices;
import dev.eigenloop.runtime.polled.PolledLoop;
import dev.eigenloop.runtime.state.LoopAddress;
import dev.eigenloop.runtime.state.LoopState;
import java.nio.file.Path;
import java.util.Map;

/** Heats a block to 40 C with the runtime as a library. Put your own sensor and driver in read and write. */
public final class Heater implements Devices {
    private static final double ROOM = 20; // C
    private static final double TARGET = 40; // C

    private final double period;
    private double temperature = ROOM;
    private double power;

    private Heater(double period) {
        this.period = period;
    }

    @Override
    public void read(double[] measurements) {
        // Stands in for the block: dT/dt = -2 (T - room) + 3 P.
        temperature += period * (-2 * (temperature - ROOM) + 3 * power);
        measurements[0] = temperature;
    }

    @Override
    public void write(double[] commands) {
        power = commands[0];
    }

    public static void main(String[] arguments) throws InterruptedException {
        Controller controller = ControllerFile.read(Path.of(arguments[0]));
        Heater heater = new Heater(controller.requireTiming().period());
        try (PolledLoop loop = PolledLoop.start(controller, heater, LoopAddress.named("heater"))) {
            LoopClient client = loop.client();
            client.set(Map.of("temperature", TARGET));
            client.arm();
            LoopStatus status = client.status();
            while (status.state() == LoopState.ARMED && status.samples() < 100) {
                Thread.sleep(100);
                status = client.status();
            }
            double reached = status.measurements().get("temperature");
            System.out.printf("%.2f C after %d samples, %d missed%n", reached, status.samples(), status.missed());
            if (Math.abs(reached - TARGET) > 0.1) {
                throw new IllegalStateException("the block is not at its setpoint; the loop is " + status.state());
            }
        }
    }
}
