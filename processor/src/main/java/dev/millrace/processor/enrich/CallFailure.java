package dev.millrace.processor.enrich;

import dev.millrace.runtime.CauseChain;
import dev.millrace.schemas.Problem;
import java.time.Duration;

/** A call that gave no answers. Its message goes into rejects and logs, so it holds no secret. */
public final class CallFailure extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** What a failure says about the service and about the keys. */
    public enum Kind {
        /** The call never got there. No key is to blame. */
        UNREACHABLE(false, true),
        /** The service asked for less. No key is to blame. */
        BUSY(true, true),
        /** Most likely the service is overloaded, so a key is given many more chances. */
        UNAVAILABLE(true, true),
        TIMEOUT(true, true),
        /** Something in front of the service could not get an answer from it. */
        BAD_GATEWAY(false, true),
        /** The service says that the request is wrong, so the same request is not tried again. */
        REFUSED(false, false),
        ERROR(false, false);

        /** Whether fewer calls at once might help. */
        final boolean suggestsOverload;

        /** Whether the service is a likelier cause than the key. */
        final boolean pointsToService;

        Kind(boolean suggestsOverload, boolean pointsToService) {
            this.suggestsOverload = suggestsOverload;
            this.pointsToService = pointsToService;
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
        this.retryAfter = retryAfter.isNegative() ? Duration.ZERO : retryAfter;
    }

    static CallFailure timeout(Duration timeout) {
        return new CallFailure(Kind.TIMEOUT, "no reply within " + timeout.toMillis() + " ms");
    }

    /** A plugin's exception may itself throw when it is asked for its cause or its message. */
    static CallFailure of(Throwable failure) {
        try {
            CauseChain causes = CauseChain.of(failure);
            return causes.find(CallFailure.class).orElseGet(() -> new CallFailure(Kind.ERROR, causes.rootMessage()));
        } catch (RuntimeException | Error e) {
            return new CallFailure(Kind.ERROR, failure.getClass().getName());
        }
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
