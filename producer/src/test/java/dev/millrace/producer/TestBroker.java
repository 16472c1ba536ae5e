package dev.millrace.producer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.millrace.embedded.LeaseMode;
import dev.millrace.embedded.ServerLease;
import dev.millrace.runtime.StopSignal;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.ByteSize;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.commons.io.FileUtils;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** The embedded broker that all of a JVM's tests share. It starts when it is first used. */
public final class TestBroker {
    public static final KafkaCluster CLUSTER = start();

    private TestBroker() {}

    private static KafkaCluster start() {
        Path directory = Path.of(System.getProperty("java.io.tmpdir"), "millrace-tests-" + UUID.randomUUID());
        ServerLease broker = ServerLease.onBroker(directory, LeaseMode.OWNER, 0, new StopSignal());
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            broker.close();
            FileUtils.deleteQuietly(directory.toFile());
        }));
        return new KafkaCluster(Map.of("bootstrap.servers", broker.address()), ByteSize.megabytes(1));
    }

    /** Creates a topic with one partition. */
    public static void createTopic(String topic) {
        CLUSTER.admin(admin -> admin.createTopics(List.of(new NewTopic(topic, 1, (short) 1)))
                .all()
                .get());
        await().atMost(ProducerFixture.PATIENCE).pollDelay(Duration.ZERO).until(() -> exists(topic));
    }

    public static void deleteTopic(String topic) {
        CLUSTER.admin(admin -> admin.deleteTopics(List.of(topic)).all().get());
        await().atMost(ProducerFixture.PATIENCE).pollDelay(Duration.ZERO).until(() -> !exists(topic));
    }

    static boolean exists(String topic) {
        return CLUSTER.admin(admin -> Topics.idOf(admin, topic)).isPresent();
    }

    /** Sends a message for each value, as any client would. */
    public static void send(String topic, List<String> values) {
        try (KafkaProducer<byte[], byte[]> client = CLUSTER.producer(Map.of(), Map.of())) {
            assertThat(values.stream()
                            .map(value -> client.send(new ProducerRecord<>(topic, value.getBytes(UTF_8))))
                            .toList())
                    .allSatisfy(sent -> assertThat(sent).succeedsWithin(ProducerFixture.PATIENCE));
        }
    }
}
