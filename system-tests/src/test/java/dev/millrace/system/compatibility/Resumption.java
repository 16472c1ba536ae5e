package dev.millrace.system.compatibility;

import static java.util.Comparator.comparing;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Database;
import dev.millrace.system.harness.Project;
import dev.millrace.system.harness.Web;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.awaitility.core.ConditionTimeoutException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * Restores what a release stored, gives its pipelines more input, and has a build finish the work.
 *
 * <p>The outcome depends on neither the date nor the machine's speed: each key has one source, and waits end only with
 * the input. It leaves out what is not public, such as the wording of new rejects and the values of positions.
 */
final class Resumption {
    private static final JsonMapper JSON = new JsonMapper();
    private static final List<String> COUNTS =
            List.of("received", "written", "rejected", "skipped", "pending", "late", "gaps");

    private final Release release;
    private final Command millrace;
    private final Project project;
    private final Map<String, List<String>> outcome = new LinkedHashMap<>();
    private final List<String> ledgers = new ArrayList<>();

    Resumption(Release release, Command millrace) {
        this.release = release;
        this.millrace = millrace;
        this.project = millrace.project();
    }

    /** Returns the outcome, as the lines of each file in {@code expected}. */
    Map<String, List<String>> finish() throws Exception {
        Directories.copy(release.file("project"), project.directory, name -> true);
        Directories.unzip(release.file("data-directory.zip"), project.dataDir());
        project.closing(new SiteService(project.directory));
        Stack stack = Stack.start(millrace);
        Database database = stack.database();
        database.execute(Files.readString(release.file("database.sql")));
        String stored = database.value("select string_agg(id::text, ',') from millrace_rejects");

        finishMeters(stack.kafka());
        finishTracks();

        outcome.put("ledgers.txt", ledgers);
        outcome.put("readings.txt", rows(database, "readings", "meter"));
        outcome.put("latest.txt", rows(database, "latest", "meter"));
        outcome.put("audited.txt", rows(database, "audited", "meter"));
        outcome.put("tracks.txt", rows(database, "tracks", "device"));
        outcome.put("topic.txt", topicSink(stack.kafka()));
        outcome.put("gaps.txt", database.rows("""
                select pipeline, key, first_missing, last_missing from millrace_gaps order by 1, 2, 3"""));
        outcome.put("rejects.txt", database.rows("""
                select pipeline, stage, reason, key, source, length(raw), to_json(left(encode(raw, 'escape'), 100))
                from millrace_rejects order by pipeline, stage, reason, key, source, raw"""));
        outcome.put("stored-rejects.txt", database.rows("""
                select id, rejected_at, reason, detail from millrace_rejects where id in (%s) order by id
                """.formatted(stored)));
        // Another major version would not open the embedded database's files.
        outcome.put("postgres.txt", database.rows("select current_setting('server_version_num')::int / 10000"));
        return outcome;
    }

    private void finishMeters(KafkaClient kafka) throws IOException {
        note("meters, as stored", millrace.onData("status", "meters.yaml", "--json"));
        try (KafkaProducer<String, String> producer = kafka.producer(Map.of())) {
            Files.readAllLines(project.directory.resolve("later.jsonl"))
                    .forEach(line -> producer.send(new ProducerRecord<>("legacy", line)));
        }
        replay("meters", "lookup_missing");
        project.environment.put("INGEST", "127.0.0.1:" + Project.freePort());
        int port = Project.freePort();
        try (Child run = millrace.onData("run", "meters.yaml", "--admin", "127.0.0.1:" + port)) {
            awaitReceived(
                    run,
                    new Web(port),
                    Long.parseLong(
                            Files.readString(release.file("received.txt")).strip()));
            run.signal("TERM");
            run.result();
        }
        note("meters, finished", millrace.onData("run", "meters.yaml", "--drain", "--json"));
    }

    private static void awaitReceived(Child run, Web admin, long records) {
        try {
            await().atMost(Duration.ofMinutes(3))
                    .pollInterval(Duration.ofMillis(200))
                    .ignoreExceptions()
                    .until(() -> !run.isAlive() || received(admin) >= records);
        } catch (ConditionTimeoutException fewer) {
            // Comparing the outcome will show which records are missing.
        }
        assertThat(run.isAlive()).as("run goes on, after: %s", run.err()).isTrue();
    }

    private static double received(Web admin) {
        return admin.get("/metrics")
                .body()
                .lines()
                .filter(line -> line.startsWith("millrace_ledger_received"))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                .sum();
    }

    private void finishTracks() {
        replay("tracks", "late");
        note("tracks, finished", millrace.onData("run", "tracks.yaml", "--json"));
    }

    private void replay(String pipeline, String reason) {
        String printed = millrace.onData("rejects", pipeline + ".yaml", "--replay", "--reason", reason, "--json")
                .result();
        ledgers.add(pipeline + ", replayed: " + JSON.readTree(printed).path("replayed"));
    }

    private void note(String moment, Child printer) {
        JsonNode ledger = JSON.readTree(printer.result());
        ledgers.add(moment + ": "
                + COUNTS.stream().map(count -> count + " " + ledger.path(count)).toList());
    }

    /** Each key's rows in the order of their positions. */
    private static List<String> rows(Database database, String table, String key) {
        return database.rows("select jsonb_strip_nulls(to_jsonb(t) - '_position') from %s t order by %s, _position"
                .formatted(table, key));
    }

    /**
     * Each key's messages in order, with their partition, which for a key never changes. It leaves out the rejects that
     * are replayed both before and after the upgrade: a topic gets those twice, which no build should be held to.
     */
    private static List<String> topicSink(KafkaClient kafka) {
        return kafka.read("meters.enriched").stream()
                .filter(message -> !message.key().startsWith("replayed-to-"))
                .sorted(comparing(message -> message.key()))
                .map(message -> {
                    JsonNode row = JSON.readTree(message.value());
                    return message.key() + " in " + message.partition() + ": " + row.path("seq")
                            + (row.path("_late").asBoolean() ? " late" : "");
                })
                .toList();
    }
}
