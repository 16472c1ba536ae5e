package dev.millrace.sink;

import static java.util.Objects.requireNonNull;

import dev.millrace.database.DatabaseWriter;
import dev.millrace.runtime.LossPolicy;
import dev.millrace.schemas.topic.Batch;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * Follows each partition of the rows topic from batch to batch. Offsets cannot show that a batch is missing, since
 * transactions leave holes in them and a log that was cut gives them out again. So each batch names the one before it.
 */
public final class BatchSequence {
    /** A message's time is taken a little before its batch's number. */
    private static final Duration SEARCH_MARGIN = Duration.ofMinutes(1);

    /** What to do with a batch. */
    public enum Action {
        WRITE,
        /** It has been written, and was met again in a {@link #search}. */
        IGNORE,
        /** It does not follow the last one, and the user has accepted that. Start a {@link #search}. */
        SEARCH
    }

    private final String topic;
    private final LossPolicy losses;
    /** Where each partition will stand once everything in hand is written. */
    private final Map<Integer, DatabaseWriter.Position> positions = new HashMap<>();

    private final Set<Integer> searching = new HashSet<>();

    public BatchSequence(String topic, LossPolicy losses) {
        this.topic = topic;
        this.losses = losses;
    }

    /** Starts again from what the database has. */
    public void reset(Map<Integer, DatabaseWriter.Position> stored) {
        positions.clear();
        positions.putAll(stored);
        searching.clear();
    }

    public boolean has(int partition) {
        return positions.containsKey(partition);
    }

    /** The partition's next offset. */
    public long offset(int partition) {
        return position(partition).offset();
    }

    private DatabaseWriter.Position position(int partition) {
        return requireNonNull(positions.get(partition));
    }

    /** Judges the batch at an offset, and fails if it does not follow the last one. */
    public Action check(int partition, long offset, Batch.Progress batch) {
        Batch.Progress last = position(partition).progress();
        long previous = batch.link().previous();
        long expected = last.link().number();
        if (searching.contains(partition)) {
            boolean written = offset < offset(partition) && batch.link().number() <= expected;
            return written ? Action.IGNORE : Action.WRITE;
        }
        if (previous == expected || (previous == Batch.Link.UNNUMBERED && expected == Batch.Link.NONE)) {
            return Action.WRITE;
        }
        if (previous == Batch.Link.NONE && !batch.topicId().equals(last.topicId()) && last.unfinished() == 0) {
            losses.warnings()
                    .once(
                            "the database has rows from earlier topics of this pipeline. Whatever those still held is not in the ledger, and files are read again.");
            return Action.WRITE;
        }
        losses.report(account(topic + "-" + partition, last, batch));
        return Action.SEARCH;
    }

    private static String account(String partition, Batch.Progress last, Batch.Progress batch) {
        boolean sameRawTopic =
                batch.topicId().equals(last.topicId()) || last.topicId().isEmpty();
        long previous = batch.link().previous();
        if (previous == Batch.Link.NONE && !sameRawTopic) {
            return "the topics have been replaced, and %d records that the processor held for %s went with them"
                    .formatted(last.unfinished(), partition);
        }
        if (previous < last.link().number() || previous == Batch.Link.NONE) {
            return "the processor has lost state: the next batch in %s starts from raw offset %d, but the database has all up to %d, so rows may be missing or come twice"
                    .formatted(partition, batch.link().from(), last.offset());
        }
        return "%s has lost batches that were never written: the database has the outcomes up to raw offset %d, and the next batch starts from %d"
                .formatted(partition, last.offset(), batch.link().from());
    }

    /**
     * Starts to look for the first batch that has not been written, which after a cut lies below the stored offset.
     *
     * @return the time in milliseconds from which to read the partition
     */
    public long search(int partition) {
        searching.add(partition);
        return Math.max(0, position(partition).progress().link().number() / 1000 - SEARCH_MARGIN.toMillis());
    }

    /** Notes that the batch at this offset is in hand. */
    public void take(int partition, long offset, Batch.Progress batch) {
        positions.put(partition, new DatabaseWriter.Position(offset + 1, batch));
        searching.remove(partition);
    }

    /** Notes that there is no batch before this offset. */
    public void pass(int partition, long next) {
        positions.put(
                partition, new DatabaseWriter.Position(next, position(partition).progress()));
    }
}
