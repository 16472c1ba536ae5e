import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.StringJoiner;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Stands in for a ticket service. Each minute brings 50 new tickets for each city, and an event takes 60 ms to find. */
public final class BoxOffice {
    public static void main(String[] arguments) throws IOException {
        int port = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 8099;
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 0);
        server.setExecutor(Executors.newFixedThreadPool(32));
        server.createContext("/reports", BoxOffice::report);
        server.createContext("/events/", BoxOffice::event);
        server.start();
        System.out.println("listening on port " + port);
    }

    private static void report(HttpExchange exchange) throws IOException {
        String city = String.valueOf(exchange.getRequestURI().getQuery()).replaceAll("^city=|\\P{L}", "");
        Instant minute = Instant.now().truncatedTo(ChronoUnit.MINUTES);
        StringJoiner tickets = new StringJoiner(",", "{\"data\":{\"reports\":[", "]}}");
        for (int i = 0; i < 50; i++) {
            String id = city + "-" + minute.getEpochSecond() / 60 + "-" + i;
            tickets.add("{\"ticket_id\":\"%s\",\"city\":\"%s\",\"event_id\":%d,\"price\":%d.50,\"sold_at\":\"%s\"}"
                    .formatted(id, city, Math.floorMod(id.hashCode(), 200), 20 + i, minute));
        }
        reply(exchange, tickets.toString());
    }

    private static void event(HttpExchange exchange) throws IOException {
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(60));
        String id = exchange.getRequestURI().getPath().replaceAll("\\D", "");
        reply(exchange, "{\"title\":\"Concert %s\",\"venue\":{\"name\":\"Hall %s\"}}".formatted(id, id.length()));
    }

    private static void reply(HttpExchange exchange, String json) throws IOException {
        try (exchange) {
            byte[] body = json.getBytes(StandardCharsets.UTF_8);
            exchange.getResponseHeaders().set("Content-Type", "application/json");
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body);
        }
    }
}
