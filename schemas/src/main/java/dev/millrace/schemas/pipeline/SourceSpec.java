package dev.millrace.schemas.pipeline;

import java.util.Optional;

/** An entry of {@code sources}, as its {@link SourceType} has read it. One that may hold secrets leaves them out of its text. */
public interface SourceSpec {
    Location location();

    /** Whether it comes to an end by itself. */
    default boolean isFinite() {
        return false;
    }

    /** What it reads, if no other entry may read the same. */
    default Optional<String> exclusiveName() {
        return Optional.empty();
    }
}
