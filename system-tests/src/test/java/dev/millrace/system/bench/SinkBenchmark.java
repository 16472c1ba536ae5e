package dev.millrace.system.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Project;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** The sink alone, as its own process, on a topic that is already full. */
class SinkBenchmark extends TrialFixture {
    @Test
    void sinkAgainstPsql() throws Exception {
        Reports reports = new Reports(3_000_000, 0, 0);
        measure(trial -> {
            double sink = load(trial, reports, "true");
            reports.checkAll(trial.database, "true");
            trial.psql("\\copy t to rows.csv csv");
            trial.database.execute("truncate t");
            double psql = reports.count() / trial.psql("\\copy t from rows.csv csv");
            report("sink: %,.0f rows/s; psql: %,.0f rows/s; ratio %.2f", sink, psql, sink / psql);
            return true;
        });
    }

    @Test
    void hundredRefusedRowsAgainstNone() throws Exception {
        Reports reports = new Reports(1_000_000, 0, 0);
        double clean = measure(trial -> load(trial, reports, "seq <> -1"));
        double dirty = measure(trial -> {
            double rate = load(trial, reports, "vehicle_id <> 'v' || seq * 97");
            assertThat(trial.database.count("t")).isEqualTo(999_900);
            assertThat(trial.database.count("millrace_rejects")).isEqualTo(100);
            return rate;
        });
        report(
                "a million rows: %.1f s clean, %.1f s with 100 refused; ratio %.2f",
                1e6 / clean, 1e6 / dirty, clean / dirty);
    }

    private static double load(Trial trial, Reports reports, String check) throws IOException {
        Project project = trial.project;
        reports.writeCsv(project.directory.resolve("in.csv"));
        Reports.createTable(trial.database, "unused");
        trial.database.execute("alter table t add check (" + check + ")");

        // A first run fills the topic. With its offsets forgotten, a sink then loads all of it again.
        project.define(Reports.RECORD_AND_ORDER.replace("table: t", "table: first") + "sources: [{file: in.csv}]");
        project.command("run").result();
        trial.database.execute("drop table first; delete from millrace_offsets");
        project.define(Reports.RECORD_AND_ORDER);

        Child sink = trial.start(() -> project.command("sink"));
        await().atMost(Duration.ofMinutes(5))
                .pollInterval(Duration.ofSeconds(1))
                .until(() -> trial.database.written() + trial.database.count("millrace_rejects") == reports.count());
        sink.close();
        return trial.result().figure();
    }
}
