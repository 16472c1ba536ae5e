package dev.millrace.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.millrace.ledger.Ledger;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.topic.TopicNames;
import dev.millrace.system.harness.BrokerNode;
import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.ProjectFixture;
import dev.millrace.system.harness.Services;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

/** Kafka has less than it had. Either nothing is lost, or a service stops and says what is. */
class DataLossIT extends ProjectFixture {
    private static final String ORDERED = "order: {by: seq, start: 1, wait: 1h}";
    private static final String FROM_FILE = "sources: [{file: in.jsonl}]";

    private TopicNames names;
    private TopicPartition raw;

    private void define(String more) {
        names = new TopicNames(project.name);
        raw = new TopicPartition(names.raw(), 0);
        project.define("partitions: 1\nrecord: {key: id, fields: {id: text, seq: long}}\nsinks: [{table: t}]\n" + more);
        Topics.ensure(project.cluster(), project.pipeline());
    }

    private static Stream<String> records(long first, long last) {
        return LongStream.rangeClosed(first, last).mapToObj("{\"id\":\"a\",\"seq\":%d}"::formatted);
    }

    private void publish(long first, long last) {
        try (KafkaProducer<byte[], byte[]> producer = project.cluster().producer(Map.of(), Map.of())) {
            assertThat(records(first, last)
                            .map(json -> producer.send(
                                    new ProducerRecord<>(names.raw(), "a".getBytes(UTF_8), json.getBytes(UTF_8))))
                            .toList())
                    .allSatisfy(sent -> assertThat(sent).succeedsWithin(Duration.ofMinutes(1)));
        }
    }

    /** The group must first have seen its member leave. */
    private void changeGroup(KafkaCluster.Request<Void> change) {
        await().ignoreExceptions()
                .pollDelay(Duration.ZERO)
                .atMost(Duration.ofMinutes(1))
                .until(() -> project.cluster().admin(change) == null);
    }

    private void delete(String topic) {
        project.cluster()
                .admin(admin -> admin.deleteTopics(List.of(topic)).all().get());
        await().until(() ->
                project.cluster().admin(admin -> Topics.idOf(admin, topic)).isEmpty());
    }

    private void deleteLocalState() throws IOException {
        FileUtils.deleteDirectory(project.dataDir().resolve("processor-1").toFile());
    }

    private void assertStops(String account) {
        assertThatThrownBy(project::drain).hasMessageContaining(account).hasMessageContaining("--skip-missing");
    }

    private Ledger drainAcceptingLoss() {
        try (Services services = project.services()) {
            services.skipMissing = true;
            return (project.pipeline().isFinite() ? services.produce() : services)
                    .startProcessor()
                    .startSink()
                    .awaitSettled();
        }
    }

    private void holdThreeRecords() {
        define(ORDERED);
        publish(3, 5);
        publish(1, 1);
        try (Services services = project.services().startProcessor().startSink()) {
            services.awaitThat(() -> database.written() == 1);
        }
    }

    @Test
    void retentionIsNoticedThoughTheGroupHasExpired() {
        define("");
        publish(1, 100);
        project.drain();
        publish(101, 200);
        changeGroup(admin ->
                admin.deleteConsumerGroups(List.of(names.processor())).all().get());
        project.cluster()
                .admin(admin -> admin.deleteRecords(Map.of(raw, RecordsToDelete.beforeOffset(160)))
                        .all()
                        .get());

        assertStops("offsets 102 to 159 of " + raw + " were removed");
        assertThat(drainAcceptingLoss().settled().written()).isEqualTo(142);
    }

    @Test
    void groupThatIsMovedRepeatsNothingAndPassesOverNothing() {
        define("");
        publish(1, 10);
        project.drain();
        long written = 10;
        for (boolean toStart : new boolean[] {true, false}) {
            publish(written + 1, written + 10);
            written += 10;
            changeGroup(admin -> {
                long end = admin.listOffsets(Map.of(raw, OffsetSpec.latest()))
                        .partitionResult(raw)
                        .get()
                        .offset();
                return admin.alterConsumerGroupOffsets(
                                names.processor(), Map.of(raw, new OffsetAndMetadata(toStart ? 0 : end)))
                        .all()
                        .get();
            });
            try (Services services = project.services().startProcessor().startSink()) {
                assertThat(services.awaitSettled().settled().written()).isEqualTo(written);
                assertThat(services.warnings).singleElement().asString().contains("have been moved", "redo");
            }
        }
        assertThat(database.value("select count(distinct seq) from t")).isEqualTo("30");
    }

