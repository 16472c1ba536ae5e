package dev.millrace.processor.flow;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Ordering by a counter that starts at 1, written as plainly as possible and with no care for cost. */
final class ReferenceModel {
    private record Waiting(String key, long seq, long arrival) {}

    final Map<String, List<String>> written = new TreeMap<>();
    int duplicates;

    private final long wait;
    private final List<Waiting> waiting = new ArrayList<>();
    private final Map<String, TreeSet<Long>> released = new TreeMap<>();

    ReferenceModel(long wait) {
        this.wait = wait;
    }

    void arrive(String key, long seq, long now) {
        passTo(now);
        if (releasedOf(key).contains(seq) || waitingOf(key).anyMatch(other -> other.seq() == seq)) {
            duplicates++;
        } else if (seq < releasedOf(key).last()) {
            release(key, seq, "*");
        } else {
            waiting.add(new Waiting(key, seq, now));
            releaseThrough(key, 0);
        }
    }

    void passTo(long now) {
        while (!waiting.isEmpty() && waiting.get(0).arrival() + wait <= now) {
            releaseThrough(waiting.get(0).key(), waiting.get(0).seq());
        }
    }

    private void releaseThrough(String key, long seq) {
        for (Waiting next :
                waitingOf(key).sorted(Comparator.comparingLong(Waiting::seq)).toList()) {
            if (next.seq() <= seq || next.seq() == releasedOf(key).last() + 1) {
                waiting.remove(next);
                release(key, next.seq(), "");
            }
        }
    }

    private void release(String key, long seq, String mark) {
        releasedOf(key).add(seq);
        written.computeIfAbsent(key, unused -> new ArrayList<>()).add(seq + mark);
    }

    List<String> gaps() {
        List<String> gaps = new ArrayList<>();
        released.forEach((key, numbers) -> numbers.tailSet(1L).stream()
                .filter(seq -> numbers.lower(seq) < seq - 1)
                .forEach(seq -> gaps.add(key + ":" + (numbers.lower(seq) + 1) + "-" + (seq - 1))));
        return gaps;
    }

    private Stream<Waiting> waitingOf(String key) {
        return waiting.stream().filter(record -> record.key().equals(key));
    }

    private NavigableSet<Long> releasedOf(String key) {
        return released.computeIfAbsent(key, unused -> new TreeSet<>(Set.of(0L)));
    }
}
