package dev.millrace.schemas.topic;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.record.RawRecord;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One message of the rows topic: all that came of a stretch of one raw partition.
 *
 * @param skipped how many were dropped by the filter, or had no value, not counting replays
 */
public record Batch(
        List<Column> columns,
        List<Row> rows,
        List<Reject> rejects,
        List<Gap> gaps,
        List<Long> skippedReplays,
        long skipped,
        Progress progress) {

    /** A record to write. It keeps its raw form, in case the database refuses it. */
    public record Row(@Nullable Object[] values, long position, boolean late, RawRecord raw) {}

    public record Reject(
            Stage stage, Problem problem, @Nullable String key, RawRecord raw) {}

    /** Where a record was rejected. */
    public enum Stage {
        PARSE,
        ORDER,
        ENRICH,
        DERIVE,
        SINK;

        public String code() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** The present extent of a gap, which replaces any earlier one with this ID. An empty one has been filled. */
    public record Gap(long id, String key, long first, long last) {
        public boolean filled() {
            return first > last;
        }
    }

    /**
     * Where the partition stands once this batch is stored.
     *
     * @param offset the first raw offset that has not been counted
     * @param pending the records counted here, less those that have had their outcome here. A record that is sent on to
     *     its key's partition raises it in one and lowers it in the other, so only the sum over all partitions is a count.
     * @param replaying the replayed rejects that have no outcome yet
     * @param unfinished the records that only the processor's state has
     * @param arrival when Kafka took the oldest of this batch's rows, in milliseconds since 1970; zero with no rows
     */
    public record Progress(
            String topicId, long offset, long pending, long replaying, long unfinished, long arrival, Link link) {
        /** Of a partition that has had no batch. */
        public static final Progress NONE = new Progress("", 0, 0, 0, 0, 0, new Link(Link.NONE, Link.NONE, 0));
    }

    /**
     * A batch's place among those of its partition, by which a reader sees that one is missing.
     *
     * @param number rises with each batch. It is never below the time in microseconds, so no number is used twice even if the processor's state is lost.
     * @param previous the number of the batch before it
     * @param from the raw offset at which that one ended
     */
    public record Link(long number, long previous, long from) {
        /** Stands before the first batch of a new state. */
        public static final long NONE = 0;
        /** Stands for any batch of format version 1. */
        public static final long UNNUMBERED = -1;
    }
}
