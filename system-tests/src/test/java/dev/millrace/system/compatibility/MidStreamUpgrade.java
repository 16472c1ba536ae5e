package dev.millrace.system.compatibility;

import static dev.millrace.system.compatibility.GrowingInputs.reading;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Database;
import dev.millrace.system.harness.Project;
import dev.millrace.system.harness.Web;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A build of a release is stopped or killed at work, and this build takes over its whole data directory. */
class MidStreamUpgrade {
    private static final int KEYS = 500;
    private static final int ROUNDS = 600;
    private static final int POSTED_ROWS = 3 + 2 + 3 + 1;

    private static final String PIPELINE = """
            partitions: 3
            sources:
              - {file: readings.jsonl, follow: true}
              - http: 127.0.0.1:%d
            record:
              key: meter
              fields: {meter: text, seq: long, site: text, level: double}
            order: {by: seq, start: 1, wait: 1h}
            enrich:
              site:
                http: http://127.0.0.1:%d/sites/{site}
                key: site
                fields: {region: text}
                missing: reject
                timeout: 1h
                cache: 1h
            derive:
              prev_seq: {type: long, value: "prev == null ? 0 : prev.seq"}
            sinks:
              - table: readings
            """;

    private Project project;
    private SiteService sites;
    private Web ingest;

    static Stream<Arguments> upgrades() throws IOException {
        return Release.pinned().stream()
                .flatMap(release -> Stream.of(arguments(release, "TERM"), arguments(release, "KILL")));
    }

    @BeforeEach
    void createProject(@TempDir Path directory) {
        project = Project.embedded(directory);
        sites = project.closing(new SiteService(directory));
        int port = Project.freePort();
        ingest = new Web(port);
        project.define(PIPELINE.formatted(port, SiteService.PORT));
    }

    @AfterEach
    void closeProject() throws Exception {
        project.close();
    }

    @ParameterizedTest
    @MethodSource("upgrades")
    void everyRecordIsWrittenOnceAndInOrder(Release release, String signal) throws Exception {
        interrupt(new Command(release.checkout(), project), signal);

        Command upgraded = new Command(Child.CHECKOUT, project);
        sites.answer("slow", 200);
        sites.answer("unknown", 200);
        appendRounds(ROUNDS - 99, ROUNDS);
        Child run = serve(upgraded);
        Database database = Database.embeddedIn(project.dataDir());
        post(reading("held", 2), reading("rejected", 2));
        upgraded.onData("rejects", "pipeline.yaml", "--replay", "--reason", "lookup_missing")
                .result();
        long rows = KEYS * ROUNDS + POSTED_ROWS;
        run.awaitThat(() -> database.count("readings") >= rows);

        assertThat(database.count("(select distinct meter, seq from readings) t"))
                .isEqualTo(rows);
        assertThat(database.outOfOrder("readings", "meter", "seq")).isZero();
        assertThat(database.rows("select meter, seq from readings where _late")).containsExactly("rejected|1");
        assertThat(database.rows("select meter, seq from readings where prev_seq <> seq - 1"))
                .as("the rows that do not follow their predecessors, which were rejected")
                .containsExactlyInAnyOrder("rejected|2", "invalid|2");
        assertThat(database.count("readings where region is distinct from 'around ' || site"))
                .isZero();
        assertThat(database.rows("select key, reason from millrace_rejects")).containsExactly("invalid|invalid_value");
        run.signal("TERM");
        run.result();
        JsonNode ledger = new JsonMapper()
                .readTree(upgraded.onData("run", "pipeline.yaml", "--drain", "--json")
                        .result());
        assertThat(Stream.of("received", "written", "rejected", "pending", "gaps")
                        .map(count -> ledger.path(count).asLong()))
                .containsExactly(rows + 1, rows, 1L, 0L, 0L);
    }

    /** Leaves rejects, a held record, records that wait for a lookup, and a backlog that is being written. */
    private void interrupt(Command released, String signal) {
        sites.stall("slow");
        sites.answer("unknown", 404);
        appendRounds(1, 100);
        Child run = serve(released);
        Database database = Database.embeddedIn(project.dataDir());
        post(reading("held", 1), reading("held", 3));
        post(reading("waiting", 1), reading("waiting", 2, "'site':'slow'"), reading("waiting", 3));
        post(reading("rejected", 1, "'site':'unknown'"), reading("invalid", 1, "'level':'high'"));
        post(reading("invalid", 2));
        long settled = KEYS * 100 + 3;
        run.awaitThat(() -> database.written() == settled && database.count("millrace_rejects") == 2);
        appendRounds(101, ROUNDS - 100);
        run.awaitThat(() -> database.written() > settled);
        run.signal(signal);
        run.exitStatus();
    }

    private Child serve(Command millrace) {
        Child run = millrace.onData("run", "pipeline.yaml");
        run.awaitThat(ingest::isListening);
        return run;
    }

    /** Every key gets these numbers, with each pair of them swapped. */
    private void appendRounds(int first, int last) {
        project.append(
                "readings.jsonl",
                IntStream.rangeClosed(first, last)
                        .map(round -> round % 2 == 1 ? round + 1 : round - 1)
                        .boxed()
                        .flatMap(seq -> IntStream.range(0, KEYS).mapToObj(key -> reading("m" + key, seq))));
    }

    private void post(String... records) {
        assertThat(ingest.post(String.join("\n", records)).statusCode()).isEqualTo(200);
    }
}
