package dev.millrace.processor.flow;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.processor.checkpoint.RecordLog;
import dev.millrace.processor.checkpoint.Summary;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.Json;
import dev.millrace.schemas.format.RawRecord;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.SinkSpec;
import dev.millrace.schemas.topic.Batch;
import dev.millrace.schemas.topic.BatchWriter;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Gathers a partition's outcomes into batches, and keeps its count of pending records. */
final class Outbox {
    private static final int BATCH_BYTES = 512 * 1024;

    private final Summary summary;
    private final Output output;
    private final List<Column> columns;
    private final List<SinkSpec.Topic> topics;
    private final BatchWriter batch;
    private final RecordLog log;
    private final LongSupplier wallClock;
    private long oldestArrival = Long.MAX_VALUE;
    private boolean progressed;

    Outbox(Workshop workshop, Summary summary, RecordLog log, Output output) {
        Pipeline pipeline = workshop.pipeline();
        this.log = log;
        this.wallClock = workshop.wallClock();
        this.summary = summary;
        this.output = output;
        this.columns = pipeline.columns();
        this.topics = pipeline.sinks(SinkSpec.Topic.class);
        this.batch = new BatchWriter(columns);
    }

    /** Counts new records. Even with none, the next {@link #flush} tells the sink how far the partition has read. */
    void receive(int records, int replays) {
        summary.pending += records;
        summary.replaying += replays;
        progressed = true;
    }

    void write(Item item) {
        batch.add(new Batch.Row(item.values, item.position, item.late, item.raw));
        oldestArrival = Math.min(oldestArrival, item.arrival);
        if (!topics.isEmpty()) {
            byte[] json = toJson(item);
            topics.forEach(topic ->
                    output.toSinkTopic(topic.name(), item.key == null ? null : item.key.getBytes(UTF_8), json));
        }
        settle(item.raw.replayOf());
    }

    private byte[] toJson(Item item) {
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
                    summary.pending,
                    summary.replaying,
                    log.size(),
                    arrival,
                    summary.nextBatch(wallClock.getAsLong()))));
            oldestArrival = Long.MAX_VALUE;
            progressed = false;
        }
    }
}
