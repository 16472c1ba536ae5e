package dev.millrace.system.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.ProjectFixture;
import dev.millrace.system.harness.Web;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The admin port of a serving {@code run}. */
class ConsoleIT extends ProjectFixture {
    private static final String SCRIPT = "<script>document.title=1</script><img src=x>";

    @Test
    void metricsAndTheConsoleShowThePipelineAndRecordsStayText() {
        project.append("in.jsonl", "{'id':'<b>key</b>','seq':2}", "{'id':'a','seq':1}", SCRIPT);
        project.define("""
                sources: [{file: in.jsonl, follow: true}]
                record: {key: id, fields: {id: text, seq: long}}
                order: {by: seq, start: 1, wait: 1h}
                enrich: {names: {sql: "select id, id as name from unnest(:keys) id", key: id, fields: {name: text}}}
                sinks: [{table: t}]
                """);
        Child run = project.command("run");
        run.awaitThat(() -> database.written() == 1 && database.count("millrace_rejects") == 1);
        Matcher address = Pattern.compile("http://127.0.0.1:(\\d+)/").matcher(run.err());
        assertThat(address.find()).isTrue();
        Web web = new Web(Integer.parseInt(address.group(1)));
        run.awaitThat(() -> web.get("/readyz").statusCode() == 200
                && web.get("/metrics").body().contains("millrace_ledger_received 3.0"));

        assertThat(web.get("/metrics").body())
                .contains(
                        "millrace_ledger_pending 1.0",
                        "millrace_ledger_gaps 0.0",
                        "millrace_held_records 1.0",
                        "millrace_held_bytes",
                        "millrace_lag_messages{stage=\"sink\"}",
                        "millrace_end_to_end_seconds_count 1",
                        "millrace_sink_copy_seconds_bucket",
                        "millrace_lookup_call_seconds_count{lookup=\"names\"} 1",
                        "millrace_lookup_limit{lookup=\"names\"} 8.0",
                        "millrace_lookup_in_flight",
                        "millrace_lookup_cache_hits_total",
                        "jvm_memory_used_bytes",
                        "kafka_consumer_",
                        "kafka_producer_",
                        "kafka_stream_")
                .doesNotContain("key</b>");
        assertThat(web.post("{}").statusCode()).isEqualTo(405);

        assertThat(render(address.group()))
                .contains(
                        "<title>" + project.name,
                        "Keeping up",
                        "&lt;script&gt;document.title=1&lt;/script&gt;&lt;img src=x&gt;",
                        "&lt;b&gt;key&lt;/b&gt;",
                        "<polyline")
                .doesNotContain("<img", "<b>key");
    }

    private String render(String url) {
        Optional<Path> chromium = Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .map(directory -> Path.of(directory, "chromium"))
                .filter(Files::isExecutable)
                .findFirst();
        assumeTrue(chromium.isPresent(), "chromium is not on the PATH, so the page was not rendered");
        List<String> command = new ArrayList<>(List.of(
                chromium.get().toString(),
                "--headless",
                "--disable-gpu",
                "--no-first-run",
                "--disable-quic",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                "--user-data-dir=" + project.directory.resolve("browser"),
                "--virtual-time-budget=3000",
                "--dump-dom",
                url));
        if (System.getProperty("user.name").equals("root")) {
            command.add(1, "--no-sandbox");
        }
        return project.start(command.toArray(String[]::new)).result();
    }
}
