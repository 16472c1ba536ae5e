package dev.millrace.sink;

import dev.millrace.runtime.Outage;
import dev.millrace.schemas.pipeline.SinkSpec;
import dev.millrace.schemas.topic.Batch;
import java.util.List;

/**
 * An entry of {@code sinks} that can take part in neither Kafka's transaction nor the database's. It is given each load
 * before the database is, so it gets every row at least once, and each key's in order.
 */
public interface ExternalSink extends SinkSpec {
    /**
     * Returns once the batches' rows are safe. After a failure, or a crash, it is given them again.
     *
     * @throws Outage for whatever may pass by itself; the tables wait meanwhile
     */
    void write(List<Batch> batches);
}
