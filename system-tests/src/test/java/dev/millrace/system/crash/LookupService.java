package dev.millrace.system.crash;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.millrace.runtime.DaemonThreads;
import dev.millrace.schemas.field.Json;
import dev.millrace.system.harness.Project;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A batched lookup that can be restarted, with one key that always fails; and a second that hangs until it is let go. */
final class LookupService implements AutoCloseable {
    static final String BAD = "bad";

    final int port = Project.freePort();
    final CountDownLatch unstuck = new CountDownLatch(1);

    /** The most calls that any one processor had in flight here. */
    final AtomicInteger mostInFlight = new AtomicInteger();

    private HttpServer server;
    private ExecutorService threads;

    void start() throws IOException {
        Map<String, AtomicInteger> inFlight = new ConcurrentHashMap<>();
        threads = Executors.newCachedThreadPool(new DaemonThreads("lookup-service"));
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 128);
        server.setExecutor(threads);
        server.createContext(
                "/names",
                exchange -> answer(
                        exchange,
                        inFlight.computeIfAbsent(
                                exchange.getRequestHeaders().getFirst("X-Process"), process -> new AtomicInteger())));
        server.createContext("/notes", this::answerNote);
        server.start();
    }

    private void answer(HttpExchange exchange, AtomicInteger inFlight) throws IOException {
        List<String> keys = new JsonMapper()
                .readTree(exchange.getRequestBody().readAllBytes())
                .get("keys")
                .valueStream()
                .map(JsonNode::asString)
                .toList();
        mostInFlight.accumulateAndGet(inFlight.incrementAndGet(), Math::max);
        LockSupport.parkNanos(MILLISECONDS.toNanos(60));
        inFlight.decrementAndGet();
        reply(
                exchange,
                keys.contains(BAD) ? 500 : 200,
                Json.of(keys.stream()
                        .map(key -> Map.of("ref", key, "name", "name of " + key))
                        .toList()));
    }

    private void answerNote(HttpExchange exchange) throws IOException {
        try {
            unstuck.await();
            reply(exchange, 200, "{\"note\":\"at last\"}");
        } catch (InterruptedException restarted) {
            exchange.close();
        }
    }

    private static void reply(HttpExchange exchange, int status, String body) throws IOException {
        try (exchange) {
            exchange.sendResponseHeaders(status, 0);
            exchange.getResponseBody().write(body.getBytes(UTF_8));
        }
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}
