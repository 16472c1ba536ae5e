package dev.millrace.processor.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.database.DatabaseWriter;
import dev.millrace.processor.checkpoint.RecordLog;
import dev.millrace.processor.expression.Expressions;
import dev.millrace.processor.flow.FlowTestDriver;
import dev.millrace.runtime.LossPolicy;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.topic.Batch;
import dev.millrace.schemas.topic.BatchReader;
import dev.millrace.schemas.topic.RawMessage;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.stream.IntStream;

/**
 * One run of two processors and a sink, on one thread and with a fake clock. Everything follows from the seed. Half
 * of the runs have one loss among their faults, and the user accepts it once a service has stopped and said so.
 */
final class Simulation {
    static final String RAW_ID = "raw";
    static final int CONCURRENCY = 6;
    static final int FAULTS = 50;

    private static final int MOST_STEPS_TO_SETTLE = 20_000;

    /** A pipeline, compiled once for all the runs that use it. */
    record Setup(Pipeline pipeline, Expressions expressions) {
        static Setup of(Path directory, int partitions, boolean ordered, int batch) {
            Pipeline pipeline = FlowTestDriver.pipeline(
                    directory,
                    """
    partitions: %d
    memory: 1MB
    record: {key: key, fields: {id: long, key: text, seq: long, size: long, ref: text}}
    enrich:
      names: {http: %s, key: ref, fields: {name: text}, missing: reject,
              concurrency: %d, timeout: 1h}
    filter: size > 0
    """.formatted(
                                    partitions,
                                    batch == 1 ? "'http://127.0.0.1/{ref}'" : "'http://127.0.0.1/', batch: " + batch,
                                    CONCURRENCY)
                            + (ordered ? """
    order: {by: seq, start: 1, wait: 1s}
    derive: {before: {type: long, value: 'prev == null ? 0 : prev.id'}}
    """ : ""));
            return new Setup(pipeline, Expressions.compile(pipeline));
        }
    }

    final Random random;
    final Setup setup;
    final List<SimulatedPartition> partitions;
    final SimulatedService.Condition service = new SimulatedService.Condition();
    final List<String> told = new ArrayList<>();
    final Warnings warnings = new Warnings(told::add);
    final Workload workload;
    final SimulatedSink sink;
    final List<Fault> injected = new ArrayList<>();

    /** The run's loss, and the IDs of the records that it may have taken. */
    Fault loss;

    final Set<Long> exposed = new TreeSet<>();
    boolean lossIsAccepted;
    long now = Instant.parse("2024-06-10T06:00:00Z").toEpochMilli();
    long pendingWhileHanging;

    private final List<SimulatedProcessor> processors = new ArrayList<>();

    Simulation(long seed, List<Setup> setups) {
        random = new Random(new SplittableRandom(seed).nextLong());
        setup = anyOf(setups);
        partitions = IntStream.range(0, setup.pipeline().partitions())
                .mapToObj(SimulatedPartition::new)
                .toList();
        workload = new Workload(this);
        sink = new SimulatedSink(this);
        processors.add(new SimulatedProcessor(this));
        processors.add(new SimulatedProcessor(this));
    }

    Simulation run() {
        int lossAt = random.nextInt(2 * FAULTS);

        while (injected.size() < FAULTS) {
            workload.step();
            step();
            if (random.nextInt(6) == 0 && partitions.stream().allMatch(partition -> ownerOf(partition) != null)) {
                Fault fault = anyOf(injected.size() == lossAt ? Fault.LOSSES : Fault.HARMLESS);
                loss = injected.size() == lossAt ? fault : loss;
                injected.add(fault);
                asOperator(() -> fault.inject(this));
                now++;
            }
        }
        settle(0);
        if (hasHangingRecord()) {
            hangOneLookup();
        }
        processors.forEach(SimulatedProcessor::kill);
        return this;
    }

    /** Traffic comes first, so that the lookup's limit has recovered and has room for more than the one call. */
    private void hangOneLookup() {
        for (int i = 0; i < 60; i++) {
            if (i == 40) {
                workload.publishHanging();
            }
            workload.step();
            step();
        }
        settle(1);
        pendingWhileHanging = sink.pending();
        service.hangs = false;
        settle(0);
    }

