package dev.millrace.system.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** The web service of the stored pipelines. It answers lookups at /sites/NAME, and serves the pages that they poll. */
final class SiteService implements AutoCloseable {
    /** A poll's position belongs to its URL, so the port is fixed. No other test or outgoing connection is given it. */
    static final int PORT = 24_817;

    private final Map<String, CompletableFuture<Integer>> statuses = new ConcurrentHashMap<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final Path directory;
    private final HttpServer server;

    SiteService(Path directory) {
        this.directory = directory;
        server = await().alias("port " + PORT + " is free")
                .pollInSameThread()
                .atMost(Duration.ofMinutes(5))
                .ignoreException(BindException.class)
                .until(() -> HttpServer.create(new InetSocketAddress("127.0.0.1", PORT), 0), Objects::nonNull);
        answer("refused", 400);
        server.setExecutor(threads);
        server.createContext("/sites/", this::lookUp);
        server.createContext("/pages/", this::page);
        server.start();
    }

    /** Leaves the calls for a site waiting until it is given a status. */
    void stall(String site) {
        statuses.put(site, new CompletableFuture<>());
    }

    void answer(String site, int status) {
        CompletableFuture<Integer> waiting = statuses.put(site, CompletableFuture.completedFuture(status));
        if (waiting != null) {
            waiting.complete(status);
        }
    }

    private void lookUp(HttpExchange exchange) throws IOException {
        String site = lastStep(exchange);
        int status = statuses.getOrDefault(site, CompletableFuture.completedFuture(200))
                .join();
        reply(exchange, status, status == 200 ? "{\"region\":\"around " + site + "\"}" : "{}");
    }

    private void page(HttpExchange exchange) throws IOException {
        reply(exchange, 200, Files.readString(directory.resolve("pages").resolve(lastStep(exchange))));
    }

    private static String lastStep(HttpExchange exchange) {
        return exchange.getRequestURI().getPath().replaceFirst(".*/", "");
    }

    private static void reply(HttpExchange exchange, int status, String json) throws IOException {
        try (exchange) {
            byte[] body = json.getBytes(UTF_8);
            exchange.getResponseHeaders().set("Content-Type", "application/json");
            exchange.sendResponseHeaders(status, body.length);
            exchange.getResponseBody().write(body);
        }
    }

    @Override
    public void close() {
        statuses.values().forEach(waiting -> waiting.complete(503));
        server.stop(0);
        threads.shutdownNow();
    }
}
