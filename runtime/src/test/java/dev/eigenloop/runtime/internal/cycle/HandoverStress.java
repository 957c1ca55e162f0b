package dev.eigenloop.runtime.internal.cycle;

import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

/**
 * The desk posts law 1, tries to withdraw it, and if it can, posts law 2 in the same storage. The results are the first
 * and the last word of the law that the loop took, or 0 if it took none.
 */
@JCStressTest
@Outcome(
        id = {"0, 0", "1, 1", "2, 2"},
        expect = Expect.ACCEPTABLE,
        desc = "No law, or a whole one.")
@Outcome(expect = Expect.FORBIDDEN, desc = "Parts of two laws.")
@State
public class HandoverStress {
    private final Handover<int[]> handover = new Handover<>(new int[2]);

    @Actor
    public void desk() {
        post(1);
        if (handover.withdraw()) {
            post(2);
        }
    }

    @Actor
    public void loop(II_Result seen) {
        if (handover.take()) {
            seen.r1 = handover.order[0] == 0 ? -1 : handover.order[0];
            seen.r2 = handover.order[1];
            handover.finish();
        }
    }

    private void post(int law) {
        handover.order[0] = law;
        handover.order[1] = law;
        handover.post();
    }
}
