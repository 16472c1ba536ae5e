package dev.millrace.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Project;
import dev.millrace.system.harness.ProjectFixture;
import dev.millrace.system.harness.Services;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Millions of records, with each process in a heap of 512 MB. One that runs out of it ends at once. */
@Timeout(value = 20, unit = TimeUnit.MINUTES)
class VolumeSoak extends ProjectFixture {
    private static final String FLEET = """
            sources: [{file: in.csv}]
            record: {key: vehicle_id, fields: {vehicle_id: text, seq: long}}
            order: {by: seq, start: 1, wait: 30s}
            sinks: [{table: t}]
            """;
    private static final String FAULTY = "--records=2000000 --keys=10000 --disorder=0.1 --loss=0.01 --duplicates=0.01";

    @BeforeEach
    void limitHeap() {
        project.environment.put("JAVA_OPTS", "-Xmx512m");
    }

    private JsonNode simulate(String options) {
        return new JsonMapper()
                .readTree(project.millrace(("simulate --to=in.csv --gaps=gaps.csv " + options).split(" "))
                        .result());
    }

    private void checkAgainst(JsonNode simulated) throws IOException {
        assertThat(database.value(
                        "select count(*), count(distinct (vehicle_id, seq)), count(*) filter (where _late) from t"))
                .isEqualTo(simulated.get("rows") + "|" + simulated.get("rows") + "|0");
        assertThat(database.outOfOrder("t", "vehicle_id", "seq")).isZero();
        assertThat(database.value(
                        "select count(*), count(*) filter (where reason <> 'duplicate') from millrace_rejects"))
                .isEqualTo(simulated.get("duplicates") + "|0");
        assertThat(database.rows("select concat_ws(',', key, first_missing, last_missing) from millrace_gaps").stream()
                        .sorted()
                        .toList())
                .isEqualTo(Files.readAllLines(project.directory.resolve("gaps.csv")).stream()
                        .skip(1)
                        .sorted()
                        .toList());
    }

    @Test
    void rowsGapsAndDuplicatesAreExactlyTheSimulators() throws IOException {
        JsonNode simulated = simulate(FAULTY);
        project.define(FLEET);

        project.command("run").result();

        checkAgainst(simulated);
    }

    @Test
    void theyStillAreWithTwoProcessorsOfWhichOneIsKilled() throws IOException {
        JsonNode simulated = simulate(FAULTY);
        project.define(FLEET);
        Services services = project.services().produce().startSink();
        Child victim = project.command("processor", "--data-dir=one");
        project.command("processor", "--data-dir=other");

        victim.awaitThat(() -> database.written() > 300_000);
        victim.kill();
        assertThat(database.written()).isLessThan(1_500_000);
        services.awaitSettled();

        checkAgainst(simulated);
    }

    @Test
    void millionKeysFit() throws IOException {
        JsonNode simulated = simulate("--records=2000000 --keys=1000000");
        project.define(FLEET);

        project.command("run").result();

        checkAgainst(simulated);
    }

    @Test
    void millionRecordsWaitOutAnOutageOfTwoMinutes() throws IOException {
        JsonNode simulated = simulate("--records=1000000 --keys=10000");
        int port = Project.freePort();
        project.define(FLEET
                + "enrich: {x: {http: 'http://127.0.0.1:%d/', batch: 500, key: vehicle_id, fields: {name: text}}}"
                        .formatted(port));
        Services services = project.services().produce().startSink();
        Child processor = project.command("processor");

        await().during(Duration.ofMinutes(2)).atMost(Duration.ofMinutes(3)).until(processor::isAlive);
        assertThat(processor.err()).contains("lookup x is waiting");
        HttpServer service = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 64);
        service.createContext("/", exchange -> {
            try (exchange) {
                exchange.getRequestBody().readAllBytes();
                exchange.sendResponseHeaders(204, -1);
            }
        });
        service.start();
        project.closing(() -> service.stop(0));
        services.awaitSettled();

        checkAgainst(simulated);
    }
}
