package dev.millrace.system.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Longs;
import dev.millrace.runtime.kafka.Topics;
import dev.millrace.simulator.FleetGenerator;
import dev.millrace.simulator.PositionReport;
import dev.millrace.simulator.TrafficSettings;
import dev.millrace.system.harness.Database;
import dev.millrace.system.harness.Project;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** The records of a scenario, and what a table of them must hold. */
final class Reports {
    static final int KEYS = 10_000;
    static final String RECORD_AND_ORDER = """
            record:
              key: vehicle_id
              fields: {vehicle_id: text, boot_id: long, seq: long, time: timestamp, route_id: text, latitude: double, longitude: double}
            order: {by: seq, start: 1, wait: 30s}
            sinks: [{table: t}]
            """;

    private final TrafficSettings traffic;
    private final long[] sums = new long[6];

    Reports(long count, double disorder, double skew) {
        traffic = new TrafficSettings(
                count, KEYS, disorder, 0, 0, 0, 3 * KEYS, skew, 1, Instant.parse("2024-06-10T06:00:00Z"));
        forEach(report -> {
            sums[0] += report.boot();
            sums[1] += report.seq() * Long.parseLong(report.vehicle().substring(1));
            sums[2] += report.time().getEpochSecond();
            sums[3] += report.route();
            sums[4] += Math.round(report.latitude() * 1e5);
            sums[5] += Math.round(report.longitude() * 1e5);
        });
    }

    long count() {
        return traffic.records();
    }

    void forEach(Consumer<PositionReport> action) {
        new FleetGenerator(traffic).drive(action, gap -> {});
    }

    static void createTable(Database database, String lookedUp) {
        database.execute(
                "create table t (vehicle_id text, boot_id bigint, seq bigint, time timestamptz, route_id text, latitude float8, longitude float8, "
                        + lookedUp + " text, _position bigint, _late boolean)");
    }

    void writeCsv(Path file) throws IOException {
        try (PrintWriter out = new PrintWriter(Files.newBufferedWriter(file))) {
            out.println(PositionReport.CSV_HEADER);
            forEach(report -> out.println(report.csv()));
        }
    }

    /** Creates the project's topics, and fills the raw one as any Kafka client would: keyed, one record a message. */
    void publish(Project project) {
        String topic =
                Topics.ensure(project.cluster(), project.pipeline()).names().raw();
        try (KafkaProducer<byte[], byte[]> producer =
                project.cluster().producer(Map.of("batch.size", 1 << 17, "linger.ms", 20), Map.of())) {
            forEach(report -> {
                var unused = producer.send(message(topic, report));
            });
        }
    }

    static ProducerRecord<byte[], byte[]> message(String topic, PositionReport report) {
        return new ProducerRecord<>(
                topic, report.vehicle().getBytes(UTF_8), report.json().getBytes(UTF_8));
    }

    /** Checks that each record is there once with its values and, where rows have a position, in sequence. */
    void checkAll(Database database, String lookupIsRight) {
        assertThat(database.value("""
                select count(*), sum(boot_id), sum(seq * substr(vehicle_id, 2)::int), sum(date_part('epoch', time)::bigint),
                    sum(route_id::int), sum((latitude * 1e5)::bigint), sum((longitude * 1e5)::bigint) from t""")).isEqualTo(count() + "|" + Longs.join("|", sums));
        assertThat(
                        database.count(
                                "(select seq <> row_number() over (partition by vehicle_id order by _position, seq) or _late as wrong from t) t where wrong"))
                .as("rows that are repeated, late or out of place")
                .isZero();
        checkPart(database, lookupIsRight);
    }

    /** What can be checked of a run that was cut off. */
    static void checkPart(Database database, String lookupIsRight) {
        assertThat(database.count("t where (" + lookupIsRight + ") is not true"))
                .as("wrong lookups")
                .isZero();
    }
}
