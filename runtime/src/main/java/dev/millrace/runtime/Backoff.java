package dev.millrace.runtime;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;

/** Delays that double up to a limit, with jitter so that those who failed together do not return together. */
public record Backoff(Duration first, Duration longest) {
    public static final Backoff STANDARD = new Backoff(Duration.ofMillis(100), Duration.ofSeconds(2));

    /** The delay after this many failures in a row, counted from one. */
    public Duration after(int failures) {
        long ceiling = Math.min(longest.toNanos(), first.toNanos() << Math.min(Math.max(failures - 1, 0), 20));
        return Duration.ofNanos(ThreadLocalRandom.current().nextLong(ceiling / 2, ceiling + 1));
    }
}
