package dev.millrace.producer.topic;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.millrace.formats.EncodingCheck;
import dev.millrace.formats.Frame;
import dev.millrace.formats.InputWarnings;
import dev.millrace.formats.json.MessageFramer;
import dev.millrace.producer.publish.SourceBatch;
import dev.millrace.producer.publish.SourcePositions;
import dev.millrace.producer.publish.TransactionalPublisher;
import dev.millrace.runtime.Outage;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.MissingRecords;
import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/**
 * Copies somebody else's topic to the raw one, and leaves it as it is. The offsets commit with the copies.
 *
 * <p>Offsets belong to a topic's ID, but a consumer goes by its name, and carries on in a topic that has taken that name
 * over. So what a poll returns is published only if the ID is still the same after it.
 */
final class TopicSource implements Service {
    private static final Duration POLL = Duration.ofMillis(100);
    private static final Duration BETWEEN_CHECKS = Duration.ofSeconds(5);

    /** Many, since each poll costs a question to the broker. */
    private static final int MESSAGES_PER_POLL = 10_000;

    /** A poll whose messages hold more records than this is published in several batches. */
    private static final int RECORDS_PER_BATCH = 20_000;

    /** The first release did not store the topic's name. */
    record Offset(long next, @Nullable String topic) {}

    private final ServiceContext context;
    private final String topic;
    private final String items;
    private final String part;
    private final TransactionalPublisher publisher;
    private final EncodingCheck encoding;
    private final Map<String, Offset> offsets;

    TopicSource(ServiceContext context, TopicSpec spec, TransactionalPublisher publisher, SourcePositions positions) {
        this.context = context;
        this.topic = spec.name();
        this.part = "topic " + topic;
        this.items = spec.dialect().items();
        this.publisher = publisher;
        this.encoding = EncodingCheck.ofMessages(InputWarnings.oncePer(part, context.warnings()));
        this.offsets = positions.named("topic:", Offset.class);
    }

    @Override
    public void run() {
        KafkaCluster kafka = context.kafka();
        context.patientlyDo(part, () -> {
            try (Admin admin = kafka.openAdmin();
                    KafkaConsumer<byte[], byte[]> consumer = kafka.consumer(Map.of(
                            ConsumerConfig.AUTO_OFFSET_RESET_CONFIG,
                            "none",
                            ConsumerConfig.MAX_POLL_RECORDS_CONFIG,
                            MESSAGES_PER_POLL))) {
                TopicDescription description = describe(admin);
                warnIfReplaced(description);
                seek(consumer, description);
                context.health().ready(part);
                while (describeAgain(admin, description).partitions().size()
                        == consumer.assignment().size()) {
                    for (Instant until = Instant.now().plus(BETWEEN_CHECKS);
                            Instant.now().isBefore(until);
                            context.stop().pause(Duration.ZERO)) {
                        copy(consumer, description, admin);
                    }
                }
                throw new Outage(topic + " has been given more partitions");
            } catch (KafkaException e) {
                throw kafka.explain(e);
            }
        });
    }

    private TopicDescription describe(Admin admin) {
        return context.kafka().ask(admin, unused -> {
            try {
                return requireNonNull(admin.describeTopics(List.of(topic))
                        .allTopicNames()
                        .get()
                        .get(topic));
            } catch (ExecutionException e) {
                if (e.getCause() instanceof UnknownTopicOrPartitionException) {
                    throw new Outage("there is no topic " + topic, e);
                }
                throw e;
            }
        });
    }

    /** The topic as it is now, unless it is no longer the one that was described. */
    @CanIgnoreReturnValue
    private TopicDescription describeAgain(Admin admin, TopicDescription before) {
        TopicDescription now = describe(admin);
        if (!now.topicId().equals(before.topicId())) {
            throw new Outage(topic + " has been replaced");
        }
        return now;
    }