    /** In a batch, other keys would hang with it. */
    boolean hasHangingRecord() {
        return setup.pipeline().lookups().get(0).limits().batch() == 1;
    }

    /** Does what {@code run --drain} does, until no more than this many records are pending. */
    private void settle(long pending) {
        workload.finish();
        broadcast(new RawMessage.Resume());
        broadcast(new RawMessage.End());
        List<Long> ends =
                partitions.stream().map(partition -> partition.raw.end - 1).toList();
        for (int steps = 0; !isSettled(ends, pending); steps++) {
            assertThat(steps)
                    .as("the pipeline settles; %d are pending", sink.pending())
                    .isLessThan(MOST_STEPS_TO_SETTLE);
            step();
        }
    }

    private boolean isSettled(List<Long> ends, long pending) {
        return sink.pending() >= 0
                && sink.pending() <= pending
                && partitions.stream().allMatch(partition -> {
                    DatabaseWriter.Position stored = sink.position(partition.number);
                    return stored.progress().offset() >= ends.get(partition.number)
                            && partition.stateOffset() == partition.raw.end
                            && stored.offset() == partition.rows.end;
                });
    }

    private void broadcast(RawMessage message) {
        partitions.forEach(
                partition -> partition.raw.endTransaction(now, List.of(SimulatedPartition.Raw.of(message)), true));
    }

    private void step() {
        Duration time = Duration.ofMillis(random.nextInt(80));
        now += time.toMillis();
        asOperator(() -> {
            partitions.stream()
                    .filter(partition -> ownerOf(partition) == null)
                    .forEach(partition -> anyOf(processors).assign(partition));
            for (SimulatedProcessor processor : List.copyOf(processors)) {
                processor.pass(time);
                if (!processor.work()) {
                    replace(processor);
                } else if (random.nextInt(3) == 0) {
                    processor.commit();
                }
            }
            sink.read();
            if (random.nextInt(3) == 0) {
                sink.commit();
            }
        });
    }

    /** If a service stops for a loss, all are started again with {@code --skip-missing}. */
    private void asOperator(Runnable work) {
        try {
            work.run();
        } catch (MillraceException stop) {
            assertThat(stop).hasMessageContaining("--skip-missing");
            assertThat(loss).as("the loss behind: %s", stop.getMessage()).isNotNull();
            lossIsAccepted = true;
            replaceAll();
            sink.restart();
        }
    }

    LossPolicy lossPolicy() {
        return new LossPolicy(lossIsAccepted, warnings);
    }

    int partitionOf(byte[] key) {
        return Math.floorMod(Arrays.hashCode(key), partitions.size());
    }

    <T> T anyOf(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    SimulatedPartition anyPartition() {
        return anyOf(partitions);
    }

    SimulatedProcessor ownerOf(SimulatedPartition partition) {
        return processors.stream()
                .filter(processor -> processor.owns(partition.number))
                .findFirst()
                .orElse(null);
    }

    void replace(SimulatedProcessor processor) {
        processor.kill();
        processors.set(processors.indexOf(processor), new SimulatedProcessor(this));
    }

    void replaceAll() {
        List.copyOf(processors).forEach(this::replace);
    }

    void loseRaw(List<SimulatedLog.Message<SimulatedPartition.Raw>> messages) {
        messages.forEach(message -> exposed.addAll(message.value().ids()));
    }

    void loseBatches(List<SimulatedLog.Message<byte[]>> messages) {
        for (SimulatedLog.Message<byte[]> message : messages) {
            Batch batch = BatchReader.read(message.value());
            batch.rows().forEach(row -> exposed.add(Workload.idOf(row.raw())));
            batch.rejects().forEach(reject -> exposed.add(Workload.idOf(reject.raw())));
        }
    }

    void loseState(SimulatedPartition partition) {
        new RecordLog(partition.state.copy()).restore().forEach(entry -> exposed.add(Workload.idOf(entry.raw())));
        // With no batch left to say where the state stood, the group's offset must do, and that may have been moved.
        if (partition.lastBatch().isEmpty()) {
            loseRaw(List.copyOf(partition.raw.between(0, partition.groupOffset.orElse(0))));
        }
    }
}
