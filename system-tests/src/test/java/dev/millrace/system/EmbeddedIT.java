package dev.millrace.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Database;
import dev.millrace.system.harness.Project;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The command as a new user meets it, with the embedded servers. */
class EmbeddedIT {
    private static final String FLEET =
            Child.CHECKOUT.resolve("examples/fleet/pipeline.yaml").toString();

    private Project project;

    @BeforeEach
    void createProject(@TempDir Path directory) {
        project = Project.embedded(directory);
    }

    @AfterEach
    void closeProject() throws Exception {
        project.close();
    }

    @Test
    void exampleRunsAndCanBeQueriedAfterwards() {
        String ledger =
                "{\"received\":2003,\"written\":1995,\"rejected\":8,\"skipped\":0,\"pending\":0,\"late\":0,\"gaps\":2}";
        Child run = project.millrace("run", FLEET, "--json");
        assertThat(run.result()).isEqualTo(ledger);
        assertThat(run.err().lines())
                .satisfiesExactly(
                        line -> assertThat(line).contains("created the table positions"),
                        line -> assertThat(line).contains("created the table latest_positions"),
                        line -> assertThat(line).startsWith("warning: rejected records: 8"));

        assertThat(project.millrace("status", FLEET, "--json").result()).isEqualTo(ledger);
        assertThat(project.millrace(
                                "sql",
                                FLEET,
                                "select seq, time, depot, current_setting('fsync') as fsync from latest_positions where vehicle_id = 'v1'",
                                "--json")
                        .result())
                .isEqualTo("{\"seq\":50,\"time\":\"2024-06-10T06:00:49Z\",\"depot\":\"East\",\"fsync\":\"on\"}");
        assertThat(project.directory.resolve(".millrace/fleet/postgres/data/postmaster.pid"))
                .doesNotExist();
    }

    @Test
    void servingRunRefusesASecondAnswersQueriesAndStopsOnSigterm() {
        project.define("record: {fields: {n: long}}\nsinks: [{table: t}]");
        Child run = project.command("run", "--json");
        run.awaitThat(() -> run.err().contains("serving"));

        Child second = project.command("run");
        assertThat(second.exitStatus()).isEqualTo(1);
        assertThat(second.err().lines()).singleElement().asString().contains("already using the data directory");
        assertThat(project.command("sql", "select count(*) as n from t", "--json")
                        .result())
                .isEqualTo("{\"n\":0}");

        run.signal("TERM");
        assertThat(run.result()).startsWith("{\"received\":0,");
        assertThat(project.dataDir().resolve("postgres/data/postmaster.pid")).doesNotExist();
    }

    @Test
    void threeKillsAtRandomMomentsLeaveEachRecordOnceAndInOrder() {
        long seed = Long.getLong("seed", System.nanoTime());
        project.millrace(
                        "simulate",
                        "--records=500000",
                        "--keys=10000",
                        "--disorder=0.1",
                        "--seed=" + seed,
                        "--to=in.csv")
                .result();
        project.define("""
                sources: [{file: in.csv}]
                record: {key: vehicle_id, fields: {vehicle_id: text, seq: long}}
                order: {by: seq, start: 1, wait: 60s}
                enrich:
                  slow:
                    sql: select id as vehicle_id, upper(id) as name from unnest(:keys) id, pg_sleep(0.06)
                    key: vehicle_id
                    fields: {name: text}
                    batch: 500
                sinks: [{table: t}]
                """);
        for (long moment : new Random(seed).longs(3, 1, 350_000).sorted().toArray()) {
            Child run = project.command("run");
            run.awaitThat(() -> !run.out().isEmpty()
                    || Database.embeddedIn(project.dataDir()).written() >= moment);
            run.kill();
        }
        assertThat(project.command("run", "--json").result())
                .as("seed " + seed)
                .isEqualTo(
                        "{\"received\":500000,\"written\":500000,\"rejected\":0,\"skipped\":0,\"pending\":0,\"late\":0,\"gaps\":0}");
        assertThat(project.command("sql", "--json", """
                select count(*) as rows, count(*) filter (where seq = place and name = upper(vehicle_id)) as right
                from (select *, row_number() over (partition by vehicle_id order by _position) as place from t) t""").result())
                .as("seed " + seed)
                .isEqualTo("{\"rows\":500000,\"right\":500000}");
    }
}
