package dev.millrace.producer.poll;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.millrace.producer.publish.MemoryOutput;
import dev.millrace.runtime.Backoff;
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
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A web server with a list at {@code /list}, and sources that poll it one after another from the same positions. */
abstract class PollFixture {
    /** The body has single quotes for double ones. */
    record Reply(int status, String body, Map<String, String> headers) {
        static Reply failure(int status) {
            return new Reply(status, "", Map.of());
        }
    }

    /** By the request's query, which is empty if it has none. */
    final Map<String, Reply> replies = new ConcurrentHashMap<>();

    final List<String> queries = new CopyOnWriteArrayList<>();
    final List<String> warnings = new CopyOnWriteArrayList<>();
    final MemoryOutput output = new MemoryOutput();
    volatile Reply otherwise = Reply.failure(404);

    @TempDir
    Path directory;

    private final Health health = new Health();
    private HttpServer server;
    private PollSource source;

    @BeforeEach
    void startServer() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", this::answer);
        server.start();
    }

    @AfterEach
    void stopServer() {
        server.stop(0);
    }

    private void answer(HttpExchange exchange) throws IOException {
        String query = exchange.getRequestURI().toString().replaceFirst("^/list\\??", "");
        queries.add(query);
        Reply reply = replies.getOrDefault(query, otherwise);
        reply.headers().forEach(exchange.getResponseHeaders()::set);
        exchange.getResponseHeaders().set("Connection", "close");
        String etag = exchange.getRequestHeaders().getFirst("If-None-Match");
        boolean unmodified = etag != null && etag.equals(reply.headers().get("ETag"));
        byte[] body = unmodified ? new byte[0] : reply.body().replace('\'', '"').getBytes(UTF_8);
        try (exchange) {
            exchange.sendResponseHeaders(unmodified ? 304 : reply.status(), body.length == 0 ? -1 : body.length);
            exchange.getResponseBody().write(body);
        }
    }

    void serve(String query, String body) {
        replies.put(query, new Reply(200, body, Map.of()));
    }

    /** An envelope with a record for each number, and after them these other members. */
    static String page(String members, int... numbers) {
        return IntStream.of(numbers)
                .mapToObj(n -> "{'n':" + n + "}")
                .collect(joining(",", "{'data':[", "]" + (members.isEmpty() ? "" : "," + members) + "}"));
    }

    Pipeline pipeline(String settings, String fields, String sinks) throws IOException {
        String yaml = """
                name: p
                sources: [{poll: 'http://127.0.0.1:%d/list', every: 1s, items: data, %s}]
                record: {fields: {%s}}
                sinks: [%s]
                """.formatted(server.getAddress().getPort(), settings, fields, sinks);
        return Pipeline.read(Files.writeString(directory.resolve("p.yaml"), yaml), Map.of());
    }

    /** Starts a source, in place of any before it, and runs its first round. */
    void start(String settings) throws IOException {
        start(settings, "n: long");
    }

    void start(String settings, String fields) throws IOException {
        Pipeline pipeline = pipeline(settings, fields, "{table: t}");
        source = new PollSource(
                pipeline,
                (PollSpec) pipeline.sources().get(0),
                directory,
                health,
                new Warnings(warnings::add),
                new StopSignal(),
                output,
                new Backoff(Duration.ZERO, Duration.ZERO));
        round();
    }

    /** Afterwards {@link #queries} has this round's alone. */
    void round() {
        queries.clear();
        source.round(directory);
    }

    /** Each published record's {@code n}. */
    List<Integer> published() {
        return output.records().stream()
                .map(record -> Integer.valueOf(record.replaceFirst(".*\"n\":(\\d+).*", "$1")))
                .toList();
    }

    String trouble() {
        return String.join("\n", health.notReady().values());
    }
}
