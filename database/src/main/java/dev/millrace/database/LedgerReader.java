package dev.millrace.database;

import dev.millrace.schemas.record.RawRecord;
import dev.millrace.schemas.topic.Batch;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What a pipeline has stored about itself, for the commands that report on it. Reading changes nothing. */
public interface LedgerReader extends AutoCloseable {
    /**
     * How far one partition of a rows topic has been written.
     *
     * @param offset the rows topic's next offset
     */
    record PartitionProgress(
            String topicId, int partition, long offset, OutcomeCounts counts, Batch.Progress progress) {}

    /** The partitions of every rows topic that the pipeline has had, and the number of open gaps, as of one moment. */
    record Snapshot(List<PartitionProgress> partitions, long gaps) {}

    record StoredReject(
            long id,
            Instant time,
            String stage,
            String reason,
            String detail,
            @Nullable String key,
            RawRecord raw) {}

    record StoredGap(String key, long first, long last, Instant time) {}

    /** Which rejects to read. An empty list or a null allows any. */
    record Selection(
            List<String> reasons,
            List<String> stages,
            @Nullable String key,
            @Nullable Instant since,
            long limit,
            boolean newestFirst) {}

    Snapshot snapshot();

    /** Streams the rejects that are there now. */
    void rejects(Selection selection, Consumer<StoredReject> reader);

    List<StoredGap> newestGaps(int limit);

    @Override
    void close();
}
