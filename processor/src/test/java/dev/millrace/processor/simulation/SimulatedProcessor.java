package dev.millrace.processor.simulation;

import dev.millrace.processor.enrich.Enricher;
import dev.millrace.processor.enrich.ManualScheduler;
import dev.millrace.processor.flow.MemoryBudget;
import dev.millrace.processor.flow.MemoryStore;
import dev.millrace.processor.flow.PartitionFlow;
import dev.millrace.processor.flow.PartitionOutput;
import dev.millrace.processor.flow.PartitionRecovery;
import dev.millrace.processor.flow.ProcessorResources;
import dev.millrace.runtime.Health;
import dev.millrace.runtime.Telemetry;
import dev.millrace.runtime.WaitingKeys;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.topic.RawMessage;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;

/** A processor instance. It does for the real flows what Kafka Streams does, with one transaction for all its tasks. */
final class SimulatedProcessor {
    private final Simulation simulation;
    private final ManualScheduler scheduler;
    private final ProcessorResources resources;
    private final Map<Integer, Task> tasks = new TreeMap<>();
    private final Map<Integer, List<SimulatedPartition.Raw>> toRaw = new TreeMap<>();

    SimulatedProcessor(Simulation simulation) {
        this.simulation = simulation;
        this.scheduler = new ManualScheduler(simulation.random.nextLong());
        Pipeline pipeline = simulation.setup.pipeline();
        Telemetry telemetry =
                new Telemetry(new Health(), new CompositeMeterRegistry(), new WaitingKeys(), simulation.warnings);
        resources = new ProcessorResources(
                pipeline,
                Simulation.RAW_ID,
                pipeline.partitions(),
                simulation::partitionOf,
                simulation.setup.expressions(),
                new Enricher(
                        pipeline, Map.of("names", new SimulatedService(simulation, scheduler)), telemetry, scheduler),
                new MemoryBudget(pipeline.memory(), telemetry.meters()),
                telemetry,
                simulation.lossPolicy(),
                () -> simulation.now);
    }

    boolean owns(int partition) {
        return tasks.containsKey(partition);
    }

    void assign(SimulatedPartition partition) {
        tasks.put(partition.number, new Task(partition));
    }

    /** Hands a partition back, after the commit that Streams makes first. */
    void revoke(int partition) {
        commit();
        tasks.remove(partition).flow.close();
    }

    void pass(Duration time) {
        scheduler.advance(time);
    }

    /** Reads a few messages of each partition, and says whether all were still where it had left them. */
    boolean work() {
        for (Task task : tasks.values()) {
            if (task.partition.raw.isOutOfRange(task.position)) {
                return false;
            }
            if (!resources.budget().isFull()) {
                task.read(simulation.random.nextInt(12));
            }
            task.flow.wake();
        }
        return true;
    }

    /** The part of a commit that comes before Kafka's. */
    void checkpoint() {
        tasks.values().forEach(task -> task.flow.checkpoint());
    }

    void commit() {
        checkpoint();
        endTransaction(true);
        for (Task task : tasks.values()) {
            if (simulation.random.nextInt(20) == 0) {
                task.partition.earlierState = task.partition.state;
            }
            task.partition.state = task.store.copy();
            task.partition.groupOffset = OptionalLong.of(task.position);
        }
    }

    /** Loses all its tasks without a commit, as when it is fenced. The lookup engine lives on. */
    void abort() {
        endTransaction(false);
        tasks.values().forEach(task -> task.flow.close());
        tasks.clear();
    }

    void kill() {
        abort();
        resources.enricher().close();
    }

    private void endTransaction(boolean committed) {
        toRaw.forEach((partition, messages) ->
                simulation.partitions.get(partition).raw.endTransaction(simulation.now, messages, committed));
        toRaw.clear();
        for (Task task : tasks.values()) {
            task.partition.rows.endTransaction(simulation.now, task.batches, committed);
            task.batches.clear();
        }
    }

    private final class Task implements PartitionOutput {
        final SimulatedPartition partition;
        final MemoryStore store;
        final List<byte[]> batches = new ArrayList<>();
        final PartitionFlow flow;
        long position;

        Task(SimulatedPartition partition) {
            this.partition = partition;
            store = partition.state.copy();
            PartitionRecovery recovery = new PartitionRecovery(resources, partition.number, store, partition);
            position = recovery.offset();
            flow = recovery.open(this);
        }

        void read(int offsets) {
            long next = Math.min(partition.raw.end, position + offsets);
            for (SimulatedLog.Message<SimulatedPartition.Raw> message : partition.raw.between(position, next)) {
                SimulatedPartition.Raw raw = message.value();
                flow.accept(message.offset(), message.time(), raw.key(), raw.value(), raw.header());
            }
            position = next;
            flow.advanceTo(next);
        }

        @Override
        public void toRowsTopic(byte[] batch) {
            batches.add(batch);
        }

        @Override
        public void toRawTopic(int destination, RawMessage message) {
            toRaw.computeIfAbsent(destination, unused -> new ArrayList<>()).add(SimulatedPartition.Raw.of(message));
        }

        @Override
        public void toSinkTopic(String topic, byte[] key, byte[] json) {
            throw new UnsupportedOperationException();
        }
    }
}
