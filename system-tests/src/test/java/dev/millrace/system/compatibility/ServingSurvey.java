package dev.millrace.system.compatibility;

import static dev.millrace.system.compatibility.GrowingInputs.reading;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Database;
import dev.millrace.system.harness.Project;
import dev.millrace.system.harness.Web;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.json.JsonMapper;

/** Finds what a build offers while it serves: routes, metrics, reject reasons, columns and the rest of its JSON. */
final class ServingSurvey {
    private static final String[] TOKEN = {"Authorization", "Bearer secret"};
    private static final Pattern LABEL = Pattern.compile("(\\w+)=\"[^\"]*\"");

    private final Command millrace;
    private final Inventory inventory;
    private final Project project;
    private final Database database;
    private final int[] ports =
            IntStream.generate(Project::freePort).distinct().limit(4).toArray();
    private final Web admin = new Web(ports[0]);
    private final Web ingest = new Web(ports[1]);
    private final Web form = new Web(ports[2]);
    private final int tcpPort = ports[3];

    ServingSurvey(Command millrace, Inventory inventory) {
        this.millrace = millrace;
        this.inventory = inventory;
        project = millrace.project();
        database = project.database;
    }

    void take() throws IOException {
        Child run = serve();
        provokeEveryReject(run);
        routes();
        metrics();
        columns();
        rejects();
        inventory.addMembers("status --json", json("status"));
        inventory.addMembers(
                "sql --json", json("sql", "select 1 as n, 'a' as t, true as b, now() as at, '{}'::jsonb as j"));
        inventory.addMembers(
                "a topic sink",
                new KafkaClient(project.kafka).read(topic()).get(0).value());
        run.signal("TERM");
        inventory.add("exit-statuses", "run, stopped while it serves: " + run.exitStatus());
        inventory.addMembers("run --json", run.out());
        inventory.addMembers(
                "a log line",
                run.err()
                        .lines()
                        .filter(line -> line.startsWith("{"))
                        .findFirst()
                        .orElseThrow());
    }

    private String topic() {
        return project.name + ".enriched";
    }

    private Child serve() throws IOException {
        project.define(Files.readString(project.directory.resolve("serving.yaml")));
        project.environment.put("INGEST_PORT", String.valueOf(ports[1]));
        project.environment.put("FORM_PORT", String.valueOf(ports[2]));
        project.environment.put("TCP_PORT", String.valueOf(tcpPort));
        project.environment.put("TOPIC", topic());
        project.environment.put("MILLRACE_LOG_FORMAT", "json");
        database.execute("create table audited (note text check (note <> 'forbidden'))");
        Child run = millrace.onData("run", "pipeline.yaml", "--json", "--admin", "127.0.0.1:" + ports[0]);
        run.awaitThat(() -> {
            new Socket("127.0.0.1", tcpPort).close();
            return ingest.isListening()
                    && form.isListening()
                    && admin.get("/readyz").statusCode() == 200;
        });
        return run;
    }

    private void provokeEveryReject(Child run) {
        post(reading("gaps", 1), reading("gaps", 3), reading("gaps", 5));
        run.awaitThat(() -> database.count("millrace_gaps") == 2);
        List<String> bad = List.of(
                reading("gaps", 4),
                reading("gaps", 5),
                "not JSON",
                "{'meter':'unnumbered'}",
                reading("large", 1, "'note':'" + "x".repeat(3000) + "'"),
                reading("invalid", 1, "'level':'high'"),
                reading("high", 1, "'level':101"),
                reading("refused", 1, "'site':'refused'"),
                reading("unknown", 1, "'site':'unknown'"),
                reading("failing", 1, "'note':'fail'"),
                reading("forbidden", 1, "'note':'forbidden'"));
        post(bad.toArray(String[]::new));
        run.awaitThat(() -> database.count("millrace_rejects") == bad.size());
    }

    private void post(String... records) {
        assertThat(ingest.post(String.join("\n", records), TOKEN).statusCode()).isEqualTo(200);
    }

    private void routes() throws IOException {
        for (String path : List.of("/healthz", "/readyz", "/metrics")) {
            inventory.add(
                    "routes", "admin, GET " + path + ": " + admin.get(path).statusCode());
        }
        String record = reading("posted", 1);
        addReply("POST /ingest", ingest.post(record, TOKEN));
        addReply("POST /ingest without the token", ingest.post(record));
        addReply("POST /ingest over max_body", ingest.post((record + "\n").repeat(200), TOKEN));
        addReply("POST /ingest in Brotli", ingest.post(record, TOKEN[0], TOKEN[1], "Content-Encoding", "br"));
        for (String path : List.of("/", "/ingest")) {
            String values = "site=north&seq=1&meter=form" + path.length();
            addReply("GET " + path + "?token= of a form", form.get(path + "?token=secret&" + values + "-got"));
            addReply("POST " + path + " of a form", form.post(path, values.getBytes(UTF_8), TOKEN));
        }
        try (Socket socket = new Socket("127.0.0.1", tcpPort)) {
            socket.getOutputStream().write((reading("tcp", 1) + "\n").getBytes(UTF_8));
            String reply = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).readLine();
            inventory.add("routes", "tcp source, a line: " + reply);
        }
    }

    private void addReply(String request, HttpResponse<String> reply) {
        inventory.add("routes", "http source, " + request + ": " + reply.statusCode());
        inventory.addMembers("an http source's " + reply.statusCode(), reply.body());
    }

    /** Each family with its type, each series, and each of its labels. A histogram's bounds may change. */
    private void metrics() {
        for (String line : admin.get("/metrics").body().lines().toList()) {
            if (line.startsWith("# TYPE millrace_")) {
                inventory.add("metrics", line.substring("# TYPE ".length()).replace(" ", " is a "));
            } else if (line.startsWith("millrace_")) {
                String series = line.replaceFirst("[{ ].*", "");
                inventory.add("metrics", series);
                LABEL.matcher(line)
                        .results()
                        .map(label -> label.group(1).equals("le") ? "le" : label.group())
                        .forEach(label -> inventory.add("metrics", series + "{" + label + "}"));
            }
        }
    }

    /** Those that docs/database.md gives users to read. */
    private void columns() {
        database.rows("""
                select table_name || '.' || column_name || ' is ' || data_type from information_schema.columns
                where table_name in ('millrace_rejects', 'millrace_gaps', 'readings')
                and (table_name, column_name) not in
                  (('millrace_rejects', 'layout'), ('millrace_gaps', 'partition'), ('millrace_gaps', 'id'))
                """).forEach(column -> inventory.add("columns", column));
    }

    /** A reason counts if a record gets it, and the command can then select by it. */
    private void rejects() {
        String listed = json(
                "rejects",
                "--reason",
                database.value("select string_agg(distinct reason, ',') from millrace_rejects"),
                "--stage",
                database.value("select string_agg(distinct stage, ',') from millrace_rejects"));
        inventory.addMembers("rejects --json", listed);
        listed.lines()
                .map(new JsonMapper()::readTree)
                .forEach(reject -> inventory.add(
                        "reject-reasons",
                        reject.path("stage").asString() + ": "
                                + reject.path("reason").asString()));
        inventory.addMembers("rejects --replay --json", json("rejects", "--replay", "--key", "high"));
    }

    private String json(String command, String... arguments) {
        return millrace.onData(Stream.concat(Stream.of(command, "pipeline.yaml", "--json"), Stream.of(arguments))
                        .toArray(String[]::new))
                .result();
    }
}
