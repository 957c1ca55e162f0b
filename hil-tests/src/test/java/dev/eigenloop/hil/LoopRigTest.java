package dev.eigenloop.hil;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.hil.junit.LoopRig;
import dev.eigenloop.hil.junit.Response;
import dev.eigenloop.hil.junit.Trace;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.state.Cause;
import dev.eigenloop.synth.files.PlantFile;
import dev.eigenloop.synth.model.Plant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The extension, used as a user would. */
class LoopRigTest {
    private static final Plant PENDULUM = PlantFile.read(Programs.EXAMPLES.resolve("cart-pendulum/plant.json"));

    @RegisterExtension
    final LoopRig rig = new LoopRig();

    @Test
    void theCartMovesThroughLostFramesAndASwap() {
        rig.start(PENDULUM, Programs.designed("cart-pendulum/gentle.toml"));
        rig.inject(LoopRig.Trouble.DROP, 3, 0.05);
        rig.set("position", 0.2);
        Response step = rig.run(4);
        step.signal("position").assertSettles(0.2, 0.004, 3).assertOvershootAtMost(0.2, 0.02);
        step.signal("force").assertStaysBetween(-5, 5);
        assertTrue(rig.status().missed() > 0);

        assertTrue(rig.push(Programs.designed("cart-pendulum/firm.toml")).accepted());
        rig.load("force", 1);
        rig.run(5).signal("position").assertSettles(0.2, 0.002, 6);
    }

    @Test
    void aStuckSensorLetsThePendulumFallAndTheLoopTrip() {
        rig.start(PENDULUM, Programs.designed("cart-pendulum/gentle.toml"), 0, 0, 0.05, 0);
        rig.stick("angle", 5);
        rig.run(3).signal("force").assertSettles(0, 0, 2.9);
        assertEquals(Cause.SIGNAL_LIMIT, rig.status().fault());
    }

    @Test
    void eachAssertionCanFail() {
        rig.start(PENDULUM, Programs.designed("cart-pendulum/gentle.toml"));
        rig.set("position", 0.2);
        Trace position = rig.run(4).signal("position");
        assertThrows(AssertionError.class, () -> position.assertSettles(0.2, 0.004, 1));
        assertThrows(AssertionError.class, () -> position.assertSettles(0.2, 1, 9));
        assertThrows(AssertionError.class, () -> position.assertOvershootAtMost(0.1, 0.5));
        assertThrows(AssertionError.class, () -> position.assertStaysBetween(0, 1));
        assertThrows(RefusedException.class, () -> rig.set("position", 5));
    }
}
