package dev.millrace.system.sources;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.millrace.system.harness.ProjectFixture;
import dev.millrace.system.harness.Services;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class PollSourceIT extends ProjectFixture {
    private final Map<String, String> pages = new ConcurrentHashMap<>();
    private final List<String> requests = new CopyOnWriteArrayList<>();
    private String base;

    @BeforeEach
    void startServer() throws IOException {
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", this::answer);
        server.start();
        project.closing(() -> server.stop(0));
        base = "http://127.0.0.1:" + server.getAddress().getPort();
    }

    private void answer(HttpExchange exchange) throws IOException {
        String path = exchange.getRequestURI().toString();
        String page = pages.get(path);
        int status = page == null ? 500 : 200;
        requests.add(path + " " + status);
        try (exchange) {
            exchange.sendResponseHeaders(status, status == 200 ? 0 : -1);
            exchange.getResponseBody()
                    .write(status == 200 ? page.replace('\'', '"').getBytes(UTF_8) : new byte[0]);
        }
    }

    private Services define(String source) {
        project.define("sources: [{every: 50ms, " + source.replace("BASE", base)
                + "}]\nrecord: {fields: {n: long}}\nsinks: [{table: t}]");
        return project.services();
    }

    private void awaitMore(Services services, String request) {
        int before = Collections.frequency(requests, request);
        services.awaitThat(() -> Collections.frequency(requests, request) >= before + 3);
    }

    @Test
    void markForSinceOutlivesARestartAndAnAppendingTableIsWarnedOf() {
        pages.putAll(Map.of(
                "/l?after=0", "{'data':[{'n':3}],'more':'b'}",
                "/l?after=0&c=b", "{'data':[{'n':2},{'n':1}]}",
                "/l?after=3", "{'data':[{'n':3}]}"));
        String source =
                "poll: 'BASE/l', items: data, cursor: {from: more, param: c}, since: {from: n, param: after, start: 0}";
        Services rest = define(source).startProcessor().startSink();
        try (Services first = project.services().startProducer()) {
            awaitMore(first, "/l?after=3 200");
            first.awaitThat(() -> database.written() >= 3);
            assertThat(first.warnings).singleElement().asString().contains("published whole", "upsert");
        }
        pages.clear();
        pages.putAll(Map.of("/l?after=3", "{'data':[{'n':4},{'n':3}]}", "/l?after=4", "{'data':[]}"));
        awaitMore(rest.startProducer(), "/l?after=4 200");
        rest.awaitThat(() -> database.written() >= 4);
        rest.awaitSettled();
        assertThat(database.rows("select n from t order by n")).containsExactly("1", "2", "3", "4");
    }
}
