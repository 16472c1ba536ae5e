package dev.millrace.ledger;

import static java.util.Objects.requireNonNull;

import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.TopicScan;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.topic.RawCodec;
import dev.millrace.schemas.topic.RawMessage;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;

/**
 * Counts the records in the raw topic that the stored ledger does not cover. Offsets alone cannot tell, since a message
 * may hold many records or none. It remembers what it has read, so asking again costs only what is new.
 */
final class UnreadRecords {
    /** Consecutive messages that each hold the same number of records. */
    private static final class Stretch {
        final long start;
        final long recordsEach;
        long end;

        Stretch(long start, long recordsEach) {
            this.start = start;
            this.recordsEach = recordsEach;
            this.end = start + 1;
        }
    }

    private final KafkaCluster kafka;
    private final Map<Integer, Deque<Stretch>> partitions = new HashMap<>();
    private String topicId = "";

    UnreadRecords(KafkaCluster kafka) {
        this.kafka = kafka;
    }

    long count(StoredProgress stored) {
        Topics topics = stored.topics();
        if (!topicId.equals(topics.rawId())) {
            topicId = topics.rawId();
            partitions.clear();
        }
        Map<TopicPartition, Long> from = new HashMap<>();
        for (TopicPartition partition : topics.partitionsOf(topics.names().raw())) {
            long counted = stored.rawOffset(partition.partition());
            Deque<Stretch> stretches = partitions.computeIfAbsent(partition.partition(), unused -> new ArrayDeque<>());
            stretches.removeIf(stretch -> stretch.end <= counted);
            from.put(partition, stretches.isEmpty() ? counted : stretches.getLast().end);
        }
        TopicScan.read(kafka, from, this::add);
        long records = 0;
        for (Map.Entry<Integer, Deque<Stretch>> partition : partitions.entrySet()) {
            long counted = stored.rawOffset(partition.getKey());
            records += partition.getValue().stream()
                    .mapToLong(stretch ->
                            Math.max(0, stretch.end - Math.max(stretch.start, counted)) * stretch.recordsEach)
                    .sum();
        }
        return records;
    }

    private void add(ConsumerRecord<byte[], byte[]> message) {
        Header header = message.headers().lastHeader(RawMessage.HEADER);
        long records = header == null || header.value() == null ? 1 : RawCodec.received(header.value());
        Deque<Stretch> stretches = requireNonNull(partitions.get(message.partition()));
        Stretch last = stretches.peekLast();
        if (last != null && last.end == message.offset() && last.recordsEach == records) {
            last.end++;
        } else {
            stretches.add(new Stretch(message.offset(), records));
        }
    }
}
