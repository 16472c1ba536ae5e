package dev.millrace.processor.enrich;

import dev.millrace.api.Key;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * The keys that have failed alone, and which of them are in doubt. A cache can answer for a key that was answered
 * before, so only a new key shows that the service itself works.
 *
 * <ul>
 *   <li>A key is in doubt until a new key is answered in a call that started after its own. The order in which the
 *       calls end does not matter. A failing key that gets an answer counts as new.
 *   <li>Where the failure points to the service, as a gateway's does, each new key clears only one other. The cache may
 *       hold keys that this process has never sent.
 *   <li>A key that has been rejected, and fails again, is not in doubt.
 * </ul>
 */
final class FailingKeys {
    private static final int MAX_REJECTED = 10_000;
    private static final int MAX_SPARE_CALLS = 256;

    private record Failure(long call, long serial, CallFailure.Kind kind) {}

    private final AnsweredKeys answered = new AnsweredKeys();
    private final Map<Key, Failure> failing = new HashMap<>();
    private final Set<Key> rejected = new LinkedHashSet<>();
    private final NavigableSet<Failure> inDoubt =
            new TreeSet<>(Comparator.comparingLong(Failure::call).thenComparingLong(Failure::serial));

    /** By call, the new keys that have cleared no other. They are kept for earlier calls that have yet to fail. */
    private final NavigableMap<Long, Integer> spare = new TreeMap<>();

    private long failures;

    int inDoubt() {
        return inDoubt.size();
    }

    boolean isInDoubt(Key key) {
        Failure failure = failing.get(key);
        return failure != null && inDoubt.contains(failure);
    }

    /** Takes a key that was answered before this process started. */
    void recall(Key key) {
        answered.add(key);
    }

    void failed(Key key, long firstCall, CallFailure.Kind kind) {
        Failure failure = new Failure(firstCall, failures++, kind);
        if (failing.putIfAbsent(key, failure) != null || rejected.contains(key)) {
            return;
        }
        Long later = spare.higherKey(firstCall);
        if (later == null) {
            inDoubt.add(failure);
        } else if (kind.pointsToService) {
            spare.computeIfPresent(later, (call, keys) -> keys == 1 ? null : keys - 1);
        }
    }

    /** Returns whether any of the keys was new. */
    boolean answered(List<Key> keys, long call) {
        int fresh = 0;
        for (Key key : keys) {
            boolean recovered = !failing.isEmpty() && forget(key);
            fresh += answered.add(key) || recovered ? 1 : 0;
        }
        if (fresh > 0) {
            clearBefore(call, fresh);
        }
        return fresh > 0;
    }

    private void clearBefore(long call, int newKeys) {
        int left = newKeys;
        Iterator<Failure> earlier = inDoubt.headSet(new Failure(call, -1, CallFailure.Kind.ERROR), false)
                .descendingIterator();
        while (left > 0 && earlier.hasNext()) {
            left -= earlier.next().kind().pointsToService ? 1 : 0;
            earlier.remove();
        }
        if (left > 0) {
            spare.put(call, left);
        }
        if (spare.size() > MAX_SPARE_CALLS) {
            spare.pollFirstEntry();
        }
    }

    /** Takes the keys that are failing now for bad ones. */
    void endDoubt() {
        inDoubt.clear();
    }

    void endDoubtOfRefusals() {
        inDoubt.removeIf(failure -> failure.kind() == CallFailure.Kind.REFUSED);
    }

    void rejected(Key key) {
        forget(key);
        rejected.add(key);
        if (rejected.size() > MAX_REJECTED) {
            rejected.remove(rejected.iterator().next());
        }
    }

    private boolean forget(Key key) {
        Failure failure = failing.remove(key);
        if (failure != null) {
            inDoubt.remove(failure);
        }
        return failure != null;
    }
}
