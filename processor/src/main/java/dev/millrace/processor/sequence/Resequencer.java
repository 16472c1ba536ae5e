package dev.millrace.processor.sequence;

import dev.millrace.runtime.WaitingKeys;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.topic.Batch;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * Releases each key's records in sequence.
 *
 * <ul>
 *   <li>Every record has exactly one outcome: released in order, released late, or a duplicate.
 *   <li>A record is held only while an earlier one could still come, and never past its watermark.
 *   <li>No key holds more than {@code max_held}.
 * </ul>
 */
public final class Resequencer<T> {
    /** What {@link #oldestArrival} gives when nothing is held. */
    public static final long NOTHING_HELD = Long.MAX_VALUE;

    /** Hears what becomes of records. */
    public interface Listener<T> {
        void held(T record, SequenceSlot slot);

        void released(T record, boolean late);

        void duplicate(T record);

        void gapChanged(Batch.Gap gap);

        void limitReached(Limit limit);

        /** An ID that no gap has had. It is never zero. */
        long newGapId();
    }

    /** The limits that make a record leave early, or a gap be forgotten. */
    public enum Limit {
        MEMORY,
        MAX_HELD,
        MAX_GAPS
    }

    private final long maxHeldPerKey;
    private final Listener<T> listener;
    private final Comparator<KeySequence.Held<T>> byArrival =
            (a, b) -> a.fields().arrival() != b.fields().arrival()
                    ? Long.compare(a.fields().arrival(), b.fields().arrival())
                    : Long.compare(a.fields().serial(), b.fields().serial());

    // Every held record is in its key's sequence, and in one of these.
    private final TreeSet<KeySequence.Held<T>> direct = new TreeSet<>(byArrival);
    private final TreeSet<KeySequence.Held<T>> forwarded = new TreeSet<>(byArrival);
    private long heldBytes;

    public Resequencer(ByteSize maxHeldPerKey, Listener<T> listener) {
        this.maxHeldPerKey = maxHeldPerKey.bytes();
        this.listener = listener;
    }

    public void accept(KeySequence<T> sequence, T record, OrderFields fields) {
        Placement placement = sequence.cursor.place(fields, new KeyGaps(sequence.key, listener));
        if (placement == Placement.Passed.LATE) {
            listener.released(record, true);
        } else if (!(placement instanceof SequenceSlot slot) || sequence.held.containsKey(slot)) {
            listener.duplicate(record);
        } else if (sequence.cursor.isNext(slot)) {
            release(sequence, record, fields, slot);
        } else {
            restore(sequence, record, fields, slot);
            listener.held(record, slot);
        }
        releaseFollowers(sequence);
        while (sequence.isHolding() && (sequence.heldBytes > maxHeldPerKey || sequence.cursor.isCrowded())) {
            listener.limitReached(Limit.MAX_HELD);
            releaseThrough(sequence.held.firstEntry().getValue());
        }
    }

    /** Holds a record again, in the slot that it had before a restart. */
    public void restore(KeySequence<T> sequence, T record, OrderFields fields, SequenceSlot slot) {
        KeySequence.Held<T> held = new KeySequence.Held<>(sequence, record, fields, slot);
        sequence.held.put(slot, held);
        lane(fields.forwarded()).add(held);
        sequence.heldBytes += fields.size();
        heldBytes += fields.size();
    }

    /** Ends the wait of the direct or of the forwarded records that arrived by the watermark. */
    public void expire(boolean wereForwarded, long watermark) {
        while (oldestArrival(wereForwarded) <= watermark) {
            releaseThrough(lane(wereForwarded).first());
        }
    }

    /** Ends the longest waits, until no more than this many bytes are held. */
    public void shedTo(long bytes) {
        while (heldBytes > bytes) {
            listener.limitReached(Limit.MEMORY);
            releaseThrough(lane(oldestArrival(true) < oldestArrival(false)).first());
        }
    }

    public long oldestArrival(boolean wereForwarded) {
        return lane(wereForwarded).isEmpty()
                ? NOTHING_HELD
                : lane(wereForwarded).first().fields().arrival();
    }

    /** The first keys among the records that have been held the longest. Its cost does not grow with what is held. */
    public List<WaitingKeys.Wait> longestWaits() {
        Map<KeySequence<T>, WaitingKeys.Wait> waits = new LinkedHashMap<>();
        for (SortedSet<KeySequence.Held<T>> lane : List.of(direct, forwarded)) {
            lane.stream()
                    .limit(WaitingKeys.SHOWN * 10L)
                    .forEach(held -> waits.computeIfAbsent(
                            held.sequence(),
                            sequence -> new WaitingKeys.Wait(
                                    sequence.key,
                                    sequence.held.size(),
                                    held.fields().arrival())));
        }
        return List.copyOf(waits.values());
    }

    public long heldBytes() {
        return heldBytes;
    }

    public int heldRecords() {
        return direct.size() + forwarded.size();
    }

    private SortedSet<KeySequence.Held<T>> lane(boolean wereForwarded) {
        return wereForwarded ? forwarded : direct;
    }

    private void releaseThrough(KeySequence.Held<T> last) {
        KeySequence<T> sequence = last.sequence();
        while (sequence.isHolding() && sequence.held.firstKey().compareTo(last.slot()) <= 0) {
            releaseFirst(sequence);
        }
        releaseFollowers(sequence);
    }

    private void releaseFollowers(KeySequence<T> sequence) {
        while (sequence.isHolding() && sequence.cursor.isNext(sequence.held.firstKey())) {
            releaseFirst(sequence);
        }
    }

    private void releaseFirst(KeySequence<T> sequence) {
        KeySequence.Held<T> held = sequence.held.pollFirstEntry().getValue();
        lane(held.fields().forwarded()).remove(held);
        sequence.heldBytes -= held.fields().size();
        heldBytes -= held.fields().size();
        release(sequence, held.record(), held.fields(), held.slot());
    }

    private void release(KeySequence<T> sequence, T record, OrderFields fields, SequenceSlot slot) {
        sequence.cursor.advance(slot, fields, new KeyGaps(sequence.key, listener));
        listener.released(record, false);
    }

    private record KeyGaps(String key, Listener<?> listener) implements GapListener {
        @Override
        public long newId() {
            return listener.newGapId();
        }

        @Override
        public void changed(long id, long first, long last) {
            listener.gapChanged(new Batch.Gap(id, key, first, last));
        }

        @Override
        public void forgotten() {
            listener.limitReached(Limit.MAX_GAPS);
        }
    }
}
