package dev.eigenloop.runtime.internal.cycle;

import dev.eigenloop.runtime.internal.engine.Admission;
import dev.eigenloop.runtime.internal.engine.LoopContract;
import dev.eigenloop.runtime.internal.hot.Capacity;
import dev.eigenloop.runtime.internal.hot.HotPath;
import dev.eigenloop.runtime.internal.hot.Words;
import dev.eigenloop.runtime.internal.mapped.Identity;
import dev.eigenloop.runtime.internal.mapped.Outcome;
import dev.eigenloop.runtime.internal.mapped.Requests;
import dev.eigenloop.runtime.internal.mapped.SharedMemory;

/**
 * Takes requests from the mapped file, on a thread of its own. It copies each one out, checks it, and stages it whole,
 * so that the loop's thread never reads what a client can write.
 */
@HotPath
final class Desk {
    private static final int POLLS_PER_REFRESH = 32;

    private final SharedMemory memory;
    private final Handover<Order> handover;
    private final LoopContract contract;
    private final long token;
    private final Words identity;
    private final Words incoming;
    private final Words reply = new Words(3);
    private long current;
    private boolean waiting;
    private long polls;

    Desk(SharedMemory memory, Identity identity, Handover<Order> handover, LoopContract contract) {
        this.memory = memory;
        this.handover = handover;
        this.contract = contract;
        this.token = identity.token();
        this.identity = identity.toWords();
        incoming = new Words(memory.request.capacity());
        answer(Outcome.DONE, 0);
    }

    void poll() {
        if (polls++ % POLLS_PER_REFRESH == 0) {
            // Mends whatever a client has written over.
            memory.identity.write(identity);
            memory.reply.write(reply);
        }
        long stop = readStop();
        boolean stopping = stop != handover.stop;
        long doorbell = memory.doorbell();
        if (waiting) {
            boolean unwanted = doorbell != current || (stopping && handover.order.kind == Requests.ARM);
            if (unwanted && handover.withdraw()) {
                handover.order.answer(Outcome.CANCELLED, 0);
            }
            if (handover.isWithDesk()) {
                waiting = false;
                answer(handover.order.outcome, handover.order.detail);
            }
        } else if (doorbell != current && doorbell != 0) {
            current = doorbell;
            accept(stopping);
        }
        // Last, so that an arm that came before the stop cannot be served after it.
        handover.stop = stop;
    }

    private long readStop() {
        return memory.stop.read(incoming) && incoming.take() == token ? incoming.take() : handover.stop;
    }

    private void accept(boolean stopping) {
        Order order = handover.order;
        if (!memory.request.read(incoming) || incoming.take() != token || incoming.take() != current || !parse(order)) {
            answer(Outcome.DAMAGED, 0);
            return;
        }
        Admission admission =
                order.kind == Requests.SWAP ? contract.admit(incoming, order.candidate) : Admission.ADMITTED;
        if (admission != Admission.ADMITTED) {
            answer(Outcome.NOT_ADMITTED, admission.ordinal());
        } else if (incoming.remaining() != 0) {
            answer(Outcome.DAMAGED, 0);
        } else if (stopping && order.kind == Requests.ARM) {
            answer(Outcome.CANCELLED, 0);
        } else {
            waiting = true;
            handover.post();
            answer(Outcome.QUEUED, 0);
        }
    }

    private boolean parse(Order order) {
        order.kind = incoming.takeCount(Requests.ZERO);
        if (order.kind == Requests.ZERO) {
            order.subject = incoming.takeCount(Capacity.MEASUREMENTS);
            return order.subject >= 0;
        }
        if (order.kind == Requests.CONCLUDE) {
            order.subject = incoming.take();
            order.keep = incoming.take() != 0;
            return true;
        }
        if (order.kind == Requests.SET) {
            order.assignments = incoming.takeCount(Requests.MAX_ASSIGNMENTS);
            for (int i = 0; i < order.assignments; i++) {
                order.isSetpoint[i] = incoming.take() != 0;
                order.targets[i] = incoming.take();
                order.values[i] = incoming.takeDouble();
            }
            return order.assignments >= 0;
        }
        if (order.kind == Requests.SWAP) {
            order.runningId = incoming.take();
            order.trialSamples = incoming.take();
            order.envelope = incoming.takeDouble();
            order.fadeSamples = incoming.take();
            order.commitSamples = incoming.take();
            return order.commitSamples >= 0
                    && order.trialSamples >= 0
                    && order.envelope > 0
                    && order.envelope <= 1
                    && order.fadeSamples >= 0;
        }
        if (order.kind == Requests.ROLLBACK) {
            order.fadeSamples = incoming.take();
            return order.fadeSamples >= 0;
        }
        return order.kind == Requests.ARM;
    }

    private void answer(Outcome outcome, long detail) {
        reply.clear();
        reply.put(current);
        reply.put(outcome.ordinal());
        reply.put(detail);
        memory.reply.write(reply);
    }
}
