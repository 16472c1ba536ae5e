package dev.millrace.processor.simulation;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** One partition's committed messages. Offsets that hold none are transactions' markers and aborted messages. */
final class SimulatedLog<T> {
    private final NavigableMap<Long, Message<T>> messages = new TreeMap<>();
    private final NavigableSet<Long> transactionEnds = new TreeSet<>(Set.of(0L));
    long start;
    long end;

    record Message<T>(long offset, long time, T value) {}

    void append(long time, T value) {
        messages.put(end, new Message<>(end, time, value));
        transactionEnds.add(++end);
    }

    void endTransaction(long time, List<T> values, boolean committed) {
        for (T value : values) {
            if (committed) {
                messages.put(end, new Message<>(end, time, value));
            }
            end++;
        }
        if (!values.isEmpty()) {
            transactionEnds.add(++end);
        }
    }

    Collection<Message<T>> between(long from, long to) {
        return from < to ? messages.subMap(from, to).values() : List.of();
    }

    Optional<Message<T>> last() {
        return Optional.ofNullable(messages.lastEntry()).map(Map.Entry::getValue);
    }

    boolean isOutOfRange(long offset) {
        return offset < start || offset > end;
    }

    /** Removes what lies before an offset, as retention does, and returns it. */
    List<Message<T>> trim(long offset) {
        start = Math.max(start, Math.min(offset, end));
        return remove(messages.headMap(start));
    }

    /** Removes the newest transactions, back to this offset or further, as a power cut does, and returns them. */
    List<Message<T>> cut(long offset) {
        end = Math.max(start, transactionEnds.floor(offset));
        transactionEnds.tailSet(end, false).clear();
        return remove(messages.tailMap(end));
    }

    private List<Message<T>> remove(Map<Long, Message<T>> part) {
        List<Message<T>> removed = List.copyOf(part.values());
        part.clear();
        return removed;
    }
}
