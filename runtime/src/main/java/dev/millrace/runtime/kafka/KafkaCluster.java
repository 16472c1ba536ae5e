package dev.millrace.runtime.kafka;

import static java.util.Objects.requireNonNull;

import dev.millrace.runtime.CauseChain;
import dev.millrace.runtime.Outage;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.MillraceException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.ApplicationRecoverableException;
import org.apache.kafka.common.errors.FencedInstanceIdException;
import org.apache.kafka.common.errors.InvalidTxnStateException;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TransactionAbortableException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Makes clients of one Kafka cluster. */
public final class KafkaCluster {
    /** How long a dead instance keeps its partitions. */
    public static final Duration SESSION_TIMEOUT = Duration.ofSeconds(10);

    private static final Duration ADMIN_TIMEOUT = Duration.ofSeconds(5);

    private final Map<String, String> properties;
    private final int maxMessageBytes;

    /** A question for the cluster. */
    @FunctionalInterface
    public interface Request<T> {
        T ask(Admin admin) throws ExecutionException, InterruptedException;
    }

    public KafkaCluster(Map<String, String> properties, ByteSize maxRecordSize) {
        this.properties = Map.copyOf(properties);
        this.maxMessageBytes =
                (int) (8 * Math.max(maxRecordSize.bytes(), ByteSize.megabytes(1).bytes()));
    }

    /** The largest message that the pipeline's topics must take: a full batch, and then one row of the greatest size. */
    public int maxMessageBytes() {
        return maxMessageBytes;
    }

    public String address() {
        return requireNonNull(properties.get(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG));
    }

    /** A client's properties: its tuning, then the user's, then those that must hold. */
    public Map<String, Object> settings(Map<String, ?> tuning, Map<String, ?> fixed) {
        Map<String, Object> all = new HashMap<>();
        all.put(CommonClientConfigs.ENABLE_METRICS_PUSH_CONFIG, false);
        all.put(CommonClientConfigs.METRIC_REPORTER_CLASSES_CONFIG, "");
        all.put(CommonClientConfigs.RETRY_BACKOFF_MS_CONFIG, 20);
        all.put(CommonClientConfigs.RECEIVE_BUFFER_CONFIG, -1);
        all.put(CommonClientConfigs.SEND_BUFFER_CONFIG, -1);
        all.put(ProducerConfig.MAX_REQUEST_SIZE_CONFIG, maxMessageBytes);
        all.put(ProducerConfig.BUFFER_MEMORY_CONFIG, 2L * maxMessageBytes);
        all.put(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, (int) SESSION_TIMEOUT.toMillis());
        all.put(ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG, 2500);
        all.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 1000);
        all.putAll(tuning);
        all.putAll(properties);
        all.putAll(fixed);
        return all;
    }

    public KafkaProducer<byte[], byte[]> producer(Map<String, ?> tuning, Map<String, ?> fixed) {
        Map<String, Object> settings = settings(tuning, fixed);
        settings.put(ProducerConfig.ACKS_CONFIG, "all");
        settings.put(ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG, true);
        return new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
    }

    /** A consumer that sees only committed records, and keeps no offsets in Kafka. */
    public KafkaConsumer<byte[], byte[]> consumer(Map<String, ?> fixed) {
        Map<String, Object> settings = settings(Map.of(ConsumerConfig.FETCH_MAX_BYTES_CONFIG, 8 << 20), Map.of());
        settings.remove(ConsumerConfig.GROUP_ID_CONFIG);
        settings.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
        settings.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false);
        settings.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
        settings.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
        settings.putAll(fixed);
        return new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    /**
     * Asks the cluster something.
     *
     * @throws Outage if it does not answer within a few seconds
     */
    public <T> T admin(Request<T> request) {
        try (Admin admin = openAdmin()) {
            return ask(admin, request);
        }
    }

    /** A client for many calls to {@link #ask}. */
    public Admin openAdmin() {
        int timeout = (int) ADMIN_TIMEOUT.toMillis();
        Map<String, Object> settings = settings(
                Map.of(
                        AdminClientConfig.REQUEST_TIMEOUT_MS_CONFIG, timeout,
                        AdminClientConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, timeout),
                Map.of());
        try {
            return Admin.create(settings);
        } catch (KafkaException e) {
            throw explain(e);
        }
    }

    public <T> T ask(Admin admin, Request<T> request) {
        try {
            return request.ask(admin);
        } catch (ExecutionException | KafkaException e) {
            throw explain(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new Outage("interrupted while waiting for Kafka", e);
        }
    }

    /** An {@link Outage} if the failure may pass by itself, and otherwise a plain failure. */
    public MillraceException explain(Throwable failure) {
        CauseChain causes = CauseChain.of(failure);
        if (causes.has(TimeoutException.class)) {
            return new Outage("cannot reach Kafka at " + address() + ": no broker answered in time", failure);
        }
        if (causes.rootMessage().startsWith("No resolvable bootstrap urls")) {
            return new Outage("cannot reach Kafka at " + address() + ": no such host", failure);
        }
        // Kafka's complaints about this setting quote pieces of it, and any piece may be the password.
        boolean aboutLogin = causes.chain().stream()
                .flatMap(cause -> Stream.of(cause.getStackTrace()).limit(3))
                .anyMatch(frame -> frame.getClassName().endsWith(".JaasConfig"));
        String message = "Kafka at " + address() + ": "
                + (aboutLogin
                        ? "sasl.jaas.config is malformed; see that values are in quotes, and that it ends with ;"
                        : causes.rootMessage());
        boolean passing = causes.has(RetriableException.class)
                || causes.has(ApplicationRecoverableException.class)
                || causes.has(TransactionAbortableException.class)
                || causes.has(InvalidTxnStateException.class);
        boolean replaced = causes.has(ProducerFencedException.class) || causes.has(FencedInstanceIdException.class);
        return passing && !replaced ? new Outage(message, failure) : new MillraceException(message, failure);
    }
}
