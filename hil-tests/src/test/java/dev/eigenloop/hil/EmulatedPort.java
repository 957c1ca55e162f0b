package dev.eigenloop.hil;

import dev.eigenloop.bridge.internal.host.Wire;
import dev.eigenloop.hil.internal.emulator.EmulatedBoard;
import dev.eigenloop.runtime.internal.hot.Clock;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.function.UnaryOperator;

/** A serial port to an emulated board, and the host's clock. Time passes only as the host waits, and nothing is patched. */
final class EmulatedPort implements Wire, Clock {
    private static final long MILLISECOND = EmulatedBoard.cycles(1e-3);

    /** What happens to bytes on their way. */
    UnaryOperator<byte[]> toBoard = bytes -> bytes;

    UnaryOperator<byte[]> toHost = bytes -> bytes;
    Runnable eachMillisecond = () -> {};

    private final EmulatedBoard board;
    private final int baud;
    private final Deque<EmulatedBoard.Arrival> underWay = new ArrayDeque<>();
    private boolean plugged = true;
    private boolean open;
    private boolean dead;
    private long attachment;

    EmulatedPort(EmulatedBoard board, int baud) {
        this.board = board;
        this.baud = baud;
        reopen();
    }

    void unplug() {
        plugged = false;
        dead = open;
        board.setPort(0);
        board.setUsbHost(EmulatedBoard.UsbHost.UNPLUGGED);
    }

    /** Changes what the computer does with a board's own USB port, while it has that open. */
    void setHost(EmulatedBoard.UsbHost state) {
        if (open && !dead) {
            board.setUsbHost(state);
        }
    }

    void plug() {
        plugged = true;
        board.setUsbHost(EmulatedBoard.UsbHost.CLOSED);
    }

    @Override
    public boolean reopen() {
        if (!open && plugged && board.attachment() != 0) {
            attachment = board.attachment();
            open = true;
            dead = false;
            board.setPort(baud);
        }
        return open;
    }

    @Override
    public int read(byte[] into) {
        long end = board.now() + 100 * MILLISECOND;
        while (open && !dead && !hasArrived() && board.now() < end) {
            advance(underWay.isEmpty() ? end : Math.min(end, underWay.getFirst().cycle()));
        }
        if (!open || dead) {
            return -1;
        }
        int count = 0;
        while (count < into.length / 2 && hasArrived()) {
            into[count++] = underWay.removeFirst().value();
        }
        byte[] bytes = count == 0 ? new byte[0] : toHost.apply(Arrays.copyOf(into, count));
        System.arraycopy(bytes, 0, into, 0, bytes.length);
        return bytes.length;
    }

    @Override
    public void write(byte[] bytes, int length) {
        if (open && !dead) {
            board.write(toBoard.apply(Arrays.copyOf(bytes, length)), board.now());
        }
    }

    @Override
    public void discard() {
        while (hasArrived()) {
            underWay.removeFirst();
        }
    }

    @Override
    public int baud() {
        return baud;
    }

    @Override
    public boolean hasBaud() {
        return !board.isNativeUsb();
    }

    @Override
    public void close() {
        open = false;
        underWay.clear();
        board.setPort(0);
    }

    @Override
    public long nanos() {
        return board.now() * 125 / 2;
    }

    @Override
    public void pause(long nanos) {
        for (long end = board.now() + nanos * 2 / 125; board.now() < end; ) {
            advance(end);
        }
    }

    private boolean hasArrived() {
        return !underWay.isEmpty() && underWay.getFirst().cycle() <= board.now();
    }

    private void advance(long until) {
        long next = (board.now() / MILLISECOND + 1) * MILLISECOND;
        board.runToFrame(Math.min(until, next));
        underWay.addAll(board.takeArrivals());
        dead |= board.attachment() != attachment;
        if (board.now() >= next) {
            eachMillisecond.run();
        }
    }
}
