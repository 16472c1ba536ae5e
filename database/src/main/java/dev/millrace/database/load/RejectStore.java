package dev.millrace.database.load;

import dev.millrace.schemas.record.RawRecord;
import dev.millrace.schemas.topic.Batch;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * One pipeline's rejects, and its replays that have not found theirs, as a load's transaction sees them.
 *
 * @param <E> how the database's driver reports a failure
 */
public interface RejectStore<E extends Exception> {
    /** A replay whose reject has not come in this time was a repeat, and is forgotten. */
    Duration PARKING_LIMIT = Duration.ofDays(7);

    /**
     * A reject, with the numbers from {@link ReplayIds} that its replay may name it by.
     *
     * @param recordId null unless it may have been replayed under a serial ID
     */
    record Entry(long replayId, @Nullable Long recordId, Batch.Reject reject) {
        static Entry of(long replayId, Batch batch, Batch.Reject reject) {
            boolean versionOne = batch.progress().link().number() == Batch.Link.UNNUMBERED;
            return new Entry(replayId, versionOne ? ReplayIds.ofRecord(reject.raw()) : null, reject);
        }

        LongStream ids() {
            return recordId == null ? LongStream.of(replayId) : LongStream.of(replayId, recordId);
        }
    }

    /**
     * Another try of a reject.
     *
     * @param raw null if the filter dropped it
     */
    record Replay(long id, @Nullable RawRecord raw, BatchMessage message) {
        /** What {@link #parkedFor} will be asked when its reject is added. */
        public long awaited() {
            return ReplayIds.isSerial(id) && raw != null ? ReplayIds.ofRecord(raw) : id;
        }
    }

    /** A message, and the IDs of the replays in it that were parked. */
    record Parked(BatchMessage message, Set<Long> replays) {}

    void add(List<Entry> rejects) throws E;

    /**
     * Deletes the reject of each replay, and returns the IDs of the replays that had one. If any had none, no other
     * transaction adds a reject until this one ends.
     */
    Set<Long> take(Collection<Replay> replays) throws E;

    /** Keeps replays of one message until their rejects come. */
    void park(BatchMessage message, List<Replay> replays) throws E;

    /** Where replays that await any of these are parked, oldest first. */
    List<Long> parkedFor(long[] awaited) throws E;

    /** Takes out what is parked there, unless another transaction has. */
    Optional<Parked> unpark(long place) throws E;
}
