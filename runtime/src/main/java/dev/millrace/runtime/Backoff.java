package dev.millrace.runtime;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.random.RandomGenerator;

/** Delays that double up to a limit, with jitter so that those who failed together do not return together. */
public record Backoff(Duration first, Duration longest) {
    public static final Backoff STANDARD = new Backoff(Duration.ofMillis(100), Duration.ofSeconds(2));

    /** The delay after this many failures in a row, counted from one. */
    public Duration after(int failures) {
        return after(failures, ThreadLocalRandom.current());
    }

    public Duration after(int failures, RandomGenerator jitter) {
        long ceiling = Math.min(longest.toNanos(), first.toNanos() << Math.min(Math.max(failures - 1, 0), 20));
        return Duration.ofNanos(jitter.nextLong(ceiling / 2, ceiling + 1));
    }
}
