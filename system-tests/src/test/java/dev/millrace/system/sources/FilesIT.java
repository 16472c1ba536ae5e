package dev.millrace.system.sources;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.database.OutcomeCounts;
import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Project;
import dev.millrace.system.harness.ProjectFixture;
import dev.millrace.system.harness.Services;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

class FilesIT extends ProjectFixture {
    private void define(String source) {
        project.define("partitions: 1\nsources: [" + source + "]\nrecord: {fields: {a: text}}\nsinks: [{table: t}]");
    }

    private String rows() {
        return String.join(" ", database.rows("select a from t order by _position"));
    }

    private void awaitRows(Services services, String expected) {
        services.awaitThat(() -> database.written() >= expected.split(" ", -1).length);
        assertThat(rows()).isEqualTo(expected);
    }

    @Test
    void copyOfAFileThatWasReadFailsTheRunIfTheSourceSaysStop() {
        define("{file: '*.csv', repeated: stop}");
        project.write("1.csv", "a\nx\ny\n");
        project.services().produce();
        project.write("2.csv", "a\nx\ny\n");
        Child run = project.command("run");
        assertThat(run.exitStatus()).isEqualTo(1);
        assertThat(run.err()).contains("2.csv has records that were published from 1.csv");

        project.write("2.csv", "a\nz\n");
        project.drain();
        assertThat(rows()).isEqualTo("x y z");
    }

    @Test
    void standardInputIsPublishedAsItComesAndEndsTheRun() throws IOException {
        define("{file: '-'}");
        Child run = project.command("run", "--json");
        try (OutputStream in = run.in()) {
            in.write("{\"a\":\"1\"}\n".getBytes(UTF_8));
            in.flush();
            run.awaitThat(() -> database.written() == 1);
            in.write("{\"a\":\"2\"}".getBytes(UTF_8));
        }
        assertThat(run.result()).startsWith("{\"received\":2,\"written\":2,");
    }

    @Test
    void existingTopicIsCopiedOnceAndCounted() {
        String topic = project.name + "-theirs";
        define("{topic: " + topic + "}");
        project.cluster()
                .admin(admin -> admin.createTopics(List.of(new NewTopic(topic, 1, (short) 1)))
                        .all()
                        .get());
        Services services = project.services().startProcessor().startSink();
        for (int round = 1; round <= 2; round++) {
            try (KafkaProducer<byte[], byte[]> client = project.cluster().producer(Map.of(), Map.of());
                    Services producer = project.services().startProducer()) {
                for (String value : Arrays.asList(null, "not JSON", "{\"a\":" + round + "}")) {
                    assertThat(client.send(new ProducerRecord<>(topic, value == null ? null : value.getBytes(UTF_8))))
                            .succeedsWithin(Duration.ofMinutes(1));
                }
                awaitRows(producer, round == 1 ? "1" : "1 2");
            }
        }
        assertThat(services.awaitSettled().settled()).isEqualTo(new OutcomeCounts(2, 2, 2, 0));
        assertThat(database.rows("select source from millrace_rejects order by id"))
                .containsExactly(topic + "-0:1", topic + "-0:4");
    }

    @Test
    void initThenRunLoadsEveryRowOfRealDataWithSensibleTypes() {
        String draft = project.millrace(
                        "init", Project.realData("capmetro/2015-03-08.csv").toString())
                .result();
        project.define(draft.replaceFirst("name: .*", ""));
        assertThat(project.drain().settled()).isEqualTo(new OutcomeCounts(12_354, 0, 0, 0));
        assertThat(
                        database.rows(
                                "select column_name, udt_name from information_schema.columns where table_name = 'records_2015_03_08'"))
                .contains(
                        "vehicle_id|text",
                        "timestamp|timestamptz",
                        "speed|float8",
                        "latitude|float8",
                        "trip_headsign|text");
    }

    @Test
    void previewShowsWhatTheFileFromInitMakesOfAMessySample() {
        project.write(
                "My Data.csv",
                "Report;;\nZip;Preis (€);Day;Ok\n01234;1,5;03/04/2021;yes\n99999;2;13/04/2021;no\nshort\n");
        project.write("pipeline.yaml", project.millrace("init", "My Data.csv").result());
        Child preview = project.command("preview", "My Data.csv");
        assertThat(preview.result().lines())
                .containsExactly(
                        "{\"zip\":\"01234\",\"preis\":1.5,\"day\":\"2021-04-03\",\"ok\":true}",
                        "{\"zip\":\"99999\",\"preis\":2.0,\"day\":\"2021-04-13\",\"ok\":false}");
        assertThat(preview.err()).startsWith("My Data.csv:5: rejected (malformed)");
        assertThat(project.directory.resolve(".millrace")).doesNotExist();
    }
}