    private void warnIfReplaced(TopicDescription description) {
        if (!offsets.containsKey(nameOf(description, 0))
                && offsets.values().stream().anyMatch(offset -> topic.equals(offset.topic()))) {
            context.warnings()
                    .once(
                            "%s has been deleted and created again, with the ID %s. The new topic is read from its start; whatever had not been read of the old one is lost."
                                    .formatted(topic, description.topicId()));
        }
    }

    private static String nameOf(TopicDescription description, int partition) {
        return "topic:" + description.topicId() + ":" + partition;
    }

    private void seek(KafkaConsumer<byte[], byte[]> consumer, TopicDescription description) {
        consumer.assign(description.partitions().stream()
                .map(partition -> new TopicPartition(topic, partition.partition()))
                .toList());
        consumer.beginningOffsets(consumer.assignment())
                .forEach((partition, start) -> consumer.seek(
                        partition,
                        offsets.getOrDefault(nameOf(description, partition.partition()), new Offset(start, topic))
                                .next()));
    }

    private void copy(KafkaConsumer<byte[], byte[]> consumer, TopicDescription description, Admin admin) {
        ConsumerRecords<byte[], byte[]> messages = poll(consumer, description, admin);
        Map<String, Offset> moved = new HashMap<>();
        consumer.assignment()
                .forEach(partition -> moved.put(
                        nameOf(description, partition.partition()), new Offset(consumer.position(partition), topic)));
        moved.entrySet().removeIf(offset -> offset.getValue().equals(offsets.get(offset.getKey())));
        if (!moved.isEmpty()) {
            describeAgain(admin, description);
            publish(messages, description, moved);
        }
    }

    private ConsumerRecords<byte[], byte[]> poll(
            KafkaConsumer<byte[], byte[]> consumer, TopicDescription description, Admin admin) {
        try {
            return consumer.poll(POLL);
        } catch (OffsetOutOfRangeException e) {
            describeAgain(admin, description);
            MissingRecords.report(consumer, e, context.lossPolicy());
            Map<TopicPartition, Long> starts = consumer.beginningOffsets(e.partitions());
            Map<TopicPartition, Long> ends = consumer.endOffsets(e.partitions());
            e.offsetOutOfRangePartitions().forEach((partition, offset) -> {
                long start = requireNonNull(starts.get(partition));
                consumer.seek(partition, offset < start ? start : requireNonNull(ends.get(partition)));
            });
            return ConsumerRecords.empty();
        }
    }

    /** All of a message's records go in one batch, with the offset after it. */
    private void publish(
            ConsumerRecords<byte[], byte[]> messages, TopicDescription description, Map<String, Offset> moved) {
        List<Frame> frames = new ArrayList<>();
        Map<String, Offset> passed = new HashMap<>();
        for (TopicPartition partition : messages.partitions()) {
            String name = nameOf(description, partition.partition());
            Origin json = new Origin(partition.toString(), Layout.JSON);
            for (ConsumerRecord<byte[], byte[]> message : messages.records(partition)) {
                frames.addAll(frames(json, message));
                passed.put(name, new Offset(message.offset() + 1, topic));
                if (frames.size() >= RECORDS_PER_BATCH) {
                    put(frames, Map.copyOf(passed));
                    frames = new ArrayList<>();
                }
            }
        }
        put(frames, moved);
    }

    private void put(List<Frame> frames, Map<String, Offset> moved) {
        frames.forEach(encoding::inspect);
        publisher.put(new SourceBatch(frames, moved), context.stop());
        offsets.putAll(moved);
    }

    private List<Frame> frames(Origin json, ConsumerRecord<byte[], byte[]> message) {
        if (message.value() == null) {
            return List.of(
                    new Frame(new RawRecord(new Origin(json.name(), Layout.ABSENT), message.offset(), new byte[0])));
        }
        return MessageFramer.frames(
                new RawRecord(json, message.offset(), message.value()),
                items,
                context.pipeline().record().maxSize());
    }
}
