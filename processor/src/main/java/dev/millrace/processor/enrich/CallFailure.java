package dev.millrace.processor.enrich;

import dev.millrace.runtime.Causes;
import dev.millrace.schemas.Problem;
import java.time.Duration;

/** A call that gave no answers. Its message goes into rejects and logs, so it holds no URL, header or password. */
public final class CallFailure extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** What a failure says about the service and about the keys. */
    public enum Kind {
        /** The call never got there. No key is to blame. */
        UNREACHABLE(false),
        /** The service asked for less. No key is to blame. */
        BUSY(true),
        /** Most likely the service is overloaded, so a key is given many more chances. */
        UNAVAILABLE(true),
        TIMEOUT(true),
        /** The service says that the request is wrong, so the same request is not tried again. */
        REFUSED(false),
        ERROR(false);

        /** Whether fewer calls at once might help. */
        final boolean suggestsOverload;

        Kind(boolean suggestsOverload) {
            this.suggestsOverload = suggestsOverload;
        }
    }

    private final Kind kind;
    private final Duration retryAfter;

    public CallFailure(Kind kind, String message) {
        this(kind, message, Duration.ZERO);
    }

    public CallFailure(Kind kind, String message, Duration retryAfter) {
        super(Problem.oneLine(message), null, false, false);
        this.kind = kind;
        this.retryAfter = retryAfter;
    }

    static CallFailure of(Throwable failure) {
        Causes causes = Causes.of(failure);
        return causes.find(CallFailure.class).orElseGet(() -> new CallFailure(Kind.ERROR, causes.rootMessage()));
    }

    Kind kind() {
        return kind;
    }

    Duration retryAfter() {
        return retryAfter;
    }

    String why() {
        return String.valueOf(getMessage());
    }
}
