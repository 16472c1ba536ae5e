package dev.millrace.schemas.pipeline;

import dev.millrace.schemas.ByteSize;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The {@code database} block.
 *
 * @param url null for the embedded database
 */
public record DatabaseSpec(
        @Nullable DatabaseUrl url, @Nullable Script setup, Batching batch) {
    /**
     * When the sink closes a transaction's worth of rows.
     *
     * @param linger the {@code wait} setting: how long the first row waits for others while the sink is free
     */
    public record Batching(int rows, ByteSize size, Duration linger) {
        public static final Batching DEFAULT = new Batching(100_000, ByteSize.megabytes(16), Duration.ZERO);
    }

    public record Script(Path file, Location location) {}
}
