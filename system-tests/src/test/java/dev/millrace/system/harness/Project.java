package dev.millrace.system.harness;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.millrace.embedded.LeaseMode;
import dev.millrace.embedded.ServerLease;
import dev.millrace.ledger.Ledger;
import dev.millrace.runtime.StopSignal;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.pipeline.Pipeline;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;

/** A user's directory with a pipeline file in it, and the servers that the file names. */
public final class Project implements AutoCloseable {
    public final Path directory;
    public final String name =
            "p" + Long.toHexString(ThreadLocalRandom.current().nextLong());
    public final Map<String, String> environment = new HashMap<>();
    public Database database;
    public String kafka;

    private final Deque<AutoCloseable> started = new ArrayDeque<>();

    private Project(Path directory) {
        this.directory = directory;
    }

    /** A project with a database of its own on the shared servers. */
    public static Project shared(Path directory) {
        return on(TestServers.shared(), directory);
    }

    public static Project on(TestServers servers, Path directory) {
        Project project = new Project(directory);
        project.kafka = servers.kafka();
        project.database = new Database(servers.database()).create(project.name);
        return project;
    }

    /** A project that leaves the servers to Millrace. */
    public static Project embedded(Path directory) {
        return new Project(directory);
    }

    /** A file of the real data beside the checkout. Without it the test is skipped. */
    public static Path realData(String name) {
        Path file = Child.CHECKOUT.resolveSibling("shared/data").resolve(name);
        assumeTrue(Files.exists(file), "the real data is not beside the checkout");
        return file;
    }

    /** Writes pipeline.yaml, and adds its name and its servers. */
    public void define(String yaml) {
        String servers = kafka == null
                ? ""
                : "kafka: {bootstrap.servers: '%s'}\ndatabase: {url: '%s'}\n".formatted(kafka, database.address());
        write("pipeline.yaml", yaml + "\nname: " + name + "\n" + servers);
    }

    public Pipeline pipeline() {
        return Pipeline.read(directory.resolve("pipeline.yaml"), environment);
    }

    public Path dataDir() {
        return directory.resolve(".millrace").resolve(name);
    }

    public Path write(String file, String text, OpenOption... options) {
        try {
            return Files.writeString(directory.resolve(file), text, options);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Adds lines to a file. Single quotes stand for double ones. */
    public void append(String file, String... lines) {
        append(file, Stream.of(lines));
    }

    public void append(String file, Stream<String> lines) {
        write(
                file,
                lines.map(line -> line.replace('\'', '"') + "\n").collect(joining()),
                StandardOpenOption.CREATE,
                StandardOpenOption.APPEND);
    }

    /** Starts the command, as a user would. */
    public Child millrace(String... arguments) {
        return start(Stream.concat(Stream.of(Child.CHECKOUT.resolve("millrace").toString()), Stream.of(arguments))
                .toArray(String[]::new));
    }

    /** Starts a subcommand on pipeline.yaml. */
    public Child command(String command, String... options) {
        return millrace(Stream.concat(Stream.of(command, "pipeline.yaml"), Stream.of(options))
                .toArray(String[]::new));
    }

    public Child start(String... command) {
        return closing(new Child(directory, environment, List.of(command)));
    }

    /** Starts nothing yet. Services in this JVM start many times sooner than processes do. */
    public Services services() {
        return closing(new Services(pipeline(), dataDir()));
    }

    /** What {@code run} does with finite sources, but in this JVM. */
    public Ledger drain() {
        try (Services services = services()) {
            return (pipeline().isFinite() ? services.produce() : services)
                    .startProcessor()
                    .startSink()
                    .awaitSettled();
        }
    }

    public KafkaCluster cluster() {
        return new KafkaCluster(Map.of("bootstrap.servers", kafka), ByteSize.megabytes(1));
    }

    public static int freePort() {
        for (int port = ThreadLocalRandom.current().nextInt(10_000, 19_000); ; port++) {
            try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
                return socket.getLocalPort();
            } catch (IOException taken) {
                assertThat(port).isLessThan(20_000);
            }
        }
    }

    /** Has something closed when the test ends. */
    public <T extends AutoCloseable> T closing(T resource) {
        started.push(resource);
        return resource;
    }

    @Override
    public void close() throws Exception {
        while (!started.isEmpty()) {
            started.pop().close();
        }
        if (kafka == null && Files.exists(dataDir().resolve("postgres/data/postmaster.pid"))) {
            ServerLease.onDatabase(dataDir(), LeaseMode.OWNER, 0, new StopSignal())
                    .close();
        }
    }
}
