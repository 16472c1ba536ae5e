package dev.millrace.processor.flow;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static org.awaitility.Awaitility.await;

import dev.millrace.processor.enrich.Enricher;
import dev.millrace.processor.expression.Expressions;
import dev.millrace.processor.lookup.LookupBackends;
import dev.millrace.runtime.Health;
import dev.millrace.runtime.LossPolicy;
import dev.millrace.runtime.Meters;
import dev.millrace.runtime.Telemetry;
import dev.millrace.runtime.WaitingKeys;
import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.topic.Batch;
import dev.millrace.schemas.topic.BatchReader;
import dev.millrace.schemas.topic.RawCodec;
import dev.millrace.schemas.topic.RawMessage;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/** Drives a pipeline's flows as Streams would, with a clock that the test moves. Output counts only once committed. */
public final class FlowTestDriver implements AutoCloseable {
    private record Message(long time, byte[] key, byte[] value, byte[] header) {}

    private final class Partition implements PartitionOutput {
        final List<Message> log = new ArrayList<>();
        final MemoryStore store = new MemoryStore();
        final List<Runnable> uncommitted = new ArrayList<>();
        PartitionFlow flow;
        int position;
        int committed;
        long pending;

        @Override
        public void toRowsTopic(byte[] message) {
            uncommitted.add(() -> {
                Batch batch = BatchReader.read(message);
                rows.addAll(batch.rows());
                rejects.addAll(batch.rejects());
                batch.gaps().forEach(gap -> gaps.put(List.of(this, gap.id()), gap));
                skipped += batch.skipped();
                pending = batch.progress().pending();
            });
        }

        @Override
        public void toRawTopic(int partition, RawMessage message) {
            uncommitted.add(() -> send(partition, message));
        }

        @Override
        public void toSinkTopic(String topic, byte[] key, byte[] json) {
            uncommitted.add(() -> republished++);
        }
    }

    public final List<Batch.Row> rows = new ArrayList<>();
    public final List<Batch.Reject> rejects = new ArrayList<>();
    public final Health health = new Health();
    public final List<String> warnings = new CopyOnWriteArrayList<>();
    public long skipped;
    public long republished;
    public MeterRegistry meters;

    private final Map<Object, Batch.Gap> gaps = new LinkedHashMap<>();
    private final List<Partition> partitions = new ArrayList<>();
    private final Path directory;
    private ProcessorResources resources;
    private LookupBackends backends;
    private long now = Instant.parse("2024-06-10T06:00:00Z").toEpochMilli();

    /** The YAML needs no name or sinks, and has one partition unless it says otherwise. */
    public FlowTestDriver(Path directory, String yaml) {
        this.directory = directory;
        deploy(yaml);
    }

    /** Stops without a commit, and starts a new instance with this pipeline file. */
    public void deploy(String yaml) {
        close();
        Pipeline pipeline = pipeline(directory, yaml);
        meters = new SimpleMeterRegistry();
        Telemetry telemetry = new Telemetry(health, meters, new WaitingKeys(), new Warnings(warnings::add));
        backends = LookupBackends.open(pipeline, () -> null, telemetry.warnings());
        resources = new ProcessorResources(
                pipeline,
                "raw",
                pipeline.partitions(),
                key -> Math.floorMod(Arrays.hashCode(key), pipeline.partitions()),
                Expressions.compile(pipeline, telemetry.warnings()),
                new Enricher(pipeline, backends.byName(), telemetry),
                new MemoryBudget(requireNonNullElse(pipeline.memory(), ByteSize.megabytes(256)), new Meters(meters)),
                telemetry,
                new LossPolicy(false, telemetry.warnings()),
                () -> now);
        while (partitions.size() < pipeline.partitions()) {
            partitions.add(new Partition());
        }
        crash();
    }

