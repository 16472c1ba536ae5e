package dev.millrace.system.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.math.Quantiles;
import dev.millrace.simulator.PositionReport;
import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Project;
import dev.millrace.system.harness.Web;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.producer.KafkaProducer;

/** Steady traffic into a running pipeline, timed from each record's acknowledgement by Kafka to its row's being visible. */
final class LatencyWorkload implements Workload {
    /** The lookup's time and one commit interval. */
    static final int FLOOR_MILLIS = 60 + 100;

    private static final int RATE = 5000;
    private static final int WARM_UP = 15 * RATE;
    private static final int MEASURED = 20 * RATE;

    private final Reports reports = new Reports(WARM_UP + MEASURED, 0, 0);

    @Override
    public Result run(Implementation implementation, TimedRun run) {
        int adminPort = Project.freePort();
        run.project.define(Reports.RECORD_AND_ORDER + DriverPlugin.ENRICH);
        Reports.createTable(run.database, "driver");
        Child process = run.start(() -> run.project.command("run", "--admin=127.0.0.1:" + adminPort));
        Web admin = new Web(adminPort);
        process.awaitThat(() -> admin.get("/readyz").statusCode() == 200);

        Map<String, Long> acknowledged = send(run.project);
        process.awaitThat(() -> run.database.written() == reports.count());
        run.notePeakMemory();
        reports.checkAll(run.database, DriverService.IS_RIGHT);
        double[] latencies = run.database.rows("select vehicle_id || ' ' || seq, xmin from t").stream()
                .map(row -> row.split("\\|", 2))
                .filter(row -> acknowledged.containsKey(row[0]))
                .mapToDouble(row -> (run.commits.visibleAt(Long.parseLong(row[1])) - acknowledged.get(row[0])) / 1e6)
                .toArray();
        assertThat(latencies.length).isEqualTo(MEASURED);
        return run.result().withFigure(Quantiles.percentiles().index(99).compute(latencies));
    }

    /** Returns when each record after the warm-up was acknowledged. The schedule never waits for the pipeline. */
    private Map<String, Long> send(Project project) {
        List<PositionReport> all = new ArrayList<>();
        reports.forEach(all::add);
        Map<String, Long> acknowledged = new ConcurrentHashMap<>();
        try (KafkaProducer<byte[], byte[]> producer = project.cluster().producer(Map.of(), Map.of())) {
            long start = System.nanoTime();
            for (int i = 0; i < all.size(); i++) {
                LockSupport.parkNanos(start + i / 10 * 10L * 1_000_000_000L / RATE - System.nanoTime());
                PositionReport report = all.get(i);
                boolean measured = i >= WARM_UP;
                var unused = producer.send(Reports.message(project.name + ".raw", report), (sent, failure) -> {
                    if (measured && failure == null) {
                        acknowledged.put(report.vehicle() + " " + report.seq(), System.nanoTime());
                    }
                });
            }
        }
        return acknowledged;
    }

    @Override
    public void close() {}
}
