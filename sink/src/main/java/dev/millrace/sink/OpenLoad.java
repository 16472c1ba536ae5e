package dev.millrace.sink;

import dev.millrace.database.DatabaseWriter;
import dev.millrace.database.OutcomeCounts;
import dev.millrace.database.WriteSize;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.pipeline.DatabaseSpec;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.topic.Batch;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** A load that is being filled, and the measures by which it closes. */
final class OpenLoad {
    private final DatabaseWriter.Load load;
    private final List<Column> columns;
    private final DatabaseSpec.Batching limits;
    private final WriteSize size;
    private final List<ExternalSink> external;
    private final List<Batch> forExternal = new ArrayList<>();
    private final long openedAt = System.nanoTime();
    private long rows;
    private long bytes;
    private long oldestArrival = Long.MAX_VALUE;
    private boolean closed;

    OpenLoad(DatabaseWriter.Load load, List<Column> columns, Pipeline pipeline, WriteSize size) {
        this.load = load;
        this.columns = columns;
        this.limits = pipeline.database().batch();
        this.external = pipeline.sinks(ExternalSink.class);
        this.size = size;
    }

    /** Adds a batch, unless it has other columns: then it belongs in the next load, and this one is full. */
    boolean offer(ConsumerRecord<byte[], byte[]> message, long after, Batch batch) {
        closed = !batch.columns().equals(columns);
        if (!closed) {
            load.add(message.partition(), after, message.offset(), batch, message.value());
            if (!external.isEmpty()) {
                forExternal.add(batch);
            }
            rows += batch.rows().size() + batch.rejects().size();
            bytes += message.value().length;
            oldestArrival = batch.rows().isEmpty()
                    ? oldestArrival
                    : Math.min(oldestArrival, batch.progress().arrival());
        }
        return !closed;
    }

    boolean isFull() {
        return closed
                || rows >= Math.min(limits.rows(), size.rows())
                || bytes >= limits.size().bytes();
    }

    boolean hasLingered() {
        return System.nanoTime() - openedAt >= limits.linger().toNanos();
    }

    /** Writes it, and says whether the database took it. */
    boolean write(SinkMeters meters) {
        external.forEach(sink -> sink.write(forExternal));
        long start = System.nanoTime();
        Optional<OutcomeCounts> counts = load.write();
        long nanos = System.nanoTime() - start;
        counts.ifPresent(added -> {
            meters.wrote(added, nanos, oldestArrival);
            size.committed(rows, nanos);
        });
        return counts.isPresent();
    }
}
