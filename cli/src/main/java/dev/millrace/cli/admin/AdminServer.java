package dev.millrace.cli.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.pipeline.ListenAddress;
import java.io.IOException;
import java.net.InetSocketAddress;

/** Serves {@code --admin}. */
public final class AdminServer implements AutoCloseable {
    private static final String TEXT = "text/plain; charset=utf-8";

    private record Reply(int status, String type, String body) {}

    private final HttpServer server;
    private final Vitals vitals;

    public AdminServer(ListenAddress address, Vitals vitals) {
        this.vitals = vitals;
        try {
            server = HttpServer.create(new InetSocketAddress(address.host(), address.port()), 0);
        } catch (IOException e) {
            throw MillraceException.cannot("listen on " + address, e);
        }
        server.createContext("/", this::handle);
        server.start();
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            Reply reply = switch (exchange.getRequestURI().getPath()) {
                case "/healthz" -> new Reply(200, TEXT, "ok\n");
                case "/readyz" -> readiness();
                case "/metrics" ->
                    new Reply(
                            200,
                            "text/plain; version=0.0.4; charset=utf-8",
                            vitals.meters().scrape());
                default -> new Reply(404, TEXT, "not found\n");
            };
            byte[] body = reply.body().getBytes(UTF_8);
            exchange.getResponseHeaders().set("Content-Type", reply.type());
            exchange.sendResponseHeaders(reply.status(), body.length);
            exchange.getResponseBody().write(body);
        }
    }

    private Reply readiness() {
        String troubles = vitals.health().notReady().entrySet().stream()
                .map(part -> part.getKey() + ": " + part.getValue() + "\n")
                .collect(joining());
        return troubles.isEmpty() ? new Reply(200, TEXT, "ready\n") : new Reply(503, TEXT, troubles);
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
