package dev.millrace.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.database.OutcomeCounts;
import dev.millrace.ledger.Ledger;
import dev.millrace.runtime.kafka.TopicScan;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.topic.TopicNames;
import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.ProjectFixture;
import dev.millrace.system.harness.Services;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.json.JsonMapper;

/** Other Kafka clients, and things that operators do to topics. */
class TopicsIT extends ProjectFixture {
    private TopicNames names;

    @BeforeEach
    void define() {
        names = new TopicNames(project.name);
        project.define("""
                partitions: 3
                record: {key: id, fields: {id: text, seq: long}}
                order: {by: seq, start: 1, wait: 2s}
                sinks: [{table: t}, {topic: %s.out}]
                """.formatted(project.name));
        Topics.ensure(project.cluster(), project.pipeline());
    }

    private void publish(Stream<ProducerRecord<byte[], byte[]>> messages) {
        try (KafkaProducer<byte[], byte[]> producer = project.cluster().producer(Map.of(), Map.of())) {
            assertThat(messages.map(producer::send).toList())
                    .allSatisfy(sent -> assertThat(sent).succeedsWithin(Duration.ofMinutes(1)));
        }
    }

    private ProducerRecord<byte[], byte[]> message(Integer partition, String kafkaKey, String id, long seq) {
        return new ProducerRecord<>(
                names.raw(),
                partition,
                kafkaKey == null ? null : kafkaKey.getBytes(UTF_8),
                "{\"id\":\"%s\",\"seq\":%d}".formatted(id, seq).getBytes(UTF_8));
    }

    private void publishKeyed(long... numbers) {
        publish(LongStream.of(numbers).mapToObj(seq -> message(null, "a", "a", seq)));
    }

    private void deleteAllRecordsOf(String topic) {
        project.cluster()
                .admin(admin -> admin.deleteRecords(IntStream.range(0, 3)
                                .boxed()
                                .collect(toMap(
                                        partition -> new TopicPartition(topic, partition),
                                        partition -> RecordsToDelete.beforeOffset(-1))))
                        .all()
                        .get());
    }

    @Test
    void recordsWithNoKeyOrAnotherPartitionerAreOrderedCountedAndRepublished() {
        Random random = new Random(1);
        publish(IntStream.range(0, 3000)
                .mapToObj(i -> i % 2 == 0
                        ? message(random.nextInt(3), null, "k" + i % 10, i / 10 + 1)
                        : message(i % 10 % 3, "k" + i % 10, "k" + i % 10, i / 10 + 1)));
        publish(Stream.of(new ProducerRecord<>(names.raw(), null), new ProducerRecord<>(names.raw(), new byte[] {-1})));
        Services services = project.services();
        assertThat(services.ledger().counts()).containsEntry("received", 3002L).containsEntry("pending", 3002L);

        assertThat(services.startProcessor().startSink().awaitSettled())
                .isEqualTo(new Ledger(new OutcomeCounts(3000, 1, 1, 0), 0, 0));
        assertThat(database.outOfOrder("t", "id", "seq")).isZero();

        List<Long> republished = new ArrayList<>();
        TopicScan.read(
                project.cluster(),
                IntStream.range(0, 3)
                        .boxed()
                        .collect(toMap(
                                partition -> new TopicPartition(project.name + ".out", partition), partition -> 0L)),
                message -> {
                    if (new String(message.key(), UTF_8).equals("k4")) {
                        republished.add(new JsonMapper()
                                .readTree(message.value())
                                .get("seq")
                                .asLong());
                    }
                });
        assertThat(republished).isEqualTo(LongStream.rangeClosed(1, 300).boxed().toList());
    }

    @Test
    void silenceEndsAWaitAndALateRecordShrinksItsGapInTheTable() {
        publishKeyed(1, 2, 5);
        publish(Stream.of(message(0, null, "b", 2)));
        Services services = project.services().startProcessor().startSink();
        services.awaitThat(() -> database.written() == 4);
        assertThat(database.rows("select key, first_missing, last_missing from millrace_gaps order by key"))
                .containsExactly("a|3|4", "b|1|1");

        publishKeyed(3, 3);
        publish(Stream.of(message(1, null, "b", 1)));
        assertThat(services.awaitSettled()).isEqualTo(new Ledger(new OutcomeCounts(6, 1, 0, 2), 0, 1));
        assertThat(database.rows("select key, first_missing, last_missing from millrace_gaps"))
                .containsExactly("a|4|4");
    }

