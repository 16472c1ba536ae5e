package dev.millrace.processor.lookup;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.api.Key;
import dev.millrace.api.Lookup;
import dev.millrace.api.ServiceBusyException;
import dev.millrace.processor.enrich.LookupAnswer;
import dev.millrace.processor.enrich.LookupBackend;
import dev.millrace.processor.flow.FlowTestDriver;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.Pipeline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Lookups in a table, and in a user's class. */
@Execution(ExecutionMode.CONCURRENT)
class LocalLookupTest {
    private static final String RECORD = "record: {fields: {ref: text, n: long}}\n";
    private static final String TABLE =
            RECORD + "enrich:\n  names: {table: names.csv, key: [ref, n], match: [code, n], fields: {size: long}}";

    @TempDir
    Path directory;

    @Test
    void tableIsReadAgainWhenItChanges() throws IOException {
        Files.writeString(directory.resolve("names.csv"), "code,n,size\n007,1,10\n007,2,20\n");
        try (FlowTestDriver driver = new FlowTestDriver(directory, TABLE)) {
            driver.send("", "{'ref':'007','n':2}");
            driver.send("", "{'ref':'7','n':2}");
            driver.settle();
            assertThat(driver.written("size")).isEqualTo("20 null");

            Files.writeString(directory.resolve("names.csv"), "code,n,size\n007,2,21\n");
            driver.runUntil(() -> {
                driver.send("", "{'ref':'007','n':2}");
                return driver.written("size").endsWith("21");
            });
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {"code,n,sise|a,1,2 # has no column \"size\"", "code,n,size|a,1,big # names.csv:2: size: \"big\""})
    void faultInATableIsReportedAtTheStart(String contents, String complaint) throws IOException {
        Files.writeString(directory.resolve("names.csv"), contents.replace('|', '\n'));
        assertThatThrownBy(() -> new FlowTestDriver(directory, TABLE)).hasMessageContaining(complaint);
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

    /** Its third key overflows the stack. */
    private static Map<Key, Map<String, Object>> findAllButThree(List<Key> keys) {
        if (keys.contains(Key.of(3L))) {
            throw new StackOverflowError("too deep with hunter2");
        }
        return Map.of(keys.get(0), Map.of("out", 1));
    }

    public static final class OverflowingAtOnce implements Lookup.Async {
        @Override
        public CompletableFuture<Map<Key, Map<String, Object>>> find(List<Key> keys) {
            return CompletableFuture.completedFuture(findAllButThree(keys));
        }
    }

    public static final class OverflowingOnItsThread implements Lookup.Blocking {
        @Override
        public Map<Key, Map<String, Object>> find(List<Key> keys) {
            return findAllButThree(keys);
        }
    }

    public static final class Careless implements Lookup.Blocking {
        @Override
        public Map<Key, Map<String, Object>> find(List<Key> keys) {
            return Map.of(Key.of(1L), Map.of("out", 1), Key.of(2), Map.of("out", 2), Key.of(3L), Map.of("uot", 3));
        }
    }

    @ParameterizedTest
    @ValueSource(classes = {OverflowingAtOnce.class, OverflowingOnItsThread.class})
    void errorInAPluginFailsOnlyItsKey(Class<?> plugin) {
        try (FlowTestDriver driver =
                withPlugin(plugin.getName(), "retries: 0, timeout: 1h, settings: {api_key: hunter2}")) {
            assertThat(driver.written("out")).isEqualTo("1 1");
            assertThat(driver.rejects.get(0).problem().detail()).endsWith("too deep with ***");
        }
    }

    @Test
    void pluginsKeyOfAnotherClassAndFieldOfAnotherNameAreWarnedOf() {
        try (FlowTestDriver driver = withPlugin(Careless.class.getName(), "batch: 3, missing: reject")) {
            assertThat(driver.written("out")).isEqualTo("1");
            assertThat(driver.warnings)
                    .satisfiesExactly(
                            warning -> assertThat(warning).contains("only \"uot\""),
                            warning -> assertThat(warning).contains("\"2\" (Long)", "\"2\" (Integer)"));
        }
    }

    @Test
    void tableWarnsOfRowsWithNoKeyAndFillsInDefaults() throws IOException {
        Files.writeString(directory.resolve("names.csv"), "code,n,size\na,1,\nb,,2\n");
        Pipeline pipeline =
                FlowTestDriver.pipeline(directory, TABLE.replace("size: long", "size: {type: long, default: 9}"));
        List<String> warnings = new ArrayList<>();
        try (LookupBackends backends = LookupBackends.open(pipeline, () -> null, new Warnings(warnings::add))) {
            LookupAnswer answer = ((LookupBackend.Local) backends.byName().get("names")).find(Key.of("a", 1L));
            assertThat(((LookupAnswer.Found) answer).values()).containsExactly(9L);
            assertThat(warnings).singleElement().asString().contains("1 rows with no key");
        }
    }

    private FlowTestDriver withPlugin(String className, String settings) {
        FlowTestDriver driver = new FlowTestDriver(
                directory,
                RECORD
                        + "enrich:\n  mine: {plugin: '%s', key: n, fields: {out: long}, %s}"
                                .formatted(className, settings));
        IntStream.rangeClosed(1, 3).forEach(n -> driver.send("", "{'n':" + n + "}"));
        driver.finish();
        return driver;
    }

    @Test
    void asynchronousPluginIsBatchedAndMayAskForADelay() {
        try (FlowTestDriver driver = withPlugin(Doubling.class.getName(), "batch: 10, retries: 0")) {
            assertThat(driver.written("out")).isEqualTo("2 4 6");
        }
    }

    @Test
    void blockingPluginIsInterruptedAtItsTimeout() {
        try (FlowTestDriver driver = withPlugin(
                Hanging.class.getName(), "concurrency: 1, timeout: 500ms, retries: 1, settings: {unlucky: 2}")) {
            assertThat(driver.written("n")).isEqualTo("1 3");
            assertThat(driver.rejects.get(0).problem().detail()).contains("no reply within 500 ms");
        }
    }

    @Test
    void classThatIsNotALookupIsRefused() {
        assertThatThrownBy(() -> withPlugin("java.lang.String", "")).hasMessageContaining("implements neither");
        assertThatThrownBy(() -> withPlugin("no.Such", ""))
                .hasMessageContaining("pipeline.yaml:3: enrich.mine: there is no class no.Such");
    }
}
