package dev.millrace.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.ProjectFixture;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Given a sample, {@code check} calls each lookup. */
class CheckSampleIT extends ProjectFixture {
    private int port;

    @BeforeEach
    void startService() throws IOException {
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", CheckSampleIT::answer);
        server.start();
        project.closing(() -> server.stop(0));
        port = server.getAddress().getPort();
    }

    private static void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            String query = exchange.getRequestURI().getQuery();
            int status = !query.equals("code=hunter2")
                    ? 401
                    : exchange.getRequestURI().getPath().equals("/depots/north") ? 200 : 404;
            exchange.sendResponseHeaders(status, 0);
            exchange.getResponseBody()
                    .write((status == 200 ? "{\"city\":\"Oslo\"}" : "refused " + query).getBytes(UTF_8));
        }
    }

    private void define(String path) {
        project.write("in.csv", "id\nabsent\nv1\n");
        project.write("setup.sql", "create table vehicles as select 'v1'::text id, 'north'::text depot");
        project.write("pipeline.yaml", """
                name: checked
                database: {url: '%s', setup: setup.sql}
                record: {fields: {id: text}}
                sinks: [{table: t}]
                enrich:
                  vehicle: {sql: 'select * from vehicles where id = any(:keys)', key: id, fields: {depot: text}}
                  depot: {http: 'http://127.0.0.1:%d%s', key: depot, fields: {city: text}}
                """.formatted(database.address(), port, path));
    }

    @Test
    void eachLookupIsCalledWithWhatTheOneBeforeFoundAndNothingChanges() {
        define("/depots/{depot}?code=hunter2");
        assertThat(project.command("check", "in.csv").result())
                .contains(
                        "ok  the lookup vehicle, which found the key \"v1\"",
                        "ok  the lookup depot, which found the key \"north\"");
        assertThat(database.count("pg_tables where schemaname = 'public'")).isZero();
    }

    @Test
    void wrongPathOrTokenFailsAndTheTokenIsNotShown() {
        define("/depot/{depot}?code=hunter2");
        Child wrongPath = project.command("check", "--sample", "in.csv");
        assertThat(wrongPath.exitStatus()).isOne();
        assertThat(wrongPath.err()).contains("/depot/{depot}", "HTTP 404").doesNotContain("hunter");

        define("/depots/{depot}?code=hunter3");
        Child wrongToken = project.command("check", "--sample", "in.csv");
        assertThat(wrongToken.exitStatus()).isOne();
        assertThat(wrongToken.err()).contains("HTTP 401: refused code=***").doesNotContain("hunter");
    }
}
