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
 *   <li>A record is held only while an earlier one could still come, and never past its horizon.
 *   <li>No key holds more than {@code max_held}.
 * </ul>
 */
public final class Resequencer<T> {
    /** What {@link #oldestArrival} gives when nothing is held. */
    public static final long NOTHING_HELD = Long.MAX_VALUE;

    /** Hears what becomes of records. */
    public interface Listener<T> {
        void held(T record, Slot slot);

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
    private final Comparator<Track.Held<T>> byArrival =
            (a, b) -> a.stamp().arrival() != b.stamp().arrival()
                    ? Long.compare(a.stamp().arrival(), b.stamp().arrival())
                    : Long.compare(a.stamp().serial(), b.stamp().serial());

    // Every held record is in its track, and in one of these.
    private final TreeSet<Track.Held<T>> direct = new TreeSet<>(byArrival);
    private final TreeSet<Track.Held<T>> forwarded = new TreeSet<>(byArrival);
    private long heldBytes;

    public Resequencer(ByteSize maxHeldPerKey, Listener<T> listener) {
        this.maxHeldPerKey = maxHeldPerKey.bytes();
        this.listener = listener;
    }

    public void accept(Track<T> track, T record, Stamp stamp) {
        Verdict verdict = track.cursor.place(stamp, new KeyGaps(track.key, listener));
        if (verdict == Verdict.Passed.LATE) {
            listener.released(record, true);
        } else if (!(verdict instanceof Slot slot) || track.held.containsKey(slot)) {
            listener.duplicate(record);
        } else if (track.cursor.isNext(slot)) {
            release(track, record, stamp, slot);
        } else {
            restore(track, record, stamp, slot);
            listener.held(record, slot);
        }
        releaseFollowers(track);
        while (track.isHolding() && (track.heldBytes > maxHeldPerKey || track.cursor.isCrowded())) {
            listener.limitReached(Limit.MAX_HELD);
            releaseThrough(track.held.firstEntry().getValue());
        }
    }

    /** Holds a record again, in the slot that it had before a restart. */
    public void restore(Track<T> track, T record, Stamp stamp, Slot slot) {
        Track.Held<T> held = new Track.Held<>(track, record, stamp, slot);
        track.held.put(slot, held);
        lane(stamp.forwarded()).add(held);
        track.heldBytes += stamp.size();
        heldBytes += stamp.size();
    }

    /** Ends the wait of the direct or of the forwarded records that arrived by the horizon. */
    public void expire(boolean wereForwarded, long horizon) {
        while (oldestArrival(wereForwarded) <= horizon) {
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
                : lane(wereForwarded).first().stamp().arrival();
    }

    /** The first keys among the records that have been held the longest. Its cost does not grow with what is held. */
    public List<WaitingKeys.Wait> longestWaits() {
        Map<Track<T>, WaitingKeys.Wait> waits = new LinkedHashMap<>();
        for (SortedSet<Track.Held<T>> lane : List.of(direct, forwarded)) {
            lane.stream()
                    .limit(WaitingKeys.SHOWN * 10L)
                    .forEach(held -> waits.computeIfAbsent(
                            held.track(),
                            track -> new WaitingKeys.Wait(
                                    track.key, track.held.size(), held.stamp().arrival())));
        }
        return List.copyOf(waits.values());
    }

    public long heldBytes() {
        return heldBytes;
    }

    public int heldRecords() {
        return direct.size() + forwarded.size();
    }

    private SortedSet<Track.Held<T>> lane(boolean wereForwarded) {
        return wereForwarded ? forwarded : direct;
    }

    private void releaseThrough(Track.Held<T> last) {
        Track<T> track = last.track();
        while (track.isHolding() && track.held.firstKey().compareTo(last.slot()) <= 0) {
            releaseFirst(track);
        }
        releaseFollowers(track);
    }

    private void releaseFollowers(Track<T> track) {
        while (track.isHolding() && track.cursor.isNext(track.held.firstKey())) {
            releaseFirst(track);
        }
    }

    private void releaseFirst(Track<T> track) {
        Track.Held<T> held = track.held.pollFirstEntry().getValue();
        lane(held.stamp().forwarded()).remove(held);
        track.heldBytes -= held.stamp().size();
        heldBytes -= held.stamp().size();
        release(track, held.record(), held.stamp(), held.slot());
    }

    private void release(Track<T> track, T record, Stamp stamp, Slot slot) {
        track.cursor.advance(slot, stamp, new KeyGaps(track.key, listener));
        listener.released(record, false);
    }

    private record KeyGaps(String key, Listener<?> listener) implements GapLog {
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
