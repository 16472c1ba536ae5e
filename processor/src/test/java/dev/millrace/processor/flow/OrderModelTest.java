package dev.millrace.processor.flow;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.schemas.topic.Batch;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Random faulty traffic, with commits and crashes at any step, against {@link ReferenceModel}. */
class OrderModelTest {
    private static final String YAML =
            "record: {key: id, fields: {id: text, seq: long}}\norder: {by: seq, start: 1, wait: 1s%s}\n";

    private record Arrival(String key, long seq, long time) {}

    @TempDir
    Path directory;

    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("seeds", 60));
    }

    private static List<Arrival> traffic(Random random, int longestDelay) {
        List<Arrival> arrivals = new ArrayList<>();
        long[] counters = new long[1 + random.nextInt(5)];
        double disorder = random.nextDouble() / 2;
        double loss = random.nextDouble() / 5;
        for (long time = 0; time < 20_000; time += random.nextInt(120)) {
            int key = random.nextInt(counters.length);
            long seq = ++counters[key];
            for (int copies = random.nextDouble() < loss ? 0 : random.nextInt(10) == 0 ? 2 : 1; copies > 0; copies--) {
                arrivals.add(new Arrival(
                        "k" + key, seq, time + (random.nextDouble() < disorder ? random.nextInt(longestDelay) : 0)));
            }
        }
        arrivals.sort(Comparator.comparingLong(Arrival::time));
        return arrivals;
    }

    private static ReferenceModel play(
            List<Arrival> arrivals, FlowTestDriver driver, Random random, Consumer<Arrival> publishing) {
        ReferenceModel model = new ReferenceModel(1000);
        long now = 0;
        for (Arrival arrival : arrivals) {
            driver.pass(Duration.ofMillis(arrival.time() - now));
            now = arrival.time();
            publishing.accept(arrival);
            model.arrive(arrival.key(), arrival.seq(), now);
            switch (random.nextInt(12)) {
                case 0, 1, 2 -> driver.read();
                case 3, 4, 5 -> driver.settle();
                case 6 -> driver.commit();
                case 7 -> driver.crash();
                default -> {}
            }
        }
        driver.finish();
        model.passTo(now + 1000);
        return model;
    }

    private static Map<Object, List<String>> writtenByKey(FlowTestDriver driver) {
        return driver.rows.stream()
                .sorted(Comparator.comparingLong(Batch.Row::position))
                .collect(groupingBy(
                        row -> row.values()[0],
                        mapping(row -> row.values()[1] + (row.late() ? "*" : ""), Collectors.toList())));
    }

    private static void assertSame(FlowTestDriver driver, ReferenceModel model) {
        assertThat(writtenByKey(driver)).isEqualTo(model.written);
        assertThat(driver.reasons()).hasSize(model.duplicates).allMatch("duplicate"::equals);
        assertThat(driver.gaps()).containsExactlyInAnyOrderElementsOf(model.gaps());
    }

    private static String json(Arrival arrival, long seq) {
        return "{\"id\":\"" + arrival.key() + "\",\"seq\":" + seq + "}";
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void agreesWithTheModel(long seed) {
        Random random = new Random(seed);
        try (FlowTestDriver driver = new FlowTestDriver(directory, YAML.formatted("") + "partitions: 2")) {
            assertSame(
                    driver,
                    play(
                            traffic(random, 3000),
                            driver,
                            random,
                            arrival -> driver.send(arrival.key(), json(arrival, arrival.seq()))));
        }
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void wrappingChangesNothingButTheNumbers(long seed) {
        Random random = new Random(seed);
        try (FlowTestDriver driver = new FlowTestDriver(directory, YAML.formatted(", wrap: 128"))) {
            ReferenceModel model = play(
                    traffic(random, 1500),
                    driver,
                    random,
                    arrival -> driver.send(arrival.key(), json(arrival, arrival.seq() % 128)));
            model.written
                    .values()
                    .forEach(list -> list.replaceAll(
                            seq -> Long.parseLong(seq.replace("*", "")) % 128 + (seq.endsWith("*") ? "*" : "")));
            assertThat(writtenByKey(driver)).isEqualTo(model.written);
        }
    }

    /** Such records may be waited for longer than others, so the traffic is kept to what is never late. */
    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void recordsInAnyPartitionAreOrderedJustTheSame(long seed) {
        Random random = new Random(seed);
        try (FlowTestDriver driver = new FlowTestDriver(directory, YAML.formatted("") + "partitions: 3")) {
            assertSame(
                    driver,
                    play(
                            traffic(random, 900),
                            driver,
                            random,
                            arrival -> driver.send(
                                    random.nextInt(3),
                                    null,
                                    json(arrival, arrival.seq()).getBytes(UTF_8))));
        }
    }
}
