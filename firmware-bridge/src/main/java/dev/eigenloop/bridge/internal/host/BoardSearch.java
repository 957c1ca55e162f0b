package dev.eigenloop.bridge.internal.host;

import dev.eigenloop.bridge.internal.protocol.BoardDescription;
import dev.eigenloop.runtime.internal.hot.Clock;
import java.util.Optional;

/**
 * Waits for a board to answer, without disturbing its boot loader.
 *
 * <p>Opening the port resets an Arduino. A byte that reaches a Mega's boot loader keeps it there until it has had up to
 * 9 s of silence. So this listens first, says HELLO a few times, and then leaves longer silences than that. A frame from
 * the board ends any silence, since its program is then running.
 */
public final class BoardSearch {
    /** Longer than any Arduino boot loader waits. */
    public static final double BOOT_SECONDS = 2;

    /** After this, what a USB bridge had kept from before the reset has arrived, and can be thrown away. */
    private static final long SETTLING_NANOS = 150_000_000;

    private static final long RETRY_NANOS = 100_000_000;
    private static final int QUICK_TRIES = 4;
    private static final long LONG_SILENCE_NANOS = 11_000_000_000L;

    private final Wire wire;
    private final SetupRequests setup;
    private final Clock clock;
    private final long bootNanos;

    private long opened;
    private boolean settled;
    private long silentUntil;
    private int tries;

    /** Starts on a wire that has just been opened. */
    public BoardSearch(Wire wire, SetupRequests setup, Clock clock, double bootSeconds) {
        this.wire = wire;
        this.setup = setup;
        this.clock = clock;
        bootNanos = Math.round(bootSeconds * 1e9);
        startAgain();
    }

    /** Searches until the board answers or {@link #isOverdue}. */
    public Optional<BoardDescription> find() {
        while (true) {
            Optional<BoardDescription> board = step();
            if (board.isPresent() || isOverdue() || setup.isGone()) {
                return board;
            }
        }
    }

    /** Says what may be wrong with a board that is overdue. */
    public String diagnosis() {
        String flash = "\"eigenloop flash --rig FILE\" puts Eigenloop's firmware on a Pico, an Uno, a Nano or a Mega";
        if (setup.hasHeardFrames()) {
            return "the board sends frames but does not answer; check the wire to its RX pin";
        }
        if (setup.hasHeardBytes()) {
            return "the board sends bytes that are not frames, so it runs another program"
                    + (wire.hasBaud() ? ", or at another rate than " + wire.baud() + " baud; " : "; ") + flash;
        }
        return "nothing comes from the board" + (wire.hasBaud() ? " at " + wire.baud() + " baud; " : "; ") + flash
                + ". A Nano whose LED flickers has hung, and its old boot loader cannot get past the watchdog's reset:"
                + " its pins float until its power is cut";
    }

    /** Listens or asks for some tenths of a second at most. */
    Optional<BoardDescription> step() {
        if (setup.isGone()) {
            if (!setup.reopen()) {
                clock.pause(RETRY_NANOS);
                return Optional.empty();
            }
            startAgain();
        }
        if (!settled) {
            clock.pause(opened + Math.min(bootNanos, SETTLING_NANOS) - clock.nanos());
            setup.discard();
            settled = true;
        }
        if (silentUntil - clock.nanos() > 0 && !setup.listen()) {
            return Optional.empty();
        }
        Optional<BoardDescription> board = setup.greet();
        tries = board.isPresent() ? 0 : tries + 1;
        silentUntil = clock.nanos() + (isOverdue() && !setup.heardFrameJustNow() ? LONG_SILENCE_NANOS : 0);
        return board;
    }

    /** Tells whether a board that works would have answered by now. */
    boolean isOverdue() {
        return tries >= QUICK_TRIES;
    }

    /** Listens as after a reset, which may be why the board has fallen silent. */
    void expectBoot() {
        tries = 0;
        silentUntil = clock.nanos() + bootNanos;
    }

    private void startAgain() {
        opened = clock.nanos();
        settled = false;
        expectBoot();
    }
}
