package dev.millrace.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.millrace.database.Database;
import dev.millrace.database.LedgerReader;
import dev.millrace.embedded.LeaseMode;
import dev.millrace.embedded.ServerLease;
import dev.millrace.runtime.DaemonThreads;
import dev.millrace.runtime.ServiceContext;
import dev.millrace.runtime.StopSignal;
import dev.millrace.runtime.Telemetry;
import dev.millrace.runtime.kafka.KafkaCluster;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import dev.millrace.schemas.topic.Batch;
import dev.millrace.schemas.topic.BatchWriter;
import dev.millrace.schemas.topic.TopicNames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What a sink outside the database can count on, shown with {@link FileSinkType} on a real broker and database. */
@Timeout(value = 5, unit = TimeUnit.MINUTES)
class ExternalSinkIT {
    private static final List<String> KEYS = List.of("bus", "tram");
    private static final int BATCH_ROWS = 10;

    private static ServerLease broker;
    private static ServerLease databaseServer;

    private final String name =
            "p" + Long.toHexString(ThreadLocalRandom.current().nextLong());
    private final Telemetry telemetry = Telemetry.unmetered();
    private final StopSignal stop = new StopSignal();

    private Path directory;
    private Pipeline pipeline;
    private KafkaCluster kafka;
    private Database database;
    private CompletableFuture<Boolean> service;
    private long batches;

    @BeforeAll
    static void startServers(@TempDir Path dataDir) {
        databaseServer = ServerLease.onDatabase(dataDir, LeaseMode.OWNER, 0, new StopSignal());
        broker = ServerLease.onBroker(dataDir, LeaseMode.OWNER, 0, new StopSignal());
    }

    @AfterAll
    static void stopServers() {
        Stream.of(databaseServer, broker).filter(Objects::nonNull).forEach(ServerLease::close);
    }

    @BeforeEach
    void startSink(@TempDir Path temporary) throws IOException {
        directory = temporary;
        Files.createDirectory(directory.resolve("out"));
        String yaml = """
                name: %s
                partitions: 2
                kafka: {bootstrap.servers: '%s'}
                database: {url: '%s', batch: {rows: 30}}
                record: {key: id, fields: {id: text, n: long}}
                sinks: [{table: %1$s}, {rows_file: out/rows.txt}]
                """.formatted(name, broker.address(), ServerLease.databaseUrl(databaseServer.address()));
        pipeline = Pipeline.read(Files.writeString(directory.resolve("pipeline.yaml"), yaml), Map.of());
        kafka = new KafkaCluster(pipeline.kafka(), pipeline.record().maxSize());
        database = Database.at(pipeline.database().url());
        Topics.ensure(kafka, pipeline);
        SinkService sink =
                new SinkService(new ServiceContext(pipeline, kafka, directory, false, telemetry, stop), () -> database);
        service = new DaemonThreads("sink").start(() -> {
            sink.run();
            return true;
        });
    }

    @AfterEach
    void stopSink() {
        stop.raise();
        assertThat(DaemonThreads.endsWithin(service, Duration.ofMinutes(1))).isTrue();
    }

    @Test
    void getsEveryRowInEachKeysOrder() throws Exception {
        publish(20);

        awaitWritten();

        for (String key : KEYS) {
            assertThat(linesOf(key)).isEqualTo(published(key));
        }
    }

    @Test
    void tablesWaitWhileItIsDownAndItIsThenGivenTheRowsAgain() throws Exception {
        publish(2);
        awaitWritten();
        Files.move(directory.resolve("out"), directory.resolve("away"));

        publish(5);
        awaitTrouble("cannot write to");

        assertThat(stored()).extracting(LedgerReader.PartitionProgress::offset).containsExactly(2L, 2L);
        assertThat(tableRows()).isEqualTo(2L * BATCH_ROWS * KEYS.size());

        Files.move(directory.resolve("away"), directory.resolve("out"));
        awaitWritten();

        for (String key : KEYS) {
            assertThat(linesOf(key)).isEqualTo(published(key));
        }
    }

    @Test
    void getsRowsTwiceThatTheDatabaseFailedToCommit() throws Exception {
        publish(1);
        awaitWritten();
        execute("alter table " + name + " rename to " + name + "_away");

        publish(1);
        awaitTrouble("does not exist");
        execute("alter table " + name + "_away rename to " + name);
        awaitWritten();

        assertThat(Files.readAllLines(directory.resolve("out/rows.txt"))).hasSizeGreaterThan((int) tableRows());
        for (String key : KEYS) {
            assertThat(linesOf(key).stream().distinct()).containsExactlyElementsOf(published(key));
        }
    }

    /** Adds batches to each partition of the rows topic, as the processor would. Each partition has one key. */
    private void publish(int count) throws ExecutionException, InterruptedException {
        try (KafkaProducer<byte[], byte[]> producer = kafka.producer(Map.of(), Map.of())) {
            for (long end = batches + count; batches < end; batches++) {
                for (String key : KEYS) {
                    producer.send(new ProducerRecord<>(
                                    new TopicNames(name).rows(), KEYS.indexOf(key), null, nextBatch(key)))
                            .get();
                }
            }
        }
    }

    private byte[] nextBatch(String key) {
        BatchWriter batch = new BatchWriter(pipeline.columns());
        long from = batches * BATCH_ROWS;
        for (long n = from; n < from + BATCH_ROWS; n++) {
            batch.add(new Batch.Row(
                    new Object[] {key, n}, n, false, new RawRecord(new Origin("in", Layout.JSON), n, new byte[0])));
        }
        return batch.finish(
                new Batch.Progress("raw", from + BATCH_ROWS, 0, 0, 0, 0, new Batch.Link(batches + 1, batches, from)));
    }

    private List<String> published(String key) {
        return LongStream.range(0, batches * BATCH_ROWS)
                .mapToObj(n -> key + "," + n)
                .toList();
    }

    private List<String> linesOf(String key) throws IOException {
        return Files.readAllLines(directory.resolve("out/rows.txt")).stream()
                .filter(line -> line.startsWith(key))
                .toList();
    }

    private List<LedgerReader.PartitionProgress> stored() {
        try (LedgerReader ledger = database.openLedger(name)) {
            return ledger.snapshot().partitions();
        }
    }

    /** Waits until the offsets have passed all that is published, and checks that the table has each row once. */
    private void awaitWritten() throws SQLException {
        awaitThat(() -> stored().stream()
                        .filter(partition -> partition.offset() == batches)
                        .count()
                == KEYS.size());
        assertThat(tableRows()).isEqualTo(batches * BATCH_ROWS * KEYS.size());
    }

    private void awaitTrouble(String words) {
        awaitThat(() ->
                telemetry.health().notReady().getOrDefault(SinkService.PART, "").contains(words));
    }

    private void awaitThat(Callable<Boolean> condition) {
        await().atMost(Duration.ofMinutes(2)).pollInSameThread().until(() -> {
            assertThat(service).isNotDone();
            return condition.call();
        });
    }

    private long tableRows() throws SQLException {
        try (Connection connection = database.connect();
                ResultSet result = connection.createStatement().executeQuery("select count(*) from " + name)) {
            result.next();
            return result.getLong(1);
        }
    }

    private void execute(String sql) throws SQLException {
        try (Connection connection = database.connect()) {
            connection.createStatement().execute(sql);
        }
    }
}
