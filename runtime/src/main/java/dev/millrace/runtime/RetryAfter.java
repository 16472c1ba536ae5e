package dev.millrace.runtime;

import static java.util.Objects.requireNonNullElse;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import org.jspecify.annotations.Nullable;

/** HTTP's {@code Retry-After} header. */
public final class RetryAfter {
    private RetryAfter() {}

    /** The delay that a value asks for, in seconds or by a date. Zero if it is absent or unreadable. */
    public static Duration parse(@Nullable String value) {
        String text = requireNonNullElse(value, "0").strip();
        if (text.matches("\\d{1,9}(\\.\\d+)?")) {
            return Duration.ofMillis((long) (Double.parseDouble(text) * 1000));
        }
        try {
            Duration delay =
                    Duration.between(Instant.now(), DateTimeFormatter.RFC_1123_DATE_TIME.parse(text, Instant::from));
            return delay.isNegative() ? Duration.ZERO : delay;
        } catch (DateTimeException e) {
            return Duration.ZERO;
        }
    }
}
