package dev.millrace.processor.streams;

import dev.millrace.processor.flow.MemoryBudget;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.KafkaClientSupplier;

/** The Kafka clients of one run of Streams. */
final class StreamsClients implements KafkaClientSupplier {
    private final MemoryBudget budget;

    /** Weak, since Streams replaces a producer whenever one is fenced. */
    private final Set<Producer<?, ?>> producers = Collections.newSetFromMap(new WeakHashMap<>());

    StreamsClients(MemoryBudget budget) {
        this.budget = budget;
    }

    /** Frees threads that wait on a commit that cannot succeed. To Kafka it looks like a crash, so nothing is lost. */
    synchronized void abandonTransactions() {
        producers.forEach(producer -> producer.close(Duration.ZERO));
    }

    @Override
    public synchronized Producer<byte[], byte[]> getProducer(Map<String, Object> config) {
        Producer<byte[], byte[]> producer =
                new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
        producers.add(producer);
        return producer;
    }

    @Override
    public Admin getAdmin(Map<String, Object> config) {
        return Admin.create(config);
    }

    @Override
    public Consumer<byte[], byte[]> getConsumer(Map<String, Object> config) {
        return new RawConsumer(config, budget);
    }

    @Override
    public Consumer<byte[], byte[]> getRestoreConsumer(Map<String, Object> config) {
        return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    @Override
    public Consumer<byte[], byte[]> getGlobalConsumer(Map<String, Object> config) {
        return getRestoreConsumer(config);
    }
}
