package dev.millrace.producer;

import static java.util.Objects.requireNonNull;

import dev.millrace.producer.publish.Funnel;
import dev.millrace.producer.publish.Parcel;
import dev.millrace.producer.publish.Positions;
import dev.millrace.runtime.Outage;
import dev.millrace.runtime.Service;
import dev.millrace.runtime.Surroundings;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.MissingRecords;
import dev.millrace.schemas.format.Frame;
import dev.millrace.schemas.format.Layout;
import dev.millrace.schemas.format.Origin;
import dev.millrace.schemas.format.RawRecord;
import dev.millrace.schemas.pipeline.SourceSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/** Copies somebody else's topic to the raw one, and leaves it as it is. The offsets commit with the copies. */
final class TopicSource implements Service {
    private static final Duration POLL = Duration.ofMillis(100);
    private static final Duration BETWEEN_CHECKS = Duration.ofSeconds(5);

    record Offset(long next) {}

    private final Surroundings surroundings;
    private final String topic;
    private final String part;
    private final Funnel funnel;
    private final Map<String, Offset> offsets;

    TopicSource(Surroundings surroundings, SourceSpec.Topic spec, Funnel funnel, Positions positions) {
        this.surroundings = surroundings;
        this.topic = spec.name();
        this.part = "topic " + topic;
        this.funnel = funnel;
        this.offsets = positions.named("topic:", Offset.class);
    }

    @Override
    public void run() {
        KafkaCluster kafka = surroundings.kafka();
        surroundings.patientlyDo(part, () -> {
            try (Admin admin = kafka.openAdmin();
                    KafkaConsumer<byte[], byte[]> consumer =
                            kafka.consumer(Map.of(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "none"))) {
                TopicDescription description = describe(admin);
                seek(consumer, description);
                surroundings.health().ready(part);
                while (describe(admin).topicId().equals(description.topicId())
                        && describe(admin).partitions().size()
                                == consumer.assignment().size()) {
                    for (Instant until = Instant.now().plus(BETWEEN_CHECKS);
                            Instant.now().isBefore(until);
                            surroundings.stop().pause(Duration.ZERO)) {
                        copy(consumer, description, admin);
                    }
                }
                throw new Outage(topic + " has been replaced or has grown");
            } catch (KafkaException e) {
                throw kafka.explain(e);
            }
        });
    }

    private TopicDescription describe(Admin admin) {
        return surroundings.kafka().ask(admin, unused -> {
            if (!admin.listTopics().names().get().contains(topic)) {
                throw new Outage("there is no topic " + topic);
            }
            return requireNonNull(
                    admin.describeTopics(List.of(topic)).allTopicNames().get().get(topic));
        });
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
                        offsets.getOrDefault(nameOf(description, partition.partition()), new Offset(start))
                                .next()));
    }

    private void copy(KafkaConsumer<byte[], byte[]> consumer, TopicDescription description, Admin admin) {
        List<Frame> frames = new ArrayList<>();
        try {
            ConsumerRecords<byte[], byte[]> messages = consumer.poll(POLL);
            for (TopicPartition partition : messages.partitions()) {
                Origin json = new Origin(partition.toString(), Layout.JSON);
                messages.records(partition).forEach(message -> frames.add(frame(json, message)));
            }
        } catch (OffsetOutOfRangeException e) {
            if (!describe(admin).topicId().equals(description.topicId())) {
                throw new Outage(topic + " has been replaced", e);
            }
            MissingRecords.skipOrThrow(consumer, e.offsetOutOfRangePartitions(), surroundings.skipMissing());
        }
        Map<String, Offset> moved = new HashMap<>();
        consumer.assignment()
                .forEach(partition -> moved.put(
                        nameOf(description, partition.partition()), new Offset(consumer.position(partition))));
        moved.entrySet().removeIf(offset -> offset.getValue().equals(offsets.get(offset.getKey())));
        if (!moved.isEmpty()) {
            funnel.put(new Parcel(frames, moved), surroundings.stop());
            offsets.putAll(moved);
        }
    }

    private Frame frame(Origin json, ConsumerRecord<byte[], byte[]> message) {
        if (message.value() == null) {
            return new Frame(new RawRecord(new Origin(json.name(), Layout.ABSENT), message.offset(), new byte[0]));
        }
        return Frame.ofMessage(
                new RawRecord(json, message.offset(), message.value()),
                surroundings.pipeline().record().maxSize());
    }
}
