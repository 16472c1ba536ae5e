package dev.millrace.producer.source;

import dev.millrace.formats.Dialect;
import dev.millrace.schemas.pipeline.SourceSpec;

/** An entry of {@code sources}, as the producer knows it. */
public interface Source extends SourceSpec {
    Dialect dialect();

    /**
     * Whether it is a pull source, which commits a position with its records and can go on from there. One producer at a
     * time runs those. The others are push sources, which every producer runs.
     */
    default boolean keepsPosition() {
        return false;
    }
}
