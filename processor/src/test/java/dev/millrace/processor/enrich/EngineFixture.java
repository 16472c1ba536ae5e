package dev.millrace.processor.enrich;

import dev.millrace.api.Key;
import dev.millrace.processor.flow.FlowTestDriver;
import dev.millrace.runtime.Health;
import dev.millrace.runtime.Telemetry;
import dev.millrace.runtime.WaitingKeys;
import dev.millrace.schemas.Warnings;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** The engine on a fake clock, with one lookup whose service takes from 5 to 50 ms and answers as the test says. */
abstract class EngineFixture {
    static final class Row extends EnrichmentJob {
        final Object[] values;
        boolean done;

        Row(String key) {
            values = new Object[] {key, null};
        }

        @Override
        protected Object[] values() {
            return values;
        }

        @Override
        protected void done() {
            done = true;
        }

        @Override
        protected boolean isAbandoned() {
            return false;
        }
    }

    @TempDir
    Path directory;

    final List<String> warnings = new ArrayList<>();
    final List<String> asked = new ArrayList<>();
    final List<Row> rows = new ArrayList<>();
    final MeterRegistry meters = new SimpleMeterRegistry();
    final Health health = new Health();

    /** Throws to fail the call. A timeout is never answered. */
    Function<String, LookupAnswer> service = EngineFixture::found;

    Enricher enricher;
    private ManualScheduler scheduler;
    private String settings;

    static LookupAnswer found(String key) {
        return new LookupAnswer.Found(new Object[] {"name of " + key});
    }

    static LookupAnswer fail(CallFailure.Kind kind) {
        throw new CallFailure(kind, "it says " + kind);
    }

    static List<String> keys(String prefix, int count) {
        return IntStream.range(0, count).mapToObj(i -> prefix + i).toList();
    }

    void start(String lookupSettings) {
        settings = lookupSettings;
        scheduler = new ManualScheduler(settings.hashCode());
        String yaml = "record: {fields: {ref: text}}\nenrich: {names: {http: 'http://localhost/%s', key: ref, %s%s}}"
                .formatted(
                        settings.contains("batch") ? "" : "{ref}",
                        settings.contains("fields") ? "" : "fields: {name: text}, ",
                        settings);
        LookupBackend.Remote backend = new LookupBackend.Remote() {
            @Override
            public CompletableFuture<Map<Key, LookupAnswer>> call(List<Key> keys) {
                CompletableFuture<Map<Key, LookupAnswer>> reply = new CompletableFuture<>();
                keys.forEach(key -> asked.add((String) key.value()));
                scheduler.schedule(
                        () -> answer(keys, reply),
                        Duration.ofMillis(scheduler.random().nextInt(5, 50)));
                return reply;
            }

            @Override
            public void close() {}
        };
        enricher = new Enricher(
                FlowTestDriver.pipeline(directory, yaml),
                Map.of("names", backend),
                new Telemetry(health, meters, new WaitingKeys(), new Warnings(warnings::add)),
                scheduler);
    }

    private void answer(List<Key> keys, CompletableFuture<Map<Key, LookupAnswer>> reply) {
        try {
            Map<Key, LookupAnswer> answers = new HashMap<>();
            keys.forEach(key -> answers.put(key, service.apply((String) key.value())));
            reply.complete(answers);
        } catch (CallFailure failure) {
            if (failure.kind() != CallFailure.Kind.TIMEOUT) {
                reply.completeExceptionally(failure);
            }
        }
    }

    /** Starts a new engine with what a checkpoint keeps of this one. */
    void restart() {
        Map<String, List<String>> kept = new HashMap<>();
        enricher.noteProvenKeys(kept);
        enricher.close();
        start(settings);
        enricher.recallProvenKeys(kept);
    }

    void submit(List<String> keys) {
        List<Row> waiting = new ArrayList<>();
        for (String key : keys) {
            Row row = new Row(key);
            rows.add(row);
            row.done = enricher.finishesAtOnce(row);
            if (!row.done) {
                waiting.add(row);
            }
        }
        enricher.submit(waiting);
    }

    void submit(String key) {
        submit(List.of(key));
    }

    void pass(int seconds) {
        scheduler.advance(Duration.ofSeconds(seconds));
        enricher.checkAlive();
    }

    List<Object> unfinished() {
        return rows.stream().filter(row -> !row.done).map(row -> row.values[0]).toList();
    }

    List<Object> rejected() {
        return rows.stream()
                .filter(row -> row.lookupProblem() != null)
                .map(row -> row.values[0])
                .toList();
    }

    List<Object> writtenWithNulls() {
        return rows.stream()
                .filter(row -> row.done && row.lookupProblem() == null && row.values[1] == null)
                .map(row -> row.values[0])
                .toList();
    }

    String trouble() {
        return health.notReady().get("lookup names");
    }

    @AfterEach
    void stop() {
        enricher.close();
    }
}
