package dev.millrace.processor.flow;

import dev.millrace.schemas.topic.Batch;
import java.util.Optional;
import java.util.OptionalLong;

/** What Kafka has now of one partition of the pipeline's topics. Only committed messages count. */
public interface PartitionLogs {
    long rawStart();

    long rawEnd();

    /** The offset of the first raw message below {@code before} that Kafka took after this time in milliseconds. */
    OptionalLong firstRawAfter(long time, long before);

    /** The raw offset that the processor's consumer group has committed. */
    OptionalLong groupOffset();

    /** The highest offset at which a producer has noted that it published records, in the raw topic with this ID. */
    OptionalLong lastPublished(String rawTopicId);

    Optional<Batch.Progress> lastBatch();

    String changelogId();
}
