package dev.millrace.system.sources;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.millrace.runtime.DaemonThreads;
import dev.millrace.system.harness.ProjectFixture;
import dev.millrace.system.harness.Services;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class PollSourceIT extends ProjectFixture {
    private final Map<String, String> pages = new ConcurrentHashMap<>();
    private final List<String> requests = new CopyOnWriteArrayList<>();
    private final AtomicInteger inFlight = new AtomicInteger();
    private final AtomicInteger mostInFlight = new AtomicInteger();
    private String base;

    @BeforeEach
    void startServer() throws IOException {
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.setExecutor(Executors.newCachedThreadPool(new DaemonThreads("server")));
        server.createContext("/", this::answer);
        server.start();
        project.closing(() -> server.stop(0));
        base = "http://127.0.0.1:" + server.getAddress().getPort();
    }

    private void answer(HttpExchange exchange) throws IOException {
        mostInFlight.accumulateAndGet(inFlight.incrementAndGet(), Math::max);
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
        requests.add(path + " " + status);
        LockSupport.parkNanos(5_000_000);
        inFlight.decrementAndGet();
        try (exchange) {
            exchange.sendResponseHeaders(status, status == 200 ? 0 : -1);
            exchange.getResponseBody()
                    .write(status == 200 ? page.replace('\'', '"').getBytes(UTF_8) : new byte[0]);
        }
    }

    private Services start(String source) {
        return define(source).startProducer();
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
    void pagesAreFollowedAndOnlyChangedOnesArePublishedEvenAfterARestart() {
        pages.putAll(Map.of("/tagged", "[{'n':1}]", "/tagged?page=2", "[{'n':2}]", "/plain", "[{'n':3}]"));
        String source = "poll: ['BASE/tagged', 'BASE/plain', 'BASE/broken?key=secret']";
        try (Services first = start(source)) {
            awaitMore(first, "/tagged?page=2 304");
            assertThat(first.health.notReady())
                    .containsExactly(entry("poll " + base + "/broken #3", "the server answered HTTP 500"));
        }
        pages.putAll(Map.of("/tagged?page=2", "[{'n':4}]", "/broken?key=secret", "[]"));
        Services second = start(source).startProcessor().startSink();
        awaitMore(second, "/plain 200");
        second.awaitThat(() -> database.written() >= 4);
        second.awaitSettled();
        assertThat(database.rows("select n from t order by n")).containsExactly("1", "2", "3", "4");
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

    @Test
    void manyUrlsShareABoundAndALargeReplyNamesItsNextPage() {
        IntStream.rangeClosed(1, 20)
                .forEach(city -> pages.put("/c/" + city, "{'data':{'reports':[{'n':-" + city + "}]},'next':null}"));
        pages.put(
                "/c/1",
                IntStream.range(0, 100_000)
                        .mapToObj(n -> "{'n':" + n + "}")
                        .collect(joining(",", "{'data':{'reports':[", "]},'next':'/more'}")));
        pages.put("/more", "{'data':{'reports':[{'n':-1}]}}");
        Services services = start(
                        "poll: 'BASE/c/{city}', concurrency: 3, items: data.reports, next: next, each: {city: "
                                + IntStream.rangeClosed(1, 20).boxed().toList() + "}")
                .startProcessor()
                .startSink();
        awaitMore(services, "/more 200");
        services.awaitThat(() -> database.written() >= 100_020);
        assertThat(database.value("select count(*), count(distinct n) from t")).isEqualTo("100020|100020");
        assertThat(mostInFlight.get()).isBetween(2, 3);
    }
}
