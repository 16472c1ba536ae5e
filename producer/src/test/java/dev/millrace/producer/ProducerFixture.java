package dev.millrace.producer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.formats.Frame;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.topic.TopicNames;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** A pipeline of its own for each test, producers that run it against {@link TestBroker}, and what they published. */
public abstract class ProducerFixture {
    /** Only a test that fails waits this long. */
    public static final Duration PATIENCE = Duration.ofMinutes(1);

    /** Counted up, since tests run side by side and a port is chosen some time before it is bound. */
    private static final AtomicInteger NEXT_PORT =
            new AtomicInteger(ThreadLocalRandom.current().nextInt(10_000, 19_000));

    protected final String name =
            "p" + Long.toHexString(ThreadLocalRandom.current().nextLong());

    @TempDir
    protected Path directory;

    /** The pipeline's {@code record.max_size}. */
    String maxSize = "1MB";

    /** Kafka's {@code max.request.size} in bytes. A message above it fails its transaction, and the producer. */
    int maxRequestSize = 8 << 20;

    private final Deque<AutoCloseable> resources = new ArrayDeque<>();
    private final RawTopicReader raw = closing(new RawTopicReader(new TopicNames(name).raw()));

    /** Starts a producer with this one source, written as in YAML's braces. */
    protected final RunningProducer start(String source) throws IOException {
        Path file = Files.writeString(directory.resolve("pipeline.yaml"), """
                name: %s
                partitions: 1
                kafka: {bootstrap.servers: '%s', max.request.size: %d}
                sources: [{%s}]
                record: {max_size: %s, fields: {n: long}}
                sinks: [{table: t}]
                """.formatted(
                        name, TestBroker.CLUSTER.address(), maxRequestSize, source, maxSize));
        return closing(new RunningProducer(Pipeline.read(file, Map.of()), directory.resolve("data")));
    }

    /** The records in the raw topic, as a reader of committed messages sees them. */
    protected final List<Frame> frames() {
        return raw.read();
    }

    /** The text of each of the {@link #frames}. */
    protected final List<String> published() {
        return frames().stream().map(ProducerFixture::text).toList();
    }

    /** Waits for the last of these records, and sees that the raw topic has them all and no others. */
    protected final void awaitPublished(RunningProducer producer, List<String> expected) {
        producer.awaitThat(() -> published().contains(expected.get(expected.size() - 1)));
        List<String> published = published();
        assertThat(published.size()).as("the number of records").isEqualTo(expected.size());
        assertThat(published).isEqualTo(expected);
    }

    protected static String text(Frame frame) {
        return new String(frame.record().bytes(), UTF_8);
    }

    /** The JSON records whose {@code n} is in this range. */
    protected static List<String> records(int first, int last) {
        return IntStream.rangeClosed(first, last)
                .mapToObj(n -> "{\"n\":" + n + "}")
                .toList();
    }

    /** A JSON record of a little more than this many bytes. */
    protected static String padded(int n, int bytes) {
        return "{\"n\":" + n + ",\"pad\":\"" + "x".repeat(bytes) + "\"}";
    }

    protected static String lines(List<String> records) {
        return String.join("\n", records) + "\n";
    }

    protected static int freePort() {
        while (true) {
            int port = NEXT_PORT.getAndIncrement();
            try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
                return socket.getLocalPort();
            } catch (IOException taken) {
                assertThat(port).isLessThan(20_000);
            }
        }
    }

    /** Has something closed when the test ends. */
    protected final <T extends AutoCloseable> T closing(T resource) {
        resources.push(resource);
        return resource;
    }

    @AfterEach
    final void closeResources() throws Exception {
        while (!resources.isEmpty()) {
            resources.pop().close();
        }
    }
}
