package dev.eigenloop.runtime.internal.hot;

/** A clock that moves only when something pauses on it. */
@HotPath
public final class ManualClock implements Clock {
    private long now;

    @Override
    public long nanos() {
        return now;
    }

    @Override
    public void pause(long nanos) {
        now += nanos;
    }
}
