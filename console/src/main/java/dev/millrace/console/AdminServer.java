package dev.millrace.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.millrace.database.LedgerReader;
import dev.millrace.ledger.StatusReader;
import dev.millrace.runtime.DaemonThreads;
import dev.millrace.runtime.Outage;
import dev.millrace.runtime.Telemetry;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.pipeline.ListenAddress;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.topic.TopicNames;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;

/** Serves {@code --admin}: health and metrics to anyone who can reach it, and the console as {@link ConsoleAccess} allows. */
public final class AdminServer implements AutoCloseable {
    private static final String TEXT = "text/plain; charset=utf-8";
    private static final Map<String, String> HEADERS = Map.of(
            "Content-Security-Policy",
                    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; frame-ancestors 'none'",
            "X-Content-Type-Options", "nosniff",
            "Cache-Control", "no-store");
    private static final int THREADS = 8;

    static {
        // Without these, a few clients that connect and say nothing would take every thread for good.
        System.setProperty("sun.net.httpserver.maxReqTime", "10");
        System.setProperty("sun.net.httpserver.maxRspTime", "30");
        System.setProperty("jdk.httpserver.maxConnections", "256");
    }

    private record Reply(int status, String type, String body) {}

    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final Telemetry telemetry = new Telemetry(registry);
    private final ExecutorService threads = Executors.newFixedThreadPool(THREADS, new DaemonThreads("admin"));
    private final StatusPoller poller;
    private final MetricsPage exposition;
    private final ConsoleState console;
    private final ConsoleAccess access;
    private final HttpServer server;

    /** The suppliers are used only when a request needs them, and may throw an {@link Outage}. */
    public AdminServer(
            ListenAddress address,
            String token,
            Pipeline pipeline,
            Supplier<KafkaCluster> kafka,
            Supplier<LedgerReader> ledgerReader) {
        telemetry.health().starting("servers");
        poller = new StatusPoller(() -> new StatusReader(kafka.get(), new TopicNames(pipeline.name())), ledgerReader);
        exposition = new MetricsPage(registry, telemetry.health(), poller);
        console = new ConsoleState(pipeline, telemetry, poller);
        try {
            server = HttpServer.create(new InetSocketAddress(address.host(), address.port()), 0);
        } catch (IOException e) {
            throw MillraceException.cannot("listen on " + address, e);
        }
        access = new ConsoleAccess(address.withPort(server.getAddress().getPort()), token);
        server.setExecutor(threads);
        server.createContext("/", this::handle);
        server.start();
    }

    /** What it shows. The part {@code servers} is not ready until the caller says so. */
    public Telemetry telemetry() {
        return telemetry;
    }

    public String url() {
        return "http://" + access.address() + "/";
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            boolean head = exchange.getRequestMethod().equals("HEAD");
            Reply reply = head || exchange.getRequestMethod().equals("GET")
                    ? get(exchange)
                    : new Reply(405, TEXT, "everything here is read-only\n");
            byte[] body = head ? new byte[0] : reply.body().getBytes(UTF_8);
            HEADERS.forEach(exchange.getResponseHeaders()::set);
            exchange.getResponseHeaders().set("Content-Type", reply.type());
            exchange.sendResponseHeaders(reply.status(), head ? -1 : body.length);
            exchange.getResponseBody().write(body);
        }
    }

    private Reply get(HttpExchange exchange) {
        return switch (String.valueOf(exchange.getRequestURI().getPath())) {
            case "/healthz" -> new Reply(200, TEXT, "ok\n");
            case "/readyz" -> readiness();
            case "/metrics" -> new Reply(200, "text/plain; version=0.0.4; charset=utf-8", exposition.text());
            case "/" -> guarded(exchange, "text/html", () -> resource("console.html"));
            case "/console.css" -> guarded(exchange, "text/css", () -> resource("console.css"));
            case "/console.js" -> guarded(exchange, "text/javascript", () -> resource("console.js"));
            case "/console.json" -> guarded(exchange, "application/json", console::json);
            default -> new Reply(404, TEXT, "not found\n");
        };
    }

    private Reply readiness() {
        String troubles = telemetry.health().notReady().entrySet().stream()
                .map(part -> part.getKey() + ": " + part.getValue() + "\n")
                .collect(joining());
        return troubles.isEmpty() ? new Reply(200, TEXT, "ready\n") : new Reply(503, TEXT, troubles);
    }

    private Reply guarded(HttpExchange exchange, String type, Supplier<String> body) {
        int status = access.statusFor(
                exchange.getRequestHeaders().getFirst("Host"),
                exchange.getRequestHeaders().getFirst("Authorization"));
        if (status == 401) {
            exchange.getResponseHeaders().set("WWW-Authenticate", "Basic realm=\"Millrace\"");
            return new Reply(401, TEXT, "give the token as the password, with any user name, or as a bearer token\n");
        }
        return status == 200
                ? new Reply(200, type + "; charset=utf-8", body.get())
                : new Reply(status, TEXT, "beyond loopback the console needs a token: set MILLRACE_ADMIN_TOKEN\n");
    }

    private static String resource(String name) {
        try (InputStream in = requireNonNull(AdminServer.class.getResourceAsStream(name))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
        poller.close();
    }
}
