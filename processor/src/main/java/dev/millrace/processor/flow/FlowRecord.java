package dev.millrace.processor.flow;

import static java.util.Objects.requireNonNull;

import dev.millrace.processor.checkpoint.RecordLog;
import dev.millrace.processor.checkpoint.RecordProgress;
import dev.millrace.processor.enrich.EnrichmentJob;
import dev.millrace.processor.sequence.OrderFields;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.record.RawRecord;
import org.jspecify.annotations.Nullable;

/** A record on its way through a partition. */
final class FlowRecord extends EnrichmentJob {
    /** What this object, its raw record, and its entries in the resequencer and the record log take. */
    private static final int OVERHEAD_BYTES = 360;

    private static final int BYTES_PER_VALUE = 24;

    final RawRecord raw;
    final long arrival;
    final @Nullable Object[] values;
    final @Nullable String key;

    /** Why it could not be parsed. It may still take its turn in the sequence, and is rejected then. */
    final @Nullable Problem parseProblem;

    long position;
    boolean late;

    /** Whether its lookups are done, as far as the partition's own thread knows. */
    boolean enriched;

    @Nullable
    KeyState state;

    @Nullable
    OrderFields fields;

    @Nullable
    FlowRecord nextOfKey;

    RecordLog.@Nullable Entry saved;

    @Nullable
    CompletionQueue completions;

    FlowRecord(
            RawRecord raw,
            long arrival,
            @Nullable Object[] values,
            @Nullable String key,
            @Nullable Problem parseProblem) {
        this.raw = raw;
        this.arrival = arrival;
        this.values = values;
        this.key = key;
        this.parseProblem = parseProblem;
    }

    /** The bytes of memory that it takes, roughly. Its text is there twice: raw and parsed. */
    int size() {
        return OVERHEAD_BYTES + 2 * raw.bytes().length + BYTES_PER_VALUE * values.length;
    }

    /** Puts it in the record log, or changes its progress there. */
    void save(RecordLog log, RecordProgress progress) {
        if (saved == null) {
            saved = log.add(raw, arrival, progress);
        } else {
            log.progress(saved, progress);
        }
    }

    /** The characters in its values. */
    long textLength() {
        long length = 0;
        for (Object value : values) {
            length += value instanceof String text ? text.length() : 0;
        }
        return length;
    }

    @Override
    protected @Nullable Object[] values() {
        return values;
    }

    @Override
    protected void done() {
        requireNonNull(completions).add(this);
    }

    @Override
    protected boolean isAbandoned() {
        return requireNonNull(completions).isClosed();
    }
}
