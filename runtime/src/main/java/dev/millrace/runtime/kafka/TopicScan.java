package dev.millrace.runtime.kafka;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;

/** Reads the committed records of some partitions, up to where they end now. */
public final class TopicScan {
    private static final Duration STALL_LIMIT = Duration.ofSeconds(30);

    private TopicScan() {}

    /** Reads each partition from the given offset, or from its start if that offset is gone. */
    public static void read(
            KafkaCluster kafka, Map<TopicPartition, Long> from, Consumer<ConsumerRecord<byte[], byte[]>> reader) {
        try (KafkaConsumer<byte[], byte[]> consumer =
                kafka.consumer(Map.of(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 10))) {
            consumer.assign(from.keySet());
            from.forEach(consumer::seek);
            Map<TopicPartition, Long> ends = new HashMap<>(consumer.endOffsets(from.keySet(), STALL_LIMIT));
            Instant progress = Instant.now();
            while (true) {
                ends.entrySet().removeIf(end -> consumer.position(end.getKey()) >= end.getValue());
                if (ends.isEmpty()) {
                    return;
                }
                for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(20))) {
                    reader.accept(record);
                    progress = Instant.now();
                }
                if (Instant.now().isAfter(progress.plus(STALL_LIMIT))) {
                    throw new TimeoutException("no records from " + ends.keySet());
                }
            }
        } catch (KafkaException e) {
            throw kafka.explain(e);
        }
    }
}
