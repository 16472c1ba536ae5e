package dev.millrace.runtime;

import dev.millrace.schemas.MillraceException;

/** Something that a service needs is away, and may come back. */
public final class Outage extends MillraceException {
    private static final long serialVersionUID = 1;

    public Outage(String message) {
        super(message);
    }

    public Outage(String message, Throwable cause) {
        super(message, cause);
    }

    /** A failure that somebody can mend while the service waits. */
    public static Outage of(MillraceException failure) {
        return failure instanceof Outage outage ? outage : new Outage(String.valueOf(failure.getMessage()), failure);
    }
}
