package dev.millrace.schemas.field;

/** Hears of values that were read in one of two possible ways, so that the user can be told. */
@FunctionalInterface
public interface AmbiguityListener {
    AmbiguityListener IGNORED = (cause, warning) -> {};

    /** The {@code cause} is the same for all values that one warning covers. */
    void tell(String cause, String warning);
}
