package dev.millrace.producer.publish;

import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.PositionsTopic;
import dev.millrace.runtime.kafka.Topics;
import java.util.Map;

/** The positions topic: how far each source has been published, as JSON under a name that the source chooses. */
public final class SourcePositions {
    private final PositionsTopic topic;

    private SourcePositions(PositionsTopic topic) {
        this.topic = topic;
    }

    /** It is complete only if read after a {@link TransactionalPublisher#forPositions} has opened. */
    public static SourcePositions read(KafkaCluster kafka, Topics topics) {
        return new SourcePositions(PositionsTopic.read(kafka, topics.names()));
    }

    /** The positions whose names start with a prefix, in the order in which they were last moved. */
    public <T> Map<String, T> named(String prefix, Class<T> type) {
        return topic.named(prefix, type);
    }
}
