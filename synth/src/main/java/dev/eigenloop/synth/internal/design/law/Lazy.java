package dev.eigenloop.synth.internal.design.law;

import java.util.function.Supplier;
import javax.annotation.Nullable;

/** A result that several candidates share, computed when the first asks for it, or ahead of that on another thread. */
public final class Lazy<T> implements Supplier<T> {
    private final Supplier<T> source;
    private @Nullable T value;

    private Lazy(Supplier<T> source) {
        this.source = source;
    }

    public static <T> Lazy<T> of(Supplier<T> source) {
        return new Lazy<>(source);
    }

    /** Starts on the result, for another core to work at it meanwhile. The source must not depend on when it runs. */
    public synchronized Lazy<T> ahead() {
        if (value != null) {
            return this;
        }
        Thread thread = new Thread(this::get, "eigenloop-ahead");
        thread.setDaemon(true);
        // Whoever asks for the result then computes it again, and meets the failure itself.
        thread.setUncaughtExceptionHandler((failed, cause) -> {});
        thread.start();
        return this;
    }

    @Override
    public synchronized T get() {
        if (value == null) {
            value = source.get();
        }
        return value;
    }
}
