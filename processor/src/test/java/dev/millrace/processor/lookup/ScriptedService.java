package dev.millrace.processor.lookup;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.millrace.schemas.field.Json;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import tools.jackson.databind.json.JsonMapper;

/** A real HTTP server on loopback, whose answers a test writes. By default a key's name is the key in capitals. */
final class ScriptedService implements AutoCloseable {
    record Request(String rawPath, Map<String, List<String>> headers, String body, List<String> keys) {}

    record Reply(int status, String body, Map<String, String> headers) {
        static Reply status(int status) {
            return new Reply(status, "", Map.of());
        }

        static Reply json(String body) {
            return new Reply(200, body.replace('\'', '"'), Map.of());
        }
    }

    interface Script {
        Reply answer(Request request) throws Exception;
    }

    static {
        System.setProperty("sun.net.httpserver.nodelay", "true");
    }

    final List<Request> requests = Collections.synchronizedList(new ArrayList<>());
    final AtomicInteger inFlight = new AtomicInteger();
    final AtomicInteger mostInFlight = new AtomicInteger();
    volatile Script script = ScriptedService::normally;

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final HttpServer server;

    ScriptedService() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 256);
        server.setExecutor(threads);
        server.createContext("/", this::handle);
        server.start();
    }

    static Reply normally(Request request) {
        List<Map<String, String>> items = request.keys().stream()
                .map(key -> Map.of("ref", key, "name", key.toUpperCase(Locale.ROOT)))
                .toList();
        return new Reply(200, Json.of(request.body().isEmpty() ? items.get(0) : items), Map.of());
    }

    String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    long callsFor(String key) {
        return List.copyOf(requests).stream()
                .filter(request -> request.keys().contains(key))
                .count();
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
            String path = exchange.getRequestURI().toString();
            List<String> keys = body.isEmpty()
                    ? List.of(URLDecoder.decode(path.substring(path.lastIndexOf('/') + 1), UTF_8))
                    : new JsonMapper()
                            .readTree(body)
                            .path("keys")
                            .valueStream()
                            .map(key -> key.isString() ? key.asString() : key.toString())
                            .toList();
            Request request = new Request(path, exchange.getRequestHeaders(), body, keys);
            requests.add(request);
            Reply reply = answer(request);
            reply.headers().forEach(exchange.getResponseHeaders()::set);
            byte[] bytes = reply.body().getBytes(UTF_8);
            exchange.sendResponseHeaders(reply.status(), bytes.length == 0 ? -1 : bytes.length);
            exchange.getResponseBody().write(bytes);
        }
    }

    private Reply answer(Request request) throws IOException {
        mostInFlight.accumulateAndGet(inFlight.incrementAndGet(), Math::max);
        try {
            return script.answer(request);
        } catch (Exception e) {
            throw new IOException(e);
        } finally {
            inFlight.decrementAndGet();
        }
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}
