package dev.millrace.producer.publish;

import dev.millrace.producer.source.Source;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.LogReader;
import dev.millrace.runtime.kafka.PositionsTopic;
import dev.millrace.runtime.kafka.PublishedOffset;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.topic.TopicNames;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;

/** Sees that Kafka still has what producers have published, before more is added. */
public final class PublishedDataCheck {
    private PublishedDataCheck() {}

    /** Makes a deleted positions topic again, and first reports the loss if records would now be published twice. */
    public static void checkPositionsExist(ServiceContext context, Topics topics) {
        KafkaCluster kafka = context.kafka();
        TopicNames names = topics.names();
        if (kafka.admin(admin -> Topics.idOf(admin, names.positions())).isPresent()) {
            return;
        }
        if (context.pipeline().sources(Source.class).stream().anyMatch(Source::keepsPosition)
                && hasMessages(kafka, topics)) {
            context.lossPolicy()
                    .report(
                            names.positions()
                                    + " has been deleted, so files, polls and topics would be read from their start and their records would come twice");
        }
        topics.ensurePositions(kafka);
    }

    private static boolean hasMessages(KafkaCluster kafka, Topics topics) {
        try (LogReader logs = new LogReader(kafka, IsolationLevel.READ_UNCOMMITTED)) {
            return Stream.of(topics.names().raw(), topics.names().rows())
                    .flatMap(topic -> topics.partitionsOf(topic).stream())
                    .anyMatch(partition -> logs.end(partition) > 0);
        }
    }

    /** Checks the positions topic and each {@link PublishedOffset}. One whose loss is accepted is forgotten. */
    public static void run(ServiceContext context, TransactionalProducer transactions) {
        Topics topics = transactions.topics();
        checkPositionsExist(context, topics);
        Map<String, PublishedOffset> noted =
                PublishedOffset.in(PositionsTopic.read(context.kafka(), topics.names()), topics.rawId());
        if (noted.isEmpty()) {
            return;
        }
        try (LogReader logs = new LogReader(context.kafka(), IsolationLevel.READ_UNCOMMITTED)) {
            noted.forEach((name, published) -> {
                TopicPartition partition = new TopicPartition(topics.names().raw(), published.partition());
                if (isCut(logs, partition, published)) {
                    context.lossPolicy()
                            .report(
                                    "%s had records up to offset %d, but has been cut back since, so Kafka has lost records"
                                            .formatted(partition, published.offset()));
                    transactions.setPosition(name, null);
                }
            });
        }
        transactions.commit();
    }

    private static boolean isCut(LogReader logs, TopicPartition partition, PublishedOffset published) {
        long offset = published.offset();
        if (offset >= logs.end(partition)) {
            return true;
        }
        return offset >= logs.start(partition)
                && logs.findFirst(partition, offset, offset + 1, message -> message.timestamp() == published.time())
                        .isEmpty();
    }
}