    @Test
    void processorThatIsKilledBeforeItsFirstCommitStartsAgain() {
        Child first = project.command("processor");
        first.awaitThat(() -> {
            try (Stream<Path> files = Files.walk(project.dataDir())) {
                return files.anyMatch(file -> file.endsWith("CURRENT")); // RocksDB has opened a store.
            }
        });
        first.kill();

        publishKeyed(1);
        project.services().startSink();
        project.command("processor").awaitThat(() -> database.written() == 1);
        assertThat(database.rows("select seq from t")).containsExactly("1");
    }

    @Test
    void changeOfThePartitionCountStopsTheProcessorWithAnExplanation() {
        Services services = project.services().startProcessor();
        services.awaitThat(() -> services.health.notReady().isEmpty());
        project.cluster()
                .admin(admin -> admin.createPartitions(Map.of(names.raw(), NewPartitions.increaseTo(5)))
                        .all()
                        .get());
        assertThatThrownBy(() -> services.awaitThat(() -> false))
                .hasMessageContaining("has 5 partitions, but the pipeline was set up with 3");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void topicsThatAreDeletedAndCreatedAgainAreNoticed(boolean whileRunning) {
        publishKeyed(1, 2, 3);
        Services first = project.services().startProcessor().startSink();
        first.awaitSettled();
        if (!whileRunning) {
            first.close();
        }
        project.cluster()
                .admin(admin -> admin.deleteTopics(List.of(names.raw(), names.rows()))
                        .all()
                        .get());
        Services second =
                whileRunning ? first : project.services().startProcessor().startSink();
        second.awaitThat(() -> Topics.find(project.cluster(), names).isPresent());
        publishKeyed(4, 5);
        second.awaitThat(() -> database.written() == 5);
        assertThat(database.rows("select seq from t order by _position")).containsExactly("1", "2", "3", "4", "5");
    }

    @Test
    void retentionOfWhatWasReadIsNoLoss() {
        publishKeyed(1);
        try (Services services = project.services().startProcessor().startSink()) {
            services.awaitSettled();
        }
        deleteAllRecordsOf(names.raw());
        deleteAllRecordsOf(names.rows());
        publishKeyed(2);
        assertThat(project.drain().settled().written()).isEqualTo(2);
    }

    @Test
    void rawRecordsThatWereRemovedUnreadStopTheProcessorUntilTheLossIsAccepted() {
        publishKeyed(1);
        project.drain();
        publishKeyed(2, 3);
        deleteAllRecordsOf(names.raw());
        assertThatThrownBy(project::drain).hasMessageContaining("were removed").hasMessageContaining("--skip-missing");

        publishKeyed(4);
        Services services = project.services();
        services.skipMissing = true;
        assertThat(services.startProcessor().startSink().awaitSettled())
                .isEqualTo(new Ledger(new OutcomeCounts(2, 0, 0, 0), 0, 1));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"0 | were removed, probably by retention", "1000000 | Kafka has lost records"})
    void storedOffsetOutsideTheLogStopsTheSinkUntilTheLossIsAccepted(long offset, String account) {
        publishKeyed(1);
        project.drain();
        deleteAllRecordsOf(names.rows());
        database.execute("update millrace_offsets set next_offset = " + offset);
        try (Services stopped = project.services().startSink()) {
            assertThatThrownBy(() -> stopped.awaitThat(() -> false))
                    .hasMessageContaining(account)
                    .hasMessageContaining("--skip-missing");
        }

        Services services = project.services();
        services.skipMissing = true;
        services.startSink().awaitThat(() -> services.health.notReady().isEmpty());
        publishKeyed(2);
        assertThat(services.startProcessor().awaitSettled().settled().written()).isEqualTo(2);
    }
}
