package dev.millrace.system.bench;

import dev.millrace.schemas.field.Json;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerRequest;
import java.util.StringJoiner;
import java.util.concurrent.atomic.AtomicInteger;
import tools.jackson.core.JsonParser;

/** A web service that takes 60 ms a call: {@code GET /drivers/KEY}, or {@code POST /drivers} with a batch of keys. */
final class DriverService implements AutoCloseable {
    static final String IS_RIGHT = "driver = 'driver of ' || vehicle_id";
    static final int MILLIS = 60;

    private final Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    private final AtomicInteger mostInFlight = new AtomicInteger();
    private final HttpServer server;
    private int inFlight;

    DriverService() {
        server = vertx.createHttpServer()
                .requestHandler(this::handle)
                .listen(0, "127.0.0.1")
                .await();
    }

    String url() {
        return "http://127.0.0.1:" + server.actualPort() + "/drivers";
    }

    int takeMostInFlight() {
        return mostInFlight.getAndSet(0);
    }

    private void handle(HttpServerRequest request) {
        mostInFlight.accumulateAndGet(++inFlight, Math::max);
        request.body()
                .onSuccess(body -> vertx.setTimer(MILLIS, timer -> {
                    inFlight--;
                    request.response()
                            .putHeader("Content-Type", "application/json")
                            .end(
                                    body.length() == 0
                                            ? driverOf(request.path().substring("/drivers/".length()))
                                            : batch(body));
                }));
    }

    private static String batch(Buffer body) {
        StringJoiner drivers = new StringJoiner(",", "[", "]");
        try (JsonParser in = Json.parser(body.getBytes())) {
            Json.seek(in, "keys");
            for (String key = in.nextStringValue(); key != null; key = in.nextStringValue()) {
                drivers.add(driverOf(key));
            }
        }
        return drivers.toString();
    }

    private static String driverOf(String key) {
        return "{\"vehicle_id\":\"" + key + "\",\"driver\":\"driver of " + key + "\"}";
    }

    @Override
    public void close() {
        vertx.close().await();
    }
}
