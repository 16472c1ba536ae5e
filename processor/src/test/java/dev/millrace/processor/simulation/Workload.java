package dev.millrace.processor.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import dev.millrace.schemas.topic.RawMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Publishes records as devices and clients do: out of order, twice or not at all, and to any partition. */
final class Workload {
    static final String HANGING_REF = "hanging";
    static final String UNKNOWN_REF = "unknown";

    private static final Pattern ID = Pattern.compile("\"id\":(\\d+)");
    private static final Origin ORIGIN = new Origin("workload", Layout.JSON);
    private static final int KEYS = 12;

    /** What should become of a record, unless it is a duplicate. */
    enum Fate {
        WRITTEN,
        SKIPPED,
        INVALID_VALUE,
        LOOKUP_MISSING
    }

    record Sent(long id, String key, long seq, Fate fate, byte[] json) {}

    final Map<Long, Sent> published = new TreeMap<>();

    private final Simulation simulation;
    private final Random random;
    private final long[] counters = new long[KEYS];
    private final List<Sent> delayed = new ArrayList<>();
    private final String padding;
    private long lastId;

    Workload(Simulation simulation) {
        this.simulation = simulation;
        this.random = simulation.random;
        this.padding = random.nextInt(10) == 0 ? "x".repeat(6000) : ""; // Enough to fill the memory budget.
    }

    static long idOf(RawRecord record) {
        Matcher id = ID.matcher(new String(record.bytes(), UTF_8));
        assertThat(id.find()).as("a record's raw bytes are kept").isTrue();
        return Long.parseLong(id.group(1));
    }

    void step() {
        for (int i = random.nextInt(3); i > 0; i--) {
            int key = random.nextInt(KEYS);
            long seq = ++counters[key];
            int dice = random.nextInt(100);
            for (int copies = dice < 2 ? 0 : dice < 5 ? 2 : 1; copies > 0; copies--) {
                delayed.add(create("k" + key, seq, randomFate(), "r" + random.nextInt(40)));
            }
        }
        while (delayed.size() > random.nextInt(10)) {
            publish(delayed.remove(random.nextInt(delayed.size())));
        }
    }

    /** Publishes a record whose lookup gets no answer until the service stops hanging. */
    void publishHanging() {
        publish(create("stuck", 1, Fate.WRITTEN, HANGING_REF));
    }

    void finish() {
        delayed.forEach(this::publish);
        delayed.clear();
    }

    private Fate randomFate() {
        return random.nextInt(8) > 0 ? Fate.WRITTEN : Fate.values()[random.nextInt(Fate.values().length)];
    }

    private Sent create(String key, long seq, Fate fate, String ref) {
        String size = fate == Fate.INVALID_VALUE ? "\"big\"" : fate == Fate.SKIPPED ? "0" : "1";
        String json = "{\"id\":%d,\"key\":\"%s\",\"seq\":%d,\"size\":%s,\"ref\":\"%s\",\"padding\":\"%s\"}"
                .formatted(++lastId, key, seq, size, fate == Fate.LOOKUP_MISSING ? UNKNOWN_REF : ref, padding);
        return new Sent(lastId, key, seq, fate, json.getBytes(UTF_8));
    }

    private void publish(Sent sent) {
        published.put(sent.id(), sent);
        byte[] key = sent.key().getBytes(UTF_8);
        SimulatedLog<SimulatedPartition.Raw> home = simulation.partitions.get(simulation.partitionOf(key)).raw;
        switch (random.nextInt(3)) {
            case 0 ->
                home.append(simulation.now, new SimulatedPartition.Raw(key, sent.json(), null, List.of(sent.id())));
            case 1 ->
                simulation
                        .anyPartition()
                        .raw
                        .append(
                                simulation.now,
                                new SimulatedPartition.Raw(null, sent.json(), null, List.of(sent.id())));
            default ->
                home.endTransaction(
                        simulation.now,
                        List.of(SimulatedPartition.Raw.of(
                                new RawMessage.Pack(List.of(new RawRecord(ORIGIN, sent.id(), sent.json()))))),
                        true);
        }
    }
}
