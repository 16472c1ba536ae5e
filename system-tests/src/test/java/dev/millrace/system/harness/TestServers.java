package dev.millrace.system.harness;

import dev.millrace.embedded.Lease;
import dev.millrace.embedded.Tenancy;
import dev.millrace.runtime.StopSignal;
import dev.millrace.runtime.Threads;
import dev.millrace.schemas.pipeline.DatabaseUrl;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.kafka.KafkaContainer;
import org.testcontainers.postgresql.PostgreSQLContainer;

/** The broker and the database that the suite shares: containers where there is Docker, and embedded ones otherwise. */
public record TestServers(String kafka, DatabaseUrl database) {
    private static TestServers shared;
    private static TestServers embedded;

    public static synchronized TestServers shared() {
        if (shared == null) {
            shared = hasDocker() ? containers() : embedded();
        }
        return shared;
    }

    private static boolean hasDocker() {
        boolean configured = System.getenv("DOCKER_HOST") != null
                || Stream.of("/var/run/docker.sock", System.getProperty("user.home") + "/.docker/run/docker.sock")
                        .map(Path::of)
                        .anyMatch(Files::exists);
        return configured && DockerClientFactory.instance().isDockerAvailable();
    }

    private static TestServers containers() {
        KafkaContainer kafka =
                new KafkaContainer("apache/kafka:4.2.0").withEnv("KAFKA_AUTO_CREATE_TOPICS_ENABLE", "false");
        PostgreSQLContainer postgres =
                new PostgreSQLContainer("postgres:17.5").withCommand("postgres", "-c", "max_connections=200");
        kafka.start();
        postgres.start();
        return new TestServers(
                kafka.getBootstrapServers().replace("PLAINTEXT://", ""),
                new DatabaseUrl(
                        postgres.getHost() + ":" + postgres.getFirstMappedPort(),
                        postgres.getDatabaseName(),
                        Map.of("user", postgres.getUsername(), "password", postgres.getPassword())));
    }

    /** The benchmark always takes these, since the containers run with fsync off. */
    public static synchronized TestServers embedded() {
        if (embedded == null) {
            embedded = startEmbedded();
        }
        return embedded;
    }

    private static TestServers startEmbedded() {
        Path directory = Path.of(System.getProperty("java.io.tmpdir"), "millrace-tests-" + UUID.randomUUID());
        Lease broker = Lease.onBroker(directory, Tenancy.OWNER, 0, new StopSignal());
        Lease database = Lease.onDatabase(directory, Tenancy.OWNER, 0, new StopSignal());
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            Threads.sideBySide(List.of(database::close, broker::close));
            FileUtils.deleteQuietly(directory.toFile());
        }));
        return new TestServers(
                broker.address(), new DatabaseUrl(database.address(), "postgres", Map.of("user", "postgres")));
    }
}
