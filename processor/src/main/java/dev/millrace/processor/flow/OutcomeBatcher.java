package dev.millrace.processor.flow;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.processor.checkpoint.PartitionSummary;
import dev.millrace.processor.checkpoint.RecordLog;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.Json;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.SinkSpec;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import dev.millrace.schemas.topic.Batch;
import dev.millrace.schemas.topic.BatchWriter;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Gathers a partition's outcomes into batches, and keeps its count of pending records. */
final class OutcomeBatcher {
    private static final int BATCH_BYTES = 512 * 1024;
    private static final byte[] NO_JSON = {};

    private final PartitionSummary summary;
    private final PartitionOutput output;
    private final List<Column> columns;
    private final List<SinkSpec.Topic> topics;
    private final BatchWriter batch;
    private final RecordLog log;
    private final LongSupplier wallClock;
    private final ByteSize maxJsonSize;
    private long oldestArrival = Long.MAX_VALUE;
    private boolean progressed;

    OutcomeBatcher(ProcessorResources resources, PartitionSummary summary, RecordLog log, PartitionOutput output) {
        Pipeline pipeline = resources.pipeline();
        this.log = log;
        this.wallClock = resources.wallClock();
        this.summary = summary;
        this.output = output;
        this.columns = pipeline.columns();
        this.topics = pipeline.sinks(SinkSpec.Topic.class);
        this.batch = new BatchWriter(columns);
        this.maxJsonSize = new ByteSize(7
                * Math.max(
                        pipeline.record().maxSize().bytes(),
                        ByteSize.megabytes(1).bytes()));
    }

    /** Counts records that have come, or gone. Even with none, the next {@link #flush} tells the sink how far the partition has read. */
    void receive(long records, long replays) {
        summary.pending += records;
        summary.replaying += replays;
        progressed = true;
    }

    /** Adds a record's row, or else returns why it cannot be one. */
    @Nullable
    Problem write(FlowRecord item) {
        byte[] json;
        try {
            json = topics.isEmpty() ? NO_JSON : toJson(item);
            if (json.length > maxJsonSize.bytes()) {
                return new Problem(
                        Reason.TOO_LARGE,
                        "as JSON for a topic the row is %s; the limit is %s (seven times record.max_size)"
                                .formatted(new ByteSize(json.length), maxJsonSize));
            }
            batch.add(new Batch.Row(item.values, item.position, item.late, item.raw));
        } catch (RuntimeException e) {
            return new Problem(Reason.INVALID_VALUE, "the row cannot be encoded: " + Problem.oneLine(e.toString()));
        }
        oldestArrival = Math.min(oldestArrival, item.arrival);
        for (SinkSpec.Topic topic : topics) {
            output.toSinkTopic(topic.name(), item.key == null ? null : item.key.getBytes(UTF_8), json);
        }
        settle(item.raw.replayOf());
        return null;
    }

    private byte[] toJson(FlowRecord item) {
        return Json.write(out -> {
                    out.writeStartObject();
                    Json.writeColumns(out, columns, item.values);
                    out.writeNumberProperty("_position", item.position)
                            .writeBooleanProperty("_late", item.late)
                            .writeEndObject();
                })
                .getBytes(UTF_8);
    }

    void reject(Batch.Stage stage, Problem problem, @Nullable String key, RawRecord raw) {
        batch.add(new Batch.Reject(stage, problem, key, raw));
        settle(raw.replayOf());
    }

    /** Rejects records that were counted and are gone, so that the ledger does not forget them. */
    void rejectLost(long records, Origin origin, String detail) {
        Problem problem = new Problem(Reason.LOST, detail);
        for (long i = 0; i < records; i++) {
            reject(Batch.Stage.ORDER, problem, null, new RawRecord(origin, summary.offset, new byte[0]));
        }
    }

    void skip(long replayOf) {
        batch.skip(replayOf);
        settle(replayOf);
    }

    void gap(Batch.Gap gap) {
        batch.add(gap);
        flushIfFull();
    }

    private void settle(long replayOf) {
        if (replayOf == 0) {
            summary.pending--;
        } else {
            summary.replaying--;
        }
        flushIfFull();
    }

    private void flushIfFull() {
        if (batch.size() >= BATCH_BYTES) {
            flush();
            progressed = true; // Only the batch that ends a transaction has exact counts.
        }
    }

    boolean isEmpty() {
        return !progressed && batch.isEmpty();
    }

    void flush() {
        if (!isEmpty()) {
            long arrival = oldestArrival == Long.MAX_VALUE ? 0 : oldestArrival;
            output.toRowsTopic(batch.finish(new Batch.Progress(
                    summary.topicId,
                    summary.offset,
                    summary.pending + summary.inTransit(),
                    summary.replaying,
                    log.size(),
                    arrival,
                    summary.nextBatch(wallClock.getAsLong()))));
            oldestArrival = Long.MAX_VALUE;
            progressed = false;
        }
    }
}
