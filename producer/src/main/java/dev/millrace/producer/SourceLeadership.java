package dev.millrace.producer;

import dev.millrace.runtime.InstanceIdentity;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.schemas.topic.TopicNames;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.apache.kafka.clients.consumer.KafkaConsumer;

/**
 * The right to run the sources that keep positions, which one producer has at a time. It goes with the only partition
 * of the positions topic in a consumer group, so another takes over when its holder stops or dies.
 */
final class SourceLeadership implements AutoCloseable {
    private static final Duration POLL = Duration.ofMillis(20);

    private final KafkaConsumer<byte[], byte[]> consumer;

    SourceLeadership(KafkaCluster kafka, TopicNames names, InstanceIdentity instance) {
        consumer = kafka.consumer(Map.of(
                ConsumerConfig.GROUP_ID_CONFIG,
                names.pipeline() + ".producer",
                ConsumerConfig.GROUP_INSTANCE_ID_CONFIG,
                instance.id(),
                ConsumerConfig.GROUP_PROTOCOL_CONFIG,
                "classic",
                ConsumerConfig.AUTO_OFFSET_RESET_CONFIG,
                "latest",
                ConsumerConfig.PARTITION_ASSIGNMENT_STRATEGY_CONFIG,
                CooperativeStickyAssignor.class.getName()));
        consumer.subscribe(List.of(names.positions()));
    }

    /** Takes a moment, and must be called all the time. */
    boolean isOurs() {
        consumer.pause(consumer.assignment());
        consumer.poll(POLL);
        return !consumer.assignment().isEmpty();
    }

    /** Whether the group has answered, one way or the other. */
    boolean isDecided() {
        return consumer.groupMetadata().generationId() > 0;
    }

    @Override
    public void close() {
        consumer.close(CloseOptions.timeout(Duration.ofSeconds(1))
                .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
    }
}
