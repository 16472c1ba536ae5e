package dev.millrace.database.load;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.millrace.database.OutcomeCounts;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.record.RawRecord;
import dev.millrace.schemas.record.RecordKey;
import dev.millrace.schemas.topic.Batch;
import dev.millrace.schemas.topic.BatchReader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.SortedMap;
import java.util.function.Function;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows, rejects and skips of a load, and the rules by which they are stored and counted in any database.
 *
 * <ul>
 *   <li>A replay counts only if it is the one that takes its reject out of the table. Of several, that is the first.
 *   <li>A replay that finds no reject is a repeat, or else a restored database has read it before its reject. The two
 *       look alike, so it is parked, and is tried again in the transaction that adds that reject, if one ever does.
 *   <li>So the result depends neither on where loads end, nor on which partition is read first.
 * </ul>
 *
 * @param <E> how the database's driver reports a failure
 */
public final class LoadOutcomes<E extends Exception> {
    private final Function<List<Column>, RowWriter<E>> writers;
    private final @Nullable String keyField;
    private final RowWriter<E> writer;
    private final LoadedRows rows = new LoadedRows();
    private final List<RejectStore.Entry> rejects = new ArrayList<>();
    private final Map<Long, RejectStore.Replay> replays = new LinkedHashMap<>();
    private final List<Long> skippedReplays = new ArrayList<>();
    private long skipped;

    /**
     * Starts with nothing.
     *
     * @param columns those of the batches that will be added
     * @param writers makes a writer for rows that have the given columns
     */
    public LoadOutcomes(List<Column> columns, Function<List<Column>, RowWriter<E>> writers, @Nullable String keyField) {
        this.writers = writers;
        this.keyField = keyField;
        this.writer = writers.apply(columns);
    }

    /** How many rows and rejects there are to write. */
    public int size() {
        return rows.size() + rejects.size();
    }

    public void add(BatchMessage message, Batch batch) {
        skipped += batch.skipped();
        add(message, batch, replayOf -> true);
    }

    private void add(BatchMessage message, Batch batch, LongPredicate wanted) {
        for (int i = 0; i < batch.rejects().size(); i++) {
            Batch.Reject reject = batch.rejects().get(i);
            if (wanted.test(reject.raw().replayOf()) && isFirst(reject.raw().replayOf(), reject.raw(), message)) {
                rejects.add(RejectStore.Entry.of(ReplayIds.ofReject(message, i, reject.raw()), batch, reject));
            }
        }
        for (int i = 0; i < batch.rows().size(); i++) {
            Batch.Row row = batch.rows().get(i);
            if (wanted.test(row.raw().replayOf()) && isFirst(row.raw().replayOf(), row.raw(), message)) {
                Problem problem = writer.add(row);
                if (problem == null) {
                    rows.add(message, i, row);
                } else {
                    refuse(message, batch, i, problem);
                }
            }
        }
        for (long replayOf : batch.skippedReplays()) {
            if (wanted.test(replayOf) && isFirst(replayOf, null, message)) {
                skippedReplays.add(replayOf);
            }
        }
    }

    /** Notes a replay. False if there has been one of the same reject. */
    private boolean isFirst(long replayOf, @Nullable RawRecord raw, BatchMessage message) {
        return replayOf == 0 || replays.putIfAbsent(replayOf, new RejectStore.Replay(replayOf, raw, message)) == null;
    }

    private void refuse(BatchMessage message, Batch batch, int index, Problem problem) {
        Batch.Row row = batch.rows().get(index);
        String key = RecordKey.of(row.values(), Column.indexOf(batch.columns(), requireNonNullElse(keyField, "")));
        rejects.add(RejectStore.Entry.of(
                ReplayIds.ofRow(message, index, row.raw()),
                batch,
                new Batch.Reject(Batch.Stage.SINK, problem, key, row.raw())));
    }

    /** Stores it all in the open transaction, and returns what that adds to the ledger. It can be called once. */
    public OutcomeCounts store(RejectStore<E> store) throws E {
        OutcomeCounts counts = storeOwn(store);
        Queue<Long> due = new ArrayDeque<>(parkedForRejects(store));
        while (!due.isEmpty()) {
            Optional<RejectStore.Parked> parked = store.unpark(due.remove());
            if (parked.isPresent()) {
                Batch batch = BatchReader.read(parked.get().message().bytes());
                LoadOutcomes<E> again = new LoadOutcomes<>(batch.columns(), writers, keyField);
                again.add(parked.get().message(), batch, parked.get().replays()::contains);
                counts = counts.plus(again.storeOwn(store));
                due.addAll(again.parkedForRejects(store));
            }
        }
        return counts;
    }

    private OutcomeCounts storeOwn(RejectStore<E> store) throws E {
        Set<Long> taken = replays.isEmpty() ? Set.of() : store.take(replays.values());
        parkAllBut(taken, store);
        rejects.removeIf(entry -> entry.reject().raw().isReplay()
                && !taken.contains(entry.reject().raw().replayOf()));
        int[] chosen = rows.choose(taken);
        SortedMap<Integer, Problem> refusals = writer.write(chosen);
        refusals.forEach((row, problem) -> {
            LoadedRows.Place place = rows.placeOf(row);
            refuse(place.message(), rows.readAgain(place.message()), place.index(), problem);
        });
        if (!rejects.isEmpty()) {
            store.add(rejects);
        }
        return new OutcomeCounts(
                chosen.length - refusals.size(),
                rejects.size() - taken.size(),
                skipped + skippedReplays.stream().filter(taken::contains).count(),
                IntStream.of(chosen)
                        .filter(row -> rows.isLate(row) && !refusals.containsKey(row))
                        .count());
    }

    private void parkAllBut(Set<Long> taken, RejectStore<E> store) throws E {
        Map<String, List<RejectStore.Replay>> byMessage = replays.values().stream()
                .filter(replay -> !taken.contains(replay.id()))
                .collect(groupingBy(replay -> replay.message().address(), LinkedHashMap::new, toList()));
        for (List<RejectStore.Replay> ofMessage : byMessage.values()) {
            store.park(ofMessage.get(0).message(), ofMessage);
        }
    }

    private List<Long> parkedForRejects(RejectStore<E> store) throws E {
        return rejects.isEmpty()
                ? List.of()
                : store.parkedFor(
                        rejects.stream().flatMapToLong(RejectStore.Entry::ids).toArray());
    }
}