    public static Pipeline pipeline(Path directory, String yaml) {
        String rest = "\nname: test\n" + (yaml.contains("sinks:") ? "" : "sinks: [{table: t}]\n")
                + (yaml.contains("partitions:") ? "" : "partitions: 1\n");
        try {
            return Pipeline.read(Files.writeString(directory.resolve("pipeline.yaml"), yaml + rest), Map.of());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Takes every partition away without a commit, and gives it back. The lookup engine lives on. */
    public void crash() {
        for (Partition partition : partitions) {
            if (partition.flow != null) {
                partition.flow.close();
            }
            partition.uncommitted.clear();
            partition.position = partition.committed;
            partition.flow = new PartitionFlow(resources, partitions.indexOf(partition), partition.store, partition);
        }
    }

    /** Publishes a record with its key, as Kafka's own client would. Single quotes stand for double ones. */
    public void send(String key, String json) {
        byte[] bytes = key.getBytes(UTF_8);
        send(
                resources.partitionOf().applyAsInt(bytes),
                bytes,
                json.replace('\'', '"').getBytes(UTF_8));
    }

    public void send(int partition, byte[] key, byte[] value) {
        partitions.get(partition).log.add(new Message(now, key, value, null));
    }

    public void send(int partition, RawMessage message) {
        RawCodec.Encoded encoded = RawCodec.encode(message);
        partitions.get(partition).log.add(new Message(now, null, encoded.value(), encoded.header()));
    }

    public void broadcast(RawMessage message) {
        IntStream.range(0, partitions.size()).forEach(partition -> send(partition, message));
    }

    /** Moves the clock, and processes nothing. */
    public void pass(Duration time) {
        now += time.toMillis();
    }

    /** Moves the clock with the processor running. */
    public void live(Duration time) {
        settle();
        pass(time);
        settle();
    }

    /** Processes what has been published, as far as the memory budget allows, and does not commit. */
    public void read() {
        for (Partition partition : partitions) {
            for (;
                    partition.position < partition.log.size()
                            && !resources.budget().isFull();
                    partition.position++) {
                Message message = partition.log.get(partition.position);
                partition.flow.accept(
                        partition.position, message.time(), message.key(), message.value(), message.header());
            }
        }
    }

    public void wake() {
        partitions.forEach(partition -> partition.flow.wake());
    }

    public void commit() {
        for (Partition partition : partitions) {
            partition.flow.checkpoint();
            partition.committed = partition.position;
            partition.uncommitted.forEach(Runnable::run);
            partition.uncommitted.clear();
        }
    }

    /** Reads and commits until nothing more can be read. It does not wait for lookups. */
    public void settle() {
        do {
            read();
            wake();
            commit();
        } while (unread() > 0 && !resources.budget().isFull());
    }

    public void finish() {
        broadcast(new RawMessage.End());
        runUntil(() -> {
            pass(Duration.ofMillis(200));
            return unread() == 0 && pending() == 0;
        });
    }

    public void runUntil(BooleanSupplier condition) {
        settle();
        if (!condition.getAsBoolean()) {
            await().pollInSameThread()
                    .pollDelay(Duration.ZERO)
                    .pollInterval(Duration.ofMillis(2))
                    .atMost(Duration.ofSeconds(60))
                    .until(() -> {
                        settle();
                        return condition.getAsBoolean();
                    });
        }
    }

    public long unread() {
        return partitions.stream()
                .mapToLong(partition -> partition.log.size() - partition.position)
                .sum();
    }

    public long pending() {
        return partitions.stream().mapToLong(partition -> partition.pending).sum();
    }

    ProcessorResources resources() {
        return resources;
    }

    MemoryStore store() {
        return partitions.get(0).store;
    }

    public double gauge(String name) {
        return meters.get("millrace." + name).gauge().value();
    }

    public Object value(Batch.Row row, String column) {
        return row.values()[Column.indexOf(resources.pipeline().columns(), column)];
    }

    public List<Object> column(String column) {
        return rows.stream().map(row -> value(row, column)).toList();
    }

    /** A column's values in the order written, with an asterisk on those that are late. */
    public String written(String column) {
        return rows.stream()
                .map(row -> value(row, column) + (row.late() ? "*" : ""))
                .collect(joining(" "));
    }

    public List<String> reasons() {
        return rejects.stream().map(reject -> reject.problem().reason().code()).toList();
    }

    public List<String> gaps() {
        return gaps.values().stream()
                .filter(gap -> !gap.filled())
                .map(gap -> gap.key() + ":" + gap.first() + "-" + gap.last())
                .toList();
    }

    @Override
    public void close() {
        if (resources != null) {
            resources.enricher().close();
            backends.close();
        }
    }
}