    @Test
    void heldRecordsThatGoWithTheStateAreNamedAndThenCountedAsLost() throws IOException {
        holdThreeRecords();
        delete(names.changelog());
        deleteLocalState();

        assertStops("and with it 3 unfinished records");
        assertThat(drainAcceptingLoss().counts()).containsEntry("received", 4L).containsEntry("rejected", 3L);
        assertThat(database.rows("select distinct reason from millrace_rejects"))
                .containsExactly("lost");

        publish(6, 6);
        assertThat(project.drain().settled().written()).isEqualTo(2);
    }

    @Test
    void rawTopicThatIsDeletedUnreadStopsTheProcessor() {
        define(FROM_FILE);
        project.append("in.jsonl", records(1, 2));
        project.drain();
        project.append("in.jsonl", records(3, 4));
        project.services().produce();
        delete(names.raw());

        assertStops(raw + " was deleted before its offsets");
        project.append("in.jsonl", records(5, 5));
        assertThat(drainAcceptingLoss().settled().written()).isEqualTo(3);
    }

    @Test
    void rowsTopicThatIsDeletedUnwrittenStopsTheSink() {
        define("");
        publish(1, 2);
        project.drain();
        publish(3, 4);
        try (Services services = project.services().startProcessor()) {
            services.awaitThat(() -> project.cluster()
                            .admin(admin -> admin.listConsumerGroupOffsets(names.processor())
                                    .partitionsToOffsetAndMetadata()
                                    .get())
                            .get(raw)
                            .offset()
                    == 6);
        }
        delete(names.rows());

        assertStops("has lost batches that were never written");
        publish(5, 5);
        assertThat(drainAcceptingLoss().settled().written()).isEqualTo(3);
    }

    @Test
    void positionsTopicThatIsDeletedStopsTheProducerBeforeItRepeatsAFile() {
        define(FROM_FILE);
        project.append("in.jsonl", records(1, 2));
        project.drain();
        delete(names.positions());

        assertStops(names.positions() + " has been deleted");
        assertThat(drainAcceptingLoss().settled().written()).isEqualTo(4);
    }

    /** The broker is killed, and its newest bytes are gone when it starts again. */
    @Test
    void logThatIsCutStopsTheRunAndLosesNothingThatComesAfter() throws Exception {
        BrokerNode broker = BrokerNode.cluster(project, 1, "PLAINTEXT", "").get(0);
        broker.awaitListening();
        define(FROM_FILE);
        Path segment = project.directory.resolve("broker-0/" + raw + "/00000000000000000000.log");
        publish(1, 10);
        long early = Files.size(segment);
        publish(11, 60);
        project.append("in.jsonl", records(61, 61));
        project.drain();
        cut(broker, segment, early);

        Child drain = project.command("run", "--drain");
        assertThat(drain.exitStatus()).isOne();
        assertThat(drain.err()).contains(raw + " had records up to offset", "--skip-missing");

        publish(101, 200); // The log is longer than before, so its length shows nothing.
        try (Services services = project.services().startProcessor()) {
            assertThatThrownBy(() -> services.awaitThat(() -> false)).hasMessageContaining("has been cut back");
        }
        assertThat(drainAcceptingLoss().settled().written()).isEqualTo(161);

        cut(broker, segment, early);
        project.append("in.jsonl", records(201, 220));
        assertThat(project.command("run", "--skip-missing", "--json").result()).contains("\"written\":181");
        assertThat(database.value("select count(distinct seq) from t")).isEqualTo("181");
    }

    private static void cut(BrokerNode broker, Path segment, long size) throws IOException {
        broker.kill();
        try (FileChannel file = FileChannel.open(segment, StandardOpenOption.WRITE)) {
            file.truncate(size);
        }
        broker.start();
        broker.awaitListening();
    }
}
