package dev.millrace.schemas.pipeline;

import dev.millrace.schemas.format.Format;
import org.jspecify.annotations.Nullable;

/** An entry of {@code sources}. */
public sealed interface SourceSpec {
    Place place();

    /** Whether it comes to an end by itself. */
    boolean isFinite();

    /**
     * Files, by path or glob.
     *
     * @param format null to go by each file's extension
     */
    record File(String pattern, @Nullable Format format, Place place) implements SourceSpec {
        @Override
        public boolean isFinite() {
            return true;
        }
    }
}
