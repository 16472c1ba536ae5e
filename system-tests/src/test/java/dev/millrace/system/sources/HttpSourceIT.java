package dev.millrace.system.sources;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.embedded.LeaseMode;
import dev.millrace.embedded.ServerLease;
import dev.millrace.runtime.ServiceGroup;
import dev.millrace.runtime.StopSignal;
import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Project;
import dev.millrace.system.harness.ProjectFixture;
import dev.millrace.system.harness.Services;
import dev.millrace.system.harness.TestCertificate;
import dev.millrace.system.harness.Web;
import java.net.http.HttpClient;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class HttpSourceIT extends ProjectFixture {
    private final int port = Project.freePort();
    private Web web = new Web(port);

    private void define(String settings) {
        project.define(
                "sources: [{http: '127.0.0.1:%d', %s}]\nrecord: {key: id, fields: {id: text, n: long}}\nsinks: [{table: t}]"
                        .formatted(port, settings));
    }

    private Services start(String settings) {
        define(settings);
        Services services = project.services().startProducer().startProcessor().startSink();
        services.awaitThat(() -> web.isListening() && services.health.notReady().isEmpty());
        return services;
    }

    @Test
    void phonesReportByFormOverTlsAndTheTokenIsNeverStored() throws Exception {
        web = new Web(
                HttpClient.newBuilder()
                        .sslContext(TestCertificate.in(project).trusting())
                        .build(),
                "https://127.0.0.1:" + port);
        Services services = start("format: form, token: s3cret, tls: {cert: cert.pem, key: key.pem}");
        assertThat(web.get("/?id=a&n=1").statusCode()).isEqualTo(401);
        assertThat(web.get("/?id=a&n=1", "Authorization", "Bearer wrong").statusCode())
                .isEqualTo(401);
        assertThat(web.get("/?id=a%20b&n=1&token=s3cret").statusCode()).isEqualTo(200);
        assertThat(web.post("/ingest?id=c", "n=2".getBytes(UTF_8), "Authorization", "Bearer s3cret")
                        .statusCode())
                .isEqualTo(200);
        assertThat(web.get("/ingest?token=s3cret&id=d&n=x").statusCode()).isEqualTo(200);
        services.awaitSettled();
        assertThat(database.rows("select id, n from t order by n")).containsExactly("a b|1", "c|2");
        assertThat(database.value("select encode(raw, 'escape') from millrace_rejects"))
                .isEqualTo("id=d&n=x");
    }

    @Test
    void whileKafkaIsAwayTheAnswerIs503AndTheRecordsNeverArrive() {
        int kafkaPort = Project.freePort();
        Path brokerDir = project.directory.resolve("broker");
        project.kafka = "127.0.0.1:" + kafkaPort;
        define("");
        Services producer = project.services();
        try (ServerLease unused = ServerLease.onBroker(brokerDir, LeaseMode.OWNER, kafkaPort, new StopSignal())) {
            producer.startProducer()
                    .awaitThat(() ->
                            web.isListening() && producer.health.notReady().isEmpty());
            assertThat(web.post("{'id':'a','n':1}").statusCode()).isEqualTo(200);
        }
        HttpResponse<String> refused = web.post("{'id':'a','n':2}");
        assertThat(refused.statusCode()).isEqualTo(503);
        assertThat(refused.headers().firstValue("Retry-After")).isPresent();

        project.closing(ServerLease.onBroker(brokerDir, LeaseMode.OWNER, kafkaPort, new StopSignal()));
        producer.awaitThat(() -> web.post("{'id':'a','n':3}").statusCode() == 200);
        producer.close();
        project.drain();
        assertThat(database.rows("select n from t order by n")).containsExactly("1", "3");
    }

    @Test
    void everyRecordThatGotA200IsWrittenOnceThoughTheProcessIsKilled() {
        define("");
        Set<Long> acknowledged = ConcurrentHashMap.newKeySet();
        AtomicLong next = new AtomicLong();
        StopSignal stop = new StopSignal();
        try (ServiceGroup clients = new ServiceGroup(stop)) {
            for (int client = 0; client < 8; client++) {
                clients.start("client", () -> {
                    while (!stop.isRaised()) {
                        long n = next.incrementAndGet();
                        try {
                            if (web.post("{'id':'k" + n % 50 + "','n':" + n + "}")
                                            .statusCode()
                                    == 200) {
                                acknowledged.add(n);
                            }
                        } catch (CompletionException down) {
                            stop.await(Duration.ofMillis(100));
                        }
                    }
                });
            }
            for (int life = 1; life <= 2; life++) {
                long goal = acknowledged.size() + 300L;
                Child run = project.command("run");
                run.awaitThat(() -> acknowledged.size() >= goal && database.written() >= goal - 200);
                run.kill();
            }
        }
        project.command("run", "--drain").result();
        assertThat(database.rows("select n from t").stream().map(Long::valueOf))
                .doesNotHaveDuplicates()
                .containsAll(acknowledged);
    }
}
