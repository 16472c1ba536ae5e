package dev.millrace.system.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Project;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** The sink alone, as its own process, on a topic that is already full. */
class SinkBenchmark extends BenchmarkFixture {
    @Test
    void sinkAgainstPsql() throws Exception {
        Reports reports = new Reports(3_000_000, 0, 0);
        measure(run -> {
            double sink = load(run, reports, "true");
            reports.checkAll(run.database, "true");
            run.psql("\\copy t to rows.csv csv");
            run.database.execute("truncate t");
            double psql = reports.count() / run.psql("\\copy t from rows.csv csv");
            report("sink: %,.0f rows/s; psql: %,.0f rows/s; ratio %.2f", sink, psql, sink / psql);
            return true;
        });
    }

    @Test
    void hundredRefusedRowsAgainstNone() throws Exception {
        Reports reports = new Reports(1_000_000, 0, 0);
        double clean = measure(run -> load(run, reports, "seq <> -1"));
        double dirty = measure(run -> {
            double rate = load(run, reports, "vehicle_id <> 'v' || seq * 97");
            assertThat(run.database.count("t")).isEqualTo(999_900);
            assertThat(run.database.count("millrace_rejects")).isEqualTo(100);
            return rate;
        });
        report(
                "a million rows: %.1f s clean, %.1f s with 100 refused; ratio %.2f",
                1e6 / clean, 1e6 / dirty, clean / dirty);
    }

    private static double load(TimedRun run, Reports reports, String check) throws IOException {
        Project project = run.project;
        reports.writeCsv(project.directory.resolve("in.csv"));
        Reports.createTable(run.database, "unused");
        run.database.execute("alter table t add check (" + check + ")");

        // A first run fills the topic. With its offsets forgotten, a sink then loads all of it again.
        project.define(Reports.RECORD_AND_ORDER.replace("table: t", "table: first") + "sources: [{file: in.csv}]");
        project.command("run").result();
        run.database.execute("drop table first; delete from millrace_offsets");
        project.define(Reports.RECORD_AND_ORDER);

        Child sink = run.start(() -> project.command("sink"));
        await().atMost(Duration.ofMinutes(5))
                .pollInterval(Duration.ofSeconds(1))
                .until(() -> run.database.written() + run.database.count("millrace_rejects") == reports.count());
        sink.close();
        return run.result().figure();
    }
}
