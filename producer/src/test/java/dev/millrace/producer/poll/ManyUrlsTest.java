package dev.millrace.producer.poll;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.millrace.producer.publish.MemoryOutput;
import dev.millrace.runtime.Backoff;
import dev.millrace.runtime.DaemonThreads;
import dev.millrace.runtime.Health;
import dev.millrace.runtime.StopSignal;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.Pipeline;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One source that polls several URLs. */
class ManyUrlsTest {
    private final Map<String, String> pages = new ConcurrentHashMap<>();
    private final List<String> requests = new CopyOnWriteArrayList<>();
    private final AtomicInteger inFlight = new AtomicInteger();
    private final AtomicInteger mostInFlight = new AtomicInteger();
    private final ExecutorService threads = Executors.newCachedThreadPool(new DaemonThreads("server"));
    private final MemoryOutput output = new MemoryOutput();
    private final Health health = new Health();

    /** No request is answered until this many have come. */
    private volatile CountDownLatch together = new CountDownLatch(0);

    private HttpServer server;
    private String base;

    @TempDir
    Path directory;

    @BeforeEach
    void startServer() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.setExecutor(threads);
        server.createContext("/", this::answer);
        server.start();
        base = "http://127.0.0.1:" + server.getAddress().getPort();
    }

    @AfterEach
    void stopServer() {
        server.stop(0);
        threads.shutdownNow();
    }

    private void answer(HttpExchange exchange) throws IOException {
        mostInFlight.accumulateAndGet(inFlight.incrementAndGet(), Math::max);
        together.countDown();
        try {
            assertThat(together.await(1, MINUTES)).isTrue();
        } catch (InterruptedException e) {
            throw new IOException(e);
        }
        String path = exchange.getRequestURI().toString();
        String page = pages.get(path);
        String etag = "\"" + Objects.hashCode(page) + "\"";
        int status =
                page == null ? 500 : etag.equals(exchange.getRequestHeaders().getFirst("If-None-Match")) ? 304 : 200;
        if (path.startsWith("/tagged")) {
            exchange.getResponseHeaders().set("ETag", etag);
        }
        if (pages.containsKey(path + "?page=2")) {
            exchange.getResponseHeaders().set("Link", "<?page=9>; rel=\"last\", <?page=2>; rel=\"next\"");
        }
        exchange.getResponseHeaders().set("Connection", "close");
        requests.add(path + " " + status);
        inFlight.decrementAndGet();
        try (exchange) {
            exchange.sendResponseHeaders(status, status == 200 ? 0 : -1);
            exchange.getResponseBody()
                    .write(status == 200 ? page.replace('\'', '"').getBytes(UTF_8) : new byte[0]);
        }
    }

    private PollSource start(String source) throws IOException {
        Pipeline pipeline = Pipeline.read(
                Files.writeString(directory.resolve("p.yaml"), """
                name: p
                sources: [{every: 1s, %s}]
                record: {fields: {n: long}}
                sinks: [{table: t}]
                """.formatted(source.replace("BASE", base))), Map.of());
        return new PollSource(
                pipeline,
                pipeline.sources(PollSpec.class).get(0),
                directory,
                health,
                Warnings.discarding(),
                new StopSignal(),
                output,
                new Backoff(Duration.ZERO, Duration.ZERO));
    }

    private List<Integer> published() {
        return output.records().stream()
                .map(record -> Integer.valueOf(record.replaceAll("[^-\\d]", "")))
                .sorted()
                .toList();
    }

    @Test
    void brokenUrlHoldsUpNoOtherAndOnlyChangedPagesArePublishedEvenAfterARestart() throws IOException {
        pages.putAll(Map.of("/tagged", "[{'n':1}]", "/tagged?page=2", "[{'n':2}]", "/plain", "[{'n':3}]"));
        String source = "poll: ['BASE/tagged', 'BASE/plain', 'BASE/broken?key=secret']";
        PollSource first = start(source);
        first.round(directory);
        first.round(directory);
        assertThat(requests).contains("/tagged 304", "/tagged?page=2 304");
        assertThat(health.notReady())
                .containsExactly(entry("poll " + base + "/broken #3", "the server answered HTTP 500"));

        pages.putAll(Map.of("/tagged?page=2", "[{'n':4}]", "/broken?key=secret", "[]"));
        start(source).round(directory);
        assertThat(published()).containsExactly(1, 2, 3, 4);
        assertThat(health.notReady()).isEmpty();
    }

    @Test
    void urlsShareABoundAndALargeReplyNamesItsNextPage() throws IOException {
        IntStream.rangeClosed(2, 20)
                .forEach(city -> pages.put("/c/" + city, "{'data':{'reports':[{'n':-" + city + "}]},'next':null}"));
        pages.put(
                "/c/1",
                IntStream.range(0, 100_000)
                        .mapToObj(n -> "{'n':" + n + "}")
                        .collect(joining(",", "{'data':{'reports':[", "]},'next':'/more'}")));
        pages.put("/more", "{'data':{'reports':[{'n':-1}]}}");
        together = new CountDownLatch(3);
        start("poll: 'BASE/c/{city}', concurrency: 3, items: data.reports, next: next, each: {city: "
                        + IntStream.rangeClosed(1, 20).boxed().toList() + "}")
                .round(directory);
        assertThat(published()).isEqualTo(IntStream.range(-20, 100_000).boxed().toList());
        assertThat(mostInFlight).hasValue(3);
    }
}
