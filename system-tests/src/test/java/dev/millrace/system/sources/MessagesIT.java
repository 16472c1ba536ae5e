package dev.millrace.system.sources;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.database.OutcomeCounts;
import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Project;
import dev.millrace.system.harness.ProjectFixture;
import dev.millrace.system.harness.Services;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

/** Messages, lines and requests that hold several records, and topics that change under their reader. */
class MessagesIT extends ProjectFixture {
    private static byte[] bytes(String json) {
        return json.replace('\'', '"').getBytes(ISO_8859_1);
    }

    private void define(String sources) {
        project.define("sources: [%s]\nrecord: {fields: {u: long}}\nsinks: [{table: t}]".formatted(sources));
    }

    private void fill(String topic, Stream<String> values) {
        project.cluster()
                .admin(admin -> admin.createTopics(List.of(new NewTopic(topic, 1, (short) 1)))
                        .all()
                        .get());
        try (KafkaProducer<byte[], byte[]> client = project.cluster().producer(Map.of(), Map.of())) {
            assertThat(values.map(value -> client.send(new ProducerRecord<>(topic, bytes(value))))
                            .toList())
                    .allSatisfy(sent -> assertThat(sent).succeedsWithin(Duration.ofMinutes(1)));
        }
    }

    private static String acknowledgements(int port, String lines) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.setSoTimeout(60_000);
            socket.getOutputStream().write(bytes(lines));
            socket.shutdownOutput();
            return new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
        }
    }

    private static String post(int port, String json) throws IOException, InterruptedException {
        return HttpClient.newHttpClient()
                .send(
                        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/ingest"))
                                .POST(HttpRequest.BodyPublishers.ofByteArray(bytes(json)))
                                .build(),
                        HttpResponse.BodyHandlers.ofString())
                .body();
    }

    private static String twoDocuments(int first) {
        return "{'data':[{'u':%d},{'u':%d,'v':'Köln'}]}\n{'data':[{'u':%d}]}\n".formatted(first, first + 1, first + 2);
    }

    @Test
    void everySourceReadsEveryRecordOfWhatItIsSent() throws Exception {
        int[] ports = IntStream.generate(Project::freePort).distinct().limit(3).toArray();
        define("""
                {file: in.json, items: data}, {http: '127.0.0.1:%d', items: data},
                  {tcp: '127.0.0.1:%d', ack: true, items: data}, {tcp: '127.0.0.1:%d', ack: true},
                  {topic: %s-wrapped, items: data}, {topic: %<s-bare}""".formatted(ports[0], ports[1], ports[2], project.name));
        Files.write(project.directory.resolve("in.json"), bytes(twoDocuments(1)));
        fill(project.name + "-wrapped", Stream.of(twoDocuments(4), "{'data':[]}", "{'other':[]}"));
        fill(project.name + "-bare", Stream.of("[{'u':7},{'u':8}]", "{'u':9}\n{'u':10}"));
        Services services = project.services().startProducer().startProcessor().startSink();
        services.awaitThat(() -> services.health.notReady().isEmpty() && database.written() == 10);

        assertThat(post(ports[0], twoDocuments(11))).isEqualTo("{\"accepted\":3}\n");
        assertThat(post(ports[0], twoDocuments(14))).isEqualTo("{\"accepted\":3}\n");
        assertThat(acknowledgements(ports[1], twoDocuments(17))).isEqualTo("OK\nOK\n");
        assertThat(acknowledgements(ports[2], "[{'u':20},{'u':21}]\n")).isEqualTo("OK\n");

        assertThat(services.awaitSettled().settled()).isEqualTo(new OutcomeCounts(21, 1, 0, 0));
        assertThat(database.rows("select count(distinct u), min(u), max(u) from t"))
                .containsExactly("21|1|21");
        assertThat(database.rows("select source from millrace_rejects")).containsExactly(project.name + "-wrapped-0:2");
        assertThat(services.warnings)
                .as("one for each of the sources that were sent Windows-1252")
                .filteredOn(warning -> warning.contains("encoding was guessed"))
                .hasSize(4);
    }

    @Test
    void topicThatIsReplacedDuringAPauseHasEachRecordCopiedOnce() {
        String topic = project.name + "-theirs";
        define("{topic: " + topic + "}");
        fill(topic, numbered(0, 100));
        Services services = project.services().startProcessor().startSink();
        Child producer = project.command("producer");
        producer.awaitThat(() -> database.written() == 100);

        producer.signal("STOP");
        project.cluster()
                .admin(admin -> admin.deleteTopics(List.of(topic)).all().get());
        fill(topic, numbered(100, 1200));
        producer.signal("CONT");

        producer.awaitThat(
                () -> database.rows("select count(distinct u) from t").equals(List.of("1200")));
        assertThat(services.awaitSettled().settled()).isEqualTo(new OutcomeCounts(1200, 0, 0, 0));
        assertThat(producer.err()).contains(topic + " has been deleted and created again");
    }

    private static Stream<String> numbered(int from, int to) {
        return IntStream.range(from, to).mapToObj(u -> "{'u':" + u + "}");
    }
}
