package dev.millrace.schemas.pipeline;

import dev.millrace.schemas.ByteSize;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The {@code order} block.
 *
 * @param patience the {@code wait} setting
 * @param maxHeld the most that one key may hold
 * @param idle how long a silent key is remembered
 */
public record OrderSpec(String by, Rule rule, Duration patience, Late late, ByteSize maxHeld, Duration idle) {
    public static final Duration DEFAULT_IDLE = Duration.ofDays(30);

    public enum Late {
        MARK,
        REJECT
    }

    public sealed interface Rule {}

    /**
     * Order by a number that counts without holes.
     *
     * @param maxJump a wider leap is taken back if the key carries on below it
     * @param maxGaps the most gaps that one key remembers
     */
    public record Counter(
            @Nullable Long start,
            @Nullable Long wrap,
            @Nullable String epoch,
            @Nullable String time,
            long maxJump,
            int maxGaps)
            implements Rule {}

    /**
     * Order by time.
     *
     * @param maxJump a longer leap is taken back if the key carries on before it
     */
    public record Timestamp(Duration maxJump) implements Rule {}
}
