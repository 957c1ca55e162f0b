package dev.eigenloop.bridge.internal.host;

import dev.eigenloop.runtime.internal.hot.ColdPath;
import dev.eigenloop.runtime.internal.hot.HotPath;

/** A stream of bytes to a board. */
@HotPath
public interface Wire {
    /** Opens the wire if it is closed, and tells whether it is open. */
    @ColdPath
    boolean reopen();

    /** Waits about 100 ms at most for some bytes. Returns their count, 0 for none, or -1 if the wire is gone. */
    int read(byte[] into);

    /** Sends bytes. The caller must bound how many the far end has not been seen to read. */
    void write(byte[] bytes, int length);

    /** Throws away what is queued in both directions. */
    void discard();

    /** Returns the nominal bits a second. */
    int baud();

    @ColdPath
    void close();
}
