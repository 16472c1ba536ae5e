package dev.millrace.processor.enrich;

import com.google.common.collect.Lists;
import dev.millrace.api.Key;
import java.util.List;

/**
 * Keys that go in one call.
 *
 * @param strikes how often they have failed while the service was shown to work
 * @param due the earliest time to make the call
 * @param firstCall the number of the call in which they first went out
 */
record CallAttempt(List<Key> keys, int strikes, long due, long firstCall) {
    private static final int SPLIT_INTO = 8;

    /** Smaller attempts, which between them have the same keys. */
    List<CallAttempt> split(int inheritedStrikes) {
        int size = (keys.size() + SPLIT_INTO - 1) / SPLIT_INTO;
        return Lists.partition(keys, size).stream()
                .map(part -> new CallAttempt(part, inheritedStrikes, due, firstCall))
                .toList();
    }

    /** Some of the keys, due at once and with nothing held against them. */
    CallAttempt afresh(int from, int to) {
        return new CallAttempt(List.copyOf(keys.subList(from, to)), 0, 0, firstCall);
    }

    CallAttempt afresh() {
        return afresh(0, keys.size());
    }
}
