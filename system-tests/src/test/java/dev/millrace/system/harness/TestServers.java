package dev.millrace.system.harness;

import dev.millrace.database.postgres.PostgresUrl;
import dev.millrace.embedded.LeaseMode;
import dev.millrace.embedded.ServerLease;
import dev.millrace.runtime.DaemonThreads;
import dev.millrace.runtime.StopSignal;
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
public record TestServers(String kafka, PostgresUrl database) {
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
                new PostgresUrl(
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
        ServerLease broker = ServerLease.onBroker(directory, LeaseMode.OWNER, 0, new StopSignal());
        ServerLease database = ServerLease.onDatabase(directory, LeaseMode.OWNER, 0, new StopSignal());
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            DaemonThreads.sideBySide(List.of(database::close, broker::close));
            FileUtils.deleteQuietly(directory.toFile());
        }));
        return new TestServers(
                broker.address(), new PostgresUrl(database.address(), "postgres", Map.of("user", "postgres")));
    }
}
