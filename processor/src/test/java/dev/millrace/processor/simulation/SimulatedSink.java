package dev.millrace.processor.simulation;

import dev.millrace.database.DatabaseWriter;
import dev.millrace.schemas.topic.Batch;
import dev.millrace.schemas.topic.BatchReader;
import dev.millrace.sink.BatchSequence;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The sink's real {@link BatchSequence}, before a database that is a list of the batches that it has committed. */
final class SimulatedSink {
    private record Taken(int partition, Batch batch) {}

    private final Simulation simulation;
    private final Map<Integer, DatabaseWriter.Position> stored = new TreeMap<>();
    private final List<Taken> written = new ArrayList<>();
    private final Map<Integer, Long> reading = new TreeMap<>();
    private final List<Taken> inHand = new ArrayList<>();
    private BatchSequence sequence;

    SimulatedSink(Simulation simulation) {
        this.simulation = simulation;
        simulation.partitions.forEach(
                partition -> stored.put(partition.number, new DatabaseWriter.Position(0, Batch.Progress.NONE)));
        restart();
    }

    /** Drops what is in hand, and starts from the database. */
    void restart() {
        inHand.clear();
        sequence = new BatchSequence("rows", simulation.lossPolicy());
        sequence.reset(stored);
        stored.forEach((partition, position) -> reading.put(partition, position.offset()));
    }

    void read() {
        simulation.partitions.forEach(this::read);
    }

    private void read(SimulatedPartition partition) {
        int number = partition.number;
        long from = reading.get(number);
        if (partition.rows.isOutOfRange(from)) {
            simulation.lossPolicy().report("offset " + from + " of rows-" + number + " is out of range");
            search(partition, Long.MAX_VALUE);
            return;
        }
        long next = Math.min(partition.rows.end, from + simulation.random.nextInt(8));
        for (SimulatedLog.Message<byte[]> message : partition.rows.between(from, next)) {
            Batch batch = BatchReader.read(message.value());
            BatchSequence.Action action = sequence.check(number, message.offset(), batch.progress());
            if (action == BatchSequence.Action.SEARCH) {
                search(partition, message.offset());
                return;
            }
            if (action == BatchSequence.Action.WRITE) {
                inHand.add(new Taken(number, batch));
                sequence.take(number, message.offset(), batch.progress());
            }
        }
        reading.put(number, next);
    }

    private void search(SimulatedPartition partition, long latest) {
        long time = sequence.search(partition.number);
        long first = partition.rows.between(0, Long.MAX_VALUE).stream()
                .filter(message -> message.time() >= time)
                .mapToLong(SimulatedLog.Message::offset)
                .findFirst()
                .orElse(partition.rows.end);
        reading.put(partition.number, Math.min(latest, first));
    }

    /** Writes what is in hand. With nothing in hand and nothing to read, it moves the offsets past the markers. */
    void commit() {
        for (Taken taken : inHand) {
            written.add(taken);
            stored.put(
                    taken.partition(),
                    new DatabaseWriter.Position(
                            sequence.offset(taken.partition()), taken.batch().progress()));
        }
        if (inHand.isEmpty()
                && simulation.partitions.stream()
                        .allMatch(partition -> reading.get(partition.number) == partition.rows.end)) {
            reading.forEach((partition, offset) -> {
                sequence.pass(partition, offset);
                stored.put(
                        partition,
                        new DatabaseWriter.Position(
                                offset, stored.get(partition).progress()));
            });
        }
        inHand.clear();
    }

    DatabaseWriter.Position position(int partition) {
        return stored.get(partition);
    }

    long pending() {
        return stored.values().stream()
                .mapToLong(position -> position.progress().pending())
                .sum();
    }

    List<Batch> batches() {
        return written.stream().map(Taken::batch).toList();
    }

    /** The gaps that are open. */
    List<Batch.Gap> gaps() {
        Map<List<Long>, Batch.Gap> gaps = new LinkedHashMap<>();
        written.forEach(taken ->
                taken.batch().gaps().forEach(gap -> gaps.put(List.of((long) taken.partition(), gap.id()), gap)));
        return gaps.values().stream().filter(gap -> !gap.filled()).toList();
    }
}
