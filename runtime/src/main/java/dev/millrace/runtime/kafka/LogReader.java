package dev.millrace.runtime.kafka;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;

/** Looks at single places in partitions' logs. It is for one thread at a time, and throws Kafka's own exceptions. */
public final class LogReader implements AutoCloseable {
    private static final Duration TIMEOUT = Duration.ofSeconds(20);
    private static final Duration POLL = Duration.ofMillis(20);

    private final KafkaConsumer<byte[], byte[]> consumer;

    public LogReader(KafkaCluster kafka, IsolationLevel isolation) {
        consumer = kafka.consumer(Map.of(
                ConsumerConfig.ISOLATION_LEVEL_CONFIG,
                isolation.toString(),
                ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG,
                5,
                ConsumerConfig.DEFAULT_API_TIMEOUT_MS_CONFIG,
                (int) TIMEOUT.toMillis()));
    }

    public long start(TopicPartition partition) {
        return requireNonNull(consumer.beginningOffsets(List.of(partition)).get(partition));
    }

    public long end(TopicPartition partition) {
        return requireNonNull(consumer.endOffsets(List.of(partition)).get(partition));
    }

    /** The first offset that has this time in milliseconds or a later one, or else the end. */
    public long firstOffsetAt(TopicPartition partition, long time) {
        return MissingRecords.firstOffsetAt(consumer, partition, time);
    }

    /** The first message that matches, from one offset up to but not including another. */
    public Optional<ConsumerRecord<byte[], byte[]>> findFirst(
            TopicPartition partition, long from, long to, Predicate<ConsumerRecord<byte[], byte[]>> matches) {
        if (from >= to) {
            return Optional.empty();
        }
        consumer.assign(List.of(partition));
        consumer.seek(partition, from);
        Instant deadline = Instant.now().plus(TIMEOUT);
        while (consumer.position(partition) < to) {
            for (ConsumerRecord<byte[], byte[]> message : consumer.poll(POLL)) {
                if (message.offset() < to && matches.test(message)) {
                    return Optional.of(message);
                }
                deadline = Instant.now().plus(TIMEOUT);
            }
            if (Instant.now().isAfter(deadline)) {
                throw new TimeoutException("no records from " + partition);
            }
        }
        return Optional.empty();
    }

    /** The last message that the decoder can read. The log is searched backwards, in stretches that double. */
    public <T> Optional<T> findLast(
            TopicPartition partition, Function<ConsumerRecord<byte[], byte[]>, Optional<T>> decoder) {
        long to = end(partition);
        long start = to == 0 ? 0 : start(partition);
        Deque<T> found = new ArrayDeque<>();
        for (long length = 2; found.isEmpty() && to > start; to -= length, length *= 2) {
            findFirst(partition, Math.max(start, to - length), to, message -> {
                decoder.apply(message).ifPresent(value -> {
                    found.clear();
                    found.add(value);
                });
                return false;
            });
        }
        return Optional.ofNullable(found.peek());
    }

    @Override
    public void close() {
        consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
}
