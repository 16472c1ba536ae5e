package dev.millrace.api;

import static java.util.Objects.requireNonNull;

import java.time.Duration;

/** Says that the service cannot take a call just now. Millrace slows down and tries again, and blames no key. */
public final class ServiceBusyException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final Duration retryAfter;

    /** Asks for no calls for this long. With zero, Millrace chooses the delay. */
    public ServiceBusyException(String message, Duration retryAfter) {
        super(message);
        this.retryAfter = requireNonNull(retryAfter);
    }

    public Duration retryAfter() {
        return retryAfter;
    }
}
