package dev.millrace.processor.flow;

import dev.millrace.schemas.topic.RawMessage;
import org.jspecify.annotations.Nullable;

/** Where a partition's results go. They commit together with its input offset and its checkpoint. */
public interface PartitionOutput {
    void toRowsTopic(byte[] batch);

    void toRawTopic(int partition, RawMessage message);

    void toSinkTopic(String topic, byte @Nullable [] key, byte[] json);
}
