package dev.millrace.producer.publish;

import static java.util.stream.Collectors.toMap;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.millrace.runtime.CauseChain;
import dev.millrace.runtime.Outage;
import dev.millrace.runtime.kafka.ClientMetrics;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.PositionsTopic;
import dev.millrace.runtime.kafka.PublishedOffset;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.topic.RawCodec;
import dev.millrace.schemas.topic.RawMessage;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.kafka.KafkaClientMetrics;
import java.time.Duration;
import java.util.ArrayList;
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
import org.apache.kafka.common.errors.ProducerFencedException;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;

/** A transactional Kafka producer. What is sent becomes visible at {@link #commit}, all of it or none. */
public final class TransactionalProducer implements AutoCloseable {
    private static final Map<String, Object> TUNING = Map.of(
            // A producer that has died holds up the processor until its open transaction has timed out.
            ProducerConfig.TRANSACTION_TIMEOUT_CONFIG,
            15_000,
            ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG,
            15_000,
            ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG,
            10_000,
            ProducerConfig.MAX_BLOCK_MS_CONFIG,
            10_000,
            ProducerConfig.LINGER_MS_CONFIG,
            0);

    private final KafkaProducer<byte[], byte[]> producer;
    private final Topics topics;
    private final List<Future<RecordMetadata>> unconfirmed = new ArrayList<>();
    private boolean open;
    private @Nullable ClientMetrics metrics;

    private TransactionalProducer(KafkaProducer<byte[], byte[]> producer, Topics topics) {
        this.producer = producer;
        this.topics = topics;
    }

    /** Fences any earlier producer with this ID, and settles the transaction that it left open. */
    public static TransactionalProducer open(KafkaCluster kafka, Topics topics, String id) {
        KafkaProducer<byte[], byte[]> producer =
                kafka.producer(TUNING, Map.of(ProducerConfig.TRANSACTIONAL_ID_CONFIG, id));
        try {
            producer.initTransactions();
        } catch (KafkaException e) {
            producer.close(Duration.ZERO);
            throw explain(kafka, e);
        }
        return new TransactionalProducer(producer, topics);
    }

    /** Being fenced passes too: it follows a pause that outlasted a transaction, or a change of turns. */
    public static MillraceException explain(KafkaCluster kafka, KafkaException failure) {
        return CauseChain.of(failure).has(ProducerFencedException.class)
                ? new Outage("Kafka has ended this producer's transaction", failure)
                : kafka.explain(failure);
    }

    void showMetricsIn(MeterRegistry registry) {
        metrics = new ClientMetrics(registry, () -> new KafkaClientMetrics(producer));
    }

    Topics topics() {
        return topics;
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
        unconfirmed.add(send(record));
        return unconfirmed.get(unconfirmed.size() - 1);
    }

    /** Waits for the messages to the raw topic, and returns the last in each partition. */
    @CanIgnoreReturnValue
    Map<Integer, PublishedOffset> flush() {
        Map<Integer, PublishedOffset> last = new HashMap<>();
        try {
            for (Future<RecordMetadata> sent : unconfirmed) {
                RecordMetadata message = sent.get();
                last.put(
                        message.partition(),
                        new PublishedOffset(message.partition(), message.offset(), message.timestamp()));
            }
        } catch (ExecutionException e) {
            throw new KafkaException(e);
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
        unconfirmed.clear();
        return last;
    }

    /** Sets an entry of the positions topic, or with a null removes it. */
    void setPosition(String name, @Nullable Object position) {
        send(PositionsTopic.update(topics.names(), name, position));
    }

    void commit() {
        flush();
        if (open) {
            producer.commitTransaction();
            open = false;
        }
    }

    /** Commits. An {@link Outage} means that the outcome is not known yet, and that this must be called again. */
    boolean tryCommit(KafkaCluster kafka) {
        try {
            commit();
            return true;
        } catch (TimeoutException e) {
            throw kafka.explain(e);
        }
    }

    void abort() {
        if (open) {
            producer.abortTransaction();
            open = false;
        }
    }

    /** Commits a message to every partition, and returns its offsets. */
    @CanIgnoreReturnValue
    public Map<Integer, Long> broadcast(RawMessage message) {
        IntStream.range(0, topics.partitions()).forEach(partition -> send(partition, message));
        Map<Integer, Long> offsets =
                flush().values().stream().collect(toMap(PublishedOffset::partition, PublishedOffset::offset));
        commit();
        return offsets;
    }

    @Override
    public void close() {
        if (metrics != null) {
            metrics.close();
        }
        producer.close(Duration.ZERO);
    }
}
