package dev.millrace.system.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.millrace.runtime.StopSignal;
import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Database;
import dev.millrace.system.harness.Project;
import dev.millrace.system.harness.Web;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServiceBenchmark extends BenchmarkFixture {
    private static final String SERVING =
            Reports.RECORD_AND_ORDER.replace("30s", "1s") + "sources: [{http: '127.0.0.1:%d'}]\n" + DriverPlugin.ENRICH;

    @Test
    void tenTimesTheRecordsInTheSameHeap() throws Exception {
        double small = seconds(500_000);
        double large = seconds(5_000_000);
        report("half a million records: %.1f s; five million: %.1f s; ratio %.1f", small, large, large / small);
    }

    private static double seconds(long records) throws Exception {
        try (FileWorkload workload = new FileWorkload(records)) {
            return measure(run -> {
                run.project.environment.put("JAVA_OPTS", "-Xmx512m");
                return records / workload.run(Implementation.MILLRACE, run).figure();
            });
        }
    }

    /** It has embedded servers, so the broker's and the database's time counts too. */
    @Test
    void idleRun(@TempDir Path directory) throws Exception {
        try (Project project = Project.embedded(directory)) {
            int port = Project.freePort();
            project.define(SERVING.formatted(port));
            Child run = project.command("run");
            run.awaitThat(
                    () -> new Web(port).post("{'vehicle_id':'v1','seq':1}").statusCode() == 200);
            long postgres = Long.parseLong(Files.readAllLines(project.dataDir().resolve("postgres/data/postmaster.pid"))
                    .get(0));
            new StopSignal().await(Duration.ofSeconds(30));

            // Some work comes once a minute, and the JIT is busy for the first few.
            for (int minute = 1; minute <= 3; minute++) {
                Duration before = cpuTime(run.pid()).plus(cpuTime(postgres));
                new StopSignal().await(Duration.ofMinutes(1));
                Duration used = cpuTime(run.pid()).plus(cpuTime(postgres)).minus(before);
                report("idle, minute %d: %.1f%% of a core", minute, used.toMillis() / 600.0);
            }
            assertThat(Database.embeddedIn(project.dataDir()).written()).isEqualTo(1);
        }
    }

    private static Duration cpuTime(long pid) {
        ProcessHandle process = ProcessHandle.of(pid).orElseThrow();
        return Stream.concat(Stream.of(process), process.descendants())
                .flatMap(each -> each.info().totalCpuDuration().stream())
                .reduce(Duration.ZERO, Duration::plus);
    }

    @Test
    void recoveryFromAKill() throws Exception {
        measure(run -> {
            int port = Project.freePort();
            run.project.define(SERVING.formatted(port));
            Map<String, Child> services = new LinkedHashMap<>();
            Stream.of("producer", "processor", "sink").forEach(role -> services.put(role, run.project.command(role)));
            run.project.millrace("simulate", "--to=http://127.0.0.1:" + port, "--records=100000", "--rate=200");
            for (String role : List.copyOf(services.keySet())) {
                services.get(role).awaitThat(() -> run.database.written() > 0);
                new StopSignal().await(Duration.ofSeconds(10));
                services.get(role).kill();
                // What was already past the dead service must not count as its recovery.
                new StopSignal().await(Duration.ofSeconds(1));
                long written = run.database.written();
                long start = System.nanoTime();
                services.put(role, run.project.command(role));
                await().atMost(Duration.ofMinutes(1))
                        .pollInterval(Duration.ofMillis(200))
                        .until(() -> run.database.written() > written);
                report("rows flow %.1f s after the %s starts again", (System.nanoTime() - start) / 1e9, role);
            }
            assertThat(run.database.outOfOrder("t", "vehicle_id", "seq")).isZero();
            return true;
        });
    }
}
