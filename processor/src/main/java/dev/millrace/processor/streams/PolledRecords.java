package dev.millrace.processor.streams;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;

/**
 * One poll's messages from one partition. Streams spends longer on a message than parsing it takes, so it is given
 * them all as one, with this as the header. It has no messages if the poll only passed transactions' markers.
 */
record PolledRecords(List<ConsumerRecord<byte[], byte[]>> messages, long nextOffset) implements Header {
    private static final String KEY = "poll";
    private static final byte[] EMPTY = {};

    /** Each poll has its first message's offset, which is the one that Streams commits while the poll waits. */
    static ConsumerRecords<byte[], byte[]> wrap(ConsumerRecords<byte[], byte[]> polled, Set<TopicPartition> wanted) {
        Map<TopicPartition, OffsetAndMetadata> nextOffsets = new HashMap<>(polled.nextOffsets());
        nextOffsets.keySet().retainAll(wanted);
        Map<TopicPartition, List<ConsumerRecord<byte[], byte[]>>> polls = new HashMap<>();
        nextOffsets.forEach((partition, next) -> {
            List<ConsumerRecord<byte[], byte[]>> messages = polled.records(partition);
            ConsumerRecord<byte[], byte[]> first = messages.isEmpty() ? null : messages.get(0);
            polls.put(
                    partition,
                    List.of(new ConsumerRecord<>(
                            partition.topic(),
                            partition.partition(),
                            first == null ? next.offset() - 1 : first.offset(),
                            first == null ? System.currentTimeMillis() : arrival(first),
                            TimestampType.LOG_APPEND_TIME,
                            0,
                            0,
                            EMPTY,
                            EMPTY,
                            new RecordHeaders().add(new PolledRecords(messages, next.offset())),
                            first == null ? next.leaderEpoch() : first.leaderEpoch())));
        });
        return new ConsumerRecords<>(polls, nextOffsets);
    }

    static PolledRecords in(Headers headers) {
        return (PolledRecords) requireNonNull(headers.lastHeader(KEY));
    }

    /** When Kafka took a message. Those from before Millrace set up the topic have their sender's time, which may be anything. */
    static long arrival(ConsumerRecord<?, ?> message) {
        return message.timestampType() == TimestampType.LOG_APPEND_TIME
                ? message.timestamp()
                : Math.max(1, Math.min(message.timestamp(), System.currentTimeMillis()));
    }

    @Override
    public String key() {
        return KEY;
    }

    @Override
    public byte[] value() {
        return EMPTY;
    }
}
