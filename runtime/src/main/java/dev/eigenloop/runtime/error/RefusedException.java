package dev.eigenloop.runtime.error;

/** The request is sound, but cannot be met or is refused. Programs exit with status 1. */
public final class RefusedException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public RefusedException(String message) {
        super(message);
    }

    public RefusedException(String message, Throwable cause) {
        super(message, cause);
    }
}
