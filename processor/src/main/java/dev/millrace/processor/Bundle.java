package dev.millrace.processor;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;

/**
 * One poll's messages from one partition. Streams spends longer on a message than parsing it takes, so it is given
 * them all as one, with this as the header.
 */
record Bundle(List<ConsumerRecord<byte[], byte[]>> messages) implements Header {
    private static final String KEY = "bundle";
    private static final byte[] EMPTY = {};

    /** Each bundle has its first message's offset, which is the one that Streams commits while the bundle waits. */
    static ConsumerRecords<byte[], byte[]> wrap(ConsumerRecords<byte[], byte[]> polled) {
        Map<TopicPartition, List<ConsumerRecord<byte[], byte[]>>> bundles = new HashMap<>();
        for (TopicPartition partition : polled.partitions()) {
            ConsumerRecord<byte[], byte[]> first = polled.records(partition).get(0);
            Headers headers = new RecordHeaders().add(new Bundle(polled.records(partition)));
            bundles.put(
                    partition,
                    List.of(new ConsumerRecord<>(
                            first.topic(),
                            first.partition(),
                            first.offset(),
                            arrival(first),
                            first.timestampType(),
                            0,
                            0,
                            EMPTY,
                            EMPTY,
                            headers,
                            first.leaderEpoch())));
        }
        return new ConsumerRecords<>(bundles, polled.nextOffsets());
    }

    static Bundle in(Headers headers) {
        return (Bundle) requireNonNull(headers.lastHeader(KEY));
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
