package dev.eigenloop.bridge.internal.board;

import dev.eigenloop.bridge.internal.protocol.BoardDescription;
import dev.eigenloop.bridge.internal.protocol.Configuration;
import dev.eigenloop.bridge.internal.protocol.FrameReader;
import dev.eigenloop.bridge.internal.protocol.FrameWriter;
import dev.eigenloop.bridge.internal.protocol.Protocol;
import dev.eigenloop.runtime.matrix.Matrix;
import java.util.HashMap;
import java.util.Map;

/** A configured board: its ticks, the commands that wait for them, and the watchdog. */
public final class Session {
    /** An answer from the host; run 0 carries no command. */
    private record Answer(int run, Matrix values) {}

    private final BoardDescription board;
    private final Configuration configuration;
    private final double[] outputs;
    private final Map<Long, Answer> answers = new HashMap<>();
    private long tick = -1;
    private long applied;
    private int run;
    private int state = Protocol.RESTING;
    private int missed;
    private boolean commanded;

    Session(BoardDescription board, Configuration configuration, double[] outputs) {
        this.board = board;
        this.configuration = configuration;
        this.outputs = outputs;
        makeSafe(Protocol.RESTING);
    }

    public Configuration configuration() {
        return configuration;
    }

    /** Returns the present tick, from 0; -1 before the first. */
    public long tick() {
        return tick;
    }

    public boolean isDriving() {
        return state == Protocol.DRIVING;
    }

    /** Tells whether the host has sent a command in time, as opposed to asking for safe outputs. */
    public boolean wasCommanded() {
        return commanded;
    }

    /** The timer's tick: applies the command that is due, or counts a miss, and runs the watchdog. */
    public void advance() {
        tick++;
        // With no delay, a command is applied on arrival, and a miss is known one tick later.
        long judged = configuration.delay() == 0 ? tick - 1 : tick;
        Answer due = answers.remove(judged);
        if (due == null) {
            missed += judged >= configuration.delay() ? 1 : 0;
        } else if (judged == tick) {
            apply(due);
        }
        if (isDriving() && tick - applied >= configuration.watchdog()) {
            makeSafe(Protocol.WATCHDOG);
        }
    }

    void takeCommand(FrameReader frame) {
        int commandRun = frame.take(1);
        double[] values = configuration.actuators().stream()
                .mapToDouble(channel -> board.actuators().get(channel).read(frame))
                .toArray();
        Answer answer = new Answer(commandRun, Matrix.column(values));
        if (frame.remaining() != 0 || !answer.values.isFinite()) {
            return;
        }
        if (commandRun == 0) {
            makeSafe(isDriving() ? Protocol.RESTING : state);
        }
        int ahead = (int) (frame.sequence() - tick) & 0xffff;
        int delay = configuration.delay();
        boolean inTime = tick >= 0 && (delay == 0 ? ahead == 0 : ahead >= 1 && ahead <= delay);
        if (inTime && answers.putIfAbsent(tick + ahead, answer) == null) {
            commanded |= commandRun != 0;
            if (delay == 0) {
                apply(answer);
            }
        }
    }

    void writeSample(double[] readings, FrameWriter frame) {
        frame.begin(Protocol.SAMPLE, (int) tick);
        frame.put((int) applied, 2);
        frame.put(run, 1);
        frame.put(state, 1);
        frame.put(missed, 1);
        configuration.sensors().forEach(channel -> board.sensors().get(channel).write(readings[channel], frame));
    }

    void makeSafe(int reason) {
        state = reason;
        answers.replaceAll((at, answer) -> new Answer(0, answer.values));
        for (int i = 0; i < configuration.actuators().size(); i++) {
            outputs[configuration.actuators().get(i)] = configuration.safe().get(i);
        }
    }

    /** Only a new run number takes the outputs out of their safe values. */
    private void apply(Answer answer) {
        if (answer.run != 0 && (answer.run != run || isDriving())) {
            run = answer.run;
            state = Protocol.DRIVING;
            applied = tick;
            for (int i = 0; i < configuration.actuators().size(); i++) {
                outputs[configuration.actuators().get(i)] = answer.values.get(i, 0);
            }
        }
    }
}
