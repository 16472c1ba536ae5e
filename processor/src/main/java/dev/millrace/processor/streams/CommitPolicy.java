package dev.millrace.processor.streams;

import java.time.Duration;

/**
 * Says when to commit. A commit makes rows visible, and costs the same however few there are. So a stream thread that
 * has caught up asks for one often, and one that is reading a backlog waits for Streams' own interval.
 */
final class CommitPolicy {
    static final Duration BEHIND = Duration.ofSeconds(1);
    private static final Duration CAUGHT_UP = Duration.ofMillis(75);

    private static final ThreadLocal<Boolean> IS_BEHIND = ThreadLocal.withInitial(() -> false);

    private CommitPolicy() {}

    /** Notes whether the calling thread's consumer has more to read. */
    static void polled(boolean hasMore) {
        IS_BEHIND.set(hasMore);
    }

    /** Whether work that has waited for a commit since this time in milliseconds should have one now. */
    static boolean isDue(long waitingSince, long now) {
        return !IS_BEHIND.get() && now - waitingSince >= CAUGHT_UP.toMillis();
    }
}
