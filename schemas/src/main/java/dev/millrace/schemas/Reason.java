package dev.millrace.schemas;

import java.util.Locale;

/** Why a record was rejected. The codes are stored in users' tables, so they never change. */
public enum Reason {
    MALFORMED,
    TOO_LARGE,
    MISSING_FIELD,
    INVALID_VALUE,
    OUT_OF_RANGE,
    DUPLICATE,
    LATE,
    LOOKUP_FAILED,
    LOOKUP_MISSING,
    EXPRESSION_FAILED,
    REFUSED_BY_DATABASE,
    /** Kafka lost it after it was counted, and the user has accepted that. It has no bytes. */
    LOST;

    public String code() {
        return name().toLowerCase(Locale.ROOT);
    }
}
