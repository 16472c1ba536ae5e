package dev.millrace.producer;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.topic.RawCodec;
import dev.millrace.schemas.topic.RawMessage;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;

/** A transactional Kafka producer. What is sent becomes visible at {@link #commit}, all of it or none. */
final class Transactions implements AutoCloseable {
    private final KafkaProducer<byte[], byte[]> producer;
    private final Topics topics;
    private boolean open;

    Transactions(KafkaCluster kafka, Topics topics, String id) {
        this.producer = kafka.producer(Map.of(ProducerConfig.TRANSACTIONAL_ID_CONFIG, id));
        this.topics = topics;
    }

    Topics topics() {
        return topics;
    }

    /** Fences any earlier producer with this ID, and settles the transaction that it left open. */
    void start() {
        producer.initTransactions();
    }

    @CanIgnoreReturnValue
    Future<RecordMetadata> send(ProducerRecord<byte[], byte[]> record) {
        if (!open) {
            producer.beginTransaction();
            open = true;
        }
        return producer.send(record);
    }

    @CanIgnoreReturnValue
    Future<RecordMetadata> send(int partition, RawMessage message) {
        RawCodec.Encoded encoded = RawCodec.encode(message);
        ProducerRecord<byte[], byte[]> record =
                new ProducerRecord<>(topics.names().raw(), partition, null, encoded.value());
        record.headers().add(RawMessage.HEADER, encoded.header());
        return send(record);
    }

    /** Throws if any send since the last commit has failed. */
    void commit() {
        if (open) {
            producer.commitTransaction();
            open = false;
        }
    }

    /** Commits a message to every partition, and returns its offsets. */
    Map<Integer, Long> broadcast(RawMessage message) {
        List<Future<RecordMetadata>> sent = IntStream.range(0, topics.partitions())
                .mapToObj(partition -> send(partition, message))
                .toList();
        commit();
        Map<Integer, Long> offsets = new HashMap<>();
        try {
            for (Future<RecordMetadata> each : sent) {
                offsets.put(each.get().partition(), each.get().offset());
            }
        } catch (ExecutionException e) {
            throw new KafkaException(e);
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
        return offsets;
    }

    @Override
    public void close() {
        producer.close(Duration.ofSeconds(2));
    }
}
