package dev.millrace.schemas.pipeline;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * The {@code database} block.
 *
 * @param url null for the embedded database
 */
public record DatabaseSpec(
        @Nullable DatabaseUrl url, @Nullable Script setup) {

    public record Script(Path file, Place place) {}
}
