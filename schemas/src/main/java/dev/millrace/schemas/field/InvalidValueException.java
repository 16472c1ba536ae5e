package dev.millrace.schemas.field;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;

/** A value that does not fit its field. Bad input is ordinary, so this carries no stack trace. */
public final class InvalidValueException extends Exception {
    private static final long serialVersionUID = 1;

    private final Reason reason;

    public InvalidValueException(Reason reason, String message) {
        super(message, null, false, false);
        this.reason = reason;
    }

    static InvalidValueException invalid(String text, String complaint) {
        return new InvalidValueException(Reason.INVALID_VALUE, Problem.quote(text) + " " + complaint);
    }

    public Problem in(String field) {
        return new Problem(reason, field + ": " + getMessage());
    }
}
