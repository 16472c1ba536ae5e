package dev.millrace.processor.lookup;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.api.Key;
import dev.millrace.api.Lookup;
import dev.millrace.api.ServiceBusyException;
import dev.millrace.processor.flow.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Lookups in a table, and in a user's class. */
class LocalLookupTest {
    private static final String RECORD = "record: {fields: {ref: text, n: long}}\n";
    private static final String TABLE =
            RECORD + "enrich:\n  names: {table: names.csv, key: [ref, n], match: [code, n], fields: {size: long}}";

    @TempDir
    Path directory;

    @Test
    void tableIsReadAgainWhenItChanges() throws IOException {
        Files.writeString(directory.resolve("names.csv"), "code,n,size\n007,1,10\n007,2,20\n");
        try (Rig rig = new Rig(directory, TABLE)) {
            rig.send("", "{'ref':'007','n':2}");
            rig.send("", "{'ref':'7','n':2}");
            rig.settle();
            assertThat(rig.written("size")).isEqualTo("20 null");

            Files.writeString(directory.resolve("names.csv"), "code,n,size\n007,2,21\n");
            rig.runUntil(() -> {
                rig.send("", "{'ref':'007','n':2}");
                return rig.written("size").endsWith("21");
            });
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {"code,n,sise|a,1,2 # has no column \"size\"", "code,n,size|a,1,big # names.csv:2: size: \"big\""})
    void faultInATableIsReportedAtTheStart(String contents, String complaint) throws IOException {
        Files.writeString(directory.resolve("names.csv"), contents.replace('|', '\n'));
        assertThatThrownBy(() -> new Rig(directory, TABLE)).hasMessageContaining(complaint);
    }

    public static final class Doubling implements Lookup.Async {
        private final AtomicBoolean refused = new AtomicBoolean();

        @Override
        public CompletableFuture<Map<Key, Map<String, Object>>> find(List<Key> keys) {
            if (!refused.getAndSet(true)) {
                throw new ServiceBusyException("warming up", Duration.ofMillis(10));
            }
            return CompletableFuture.completedFuture(keys.stream()
                    .collect(toMap(key -> key, key -> Map.of("out", 2 * (Long) key.value()))));
        }
    }

    public static final class Hanging implements Lookup.Blocking {
        private long unlucky;

        @Override
        public void open(Map<String, String> settings) {
            unlucky = Long.parseLong(settings.get("unlucky"));
        }

        @Override
        public Map<Key, Map<String, Object>> find(List<Key> keys) throws InterruptedException {
            if (keys.contains(Key.of(unlucky))) {
                new CountDownLatch(1).await();
            }
            return Map.of(keys.get(0), Map.of("out", 1));
        }
    }

    private Rig withPlugin(String className, String settings) {
        Rig rig = new Rig(
                directory,
                RECORD
                        + "enrich:\n  mine: {plugin: '%s', key: n, fields: {out: long}, %s}"
                                .formatted(className, settings));
        IntStream.rangeClosed(1, 3).forEach(n -> rig.send("", "{'n':" + n + "}"));
        rig.finish();
        return rig;
    }

    @Test
    void asynchronousPluginIsBatchedAndMayAskForADelay() {
        try (Rig rig = withPlugin(Doubling.class.getName(), "batch: 10, retries: 0")) {
            assertThat(rig.written("out")).isEqualTo("2 4 6");
        }
    }

    @Test
    void blockingPluginIsInterruptedAtItsTimeout() {
        try (Rig rig = withPlugin(
                Hanging.class.getName(), "concurrency: 1, timeout: 500ms, retries: 1, settings: {unlucky: 2}")) {
            assertThat(rig.written("n")).isEqualTo("1 3");
            assertThat(rig.rejects.get(0).problem().detail()).contains("no reply within 500 ms");
        }
    }

    @Test
    void classThatIsNotALookupIsRefused() {
        assertThatThrownBy(() -> withPlugin("java.lang.String", "")).hasMessageContaining("implements neither");
        assertThatThrownBy(() -> withPlugin("no.Such", ""))
                .hasMessageContaining("pipeline.yaml:3: enrich.mine: there is no class no.Such");
    }
}
