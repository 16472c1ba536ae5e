package dev.millrace.processor.enrich;

import static java.util.Objects.requireNonNull;

import dev.millrace.api.Key;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;

/** The keys that one lookup owes an answer, and the jobs that wait for each. A key is in it only once. */
final class PendingKeys {
    private final int batch;
    private final Map<Key, List<EnrichmentJob>> waiting = new HashMap<>();
    private final Queue<Key> untried = new ArrayDeque<>();
    private final Queue<CallAttempt> retries = new PriorityQueue<>(Comparator.comparingLong(CallAttempt::due));

    PendingKeys(int batch) {
        this.batch = batch;
    }

    void add(Key key, EnrichmentJob job) {
        List<EnrichmentJob> jobs = waiting.computeIfAbsent(key, unused -> new ArrayList<>(1));
        if (jobs.isEmpty()) {
            untried.add(key);
        }
        jobs.add(job);
    }

    void retry(CallAttempt attempt) {
        retries.add(attempt);
    }

    Set<Key> keys() {
        return waiting.keySet();
    }

    /** When {@link #take} will next have something. */
    long due() {
        return !untried.isEmpty()
                ? 0
                : retries.isEmpty() ? EngineThread.NEVER : retries.element().due();
    }

    /** A retry that is due, or else as many untried keys as there are and a call can carry. */
    CallAttempt take(long now, long call) {
        if (!retries.isEmpty() && retries.element().due() <= now) {
            return retries.remove();
        }
        Key[] keys = new Key[Math.min(batch, untried.size())];
        Arrays.setAll(keys, i -> untried.remove());
        return new CallAttempt(List.of(keys), 0, 0, call);
    }

    /** Takes a key out, and returns the jobs that waited for it. */
    List<EnrichmentJob> settle(Key key) {
        return requireNonNull(waiting.remove(key));
    }

    /** A key that has been tried stays until it is settled, and so keeps one of its jobs. */
    void dropAbandoned() {
        untried.removeIf(key -> requireNonNull(waiting.get(key)).stream().allMatch(EnrichmentJob::isAbandoned)
                && waiting.remove(key) != null);
        waiting.values().forEach(jobs -> jobs.subList(1, jobs.size()).removeIf(EnrichmentJob::isAbandoned));
    }
}
