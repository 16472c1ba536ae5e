package dev.millrace.sink.postgres;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.millrace.runtime.Outage;
import dev.millrace.runtime.database.SqlErrors;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.format.RecordKey;
import dev.millrace.schemas.pipeline.DatabaseUrl;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.topic.Batch;
import dev.millrace.sink.Destination;
import dev.millrace.sink.Tally;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Batches that are encoded for their tables, and the transaction that writes them. */
final class PostgresLoad implements Destination.Load {
    /** What a load needs from its destination. */
    record Context(Sql sql, DatabaseUrl url, Pipeline pipeline, List<TableShape> tables, Sieve sieve) {}

    private final Context context;
    private final String topicId;
    private final List<Sieve.Target> targets;
    private final SortedMap<Integer, Offsets.Advance> advances = new TreeMap<>();
    private final Map<SideTables.GapId, Batch.Gap> gaps = new LinkedHashMap<>();
    private final List<Batch.Reject> rejects = new ArrayList<>();
    private final List<Long> skippedReplays = new ArrayList<>();
    private final LoadedRows rows = new LoadedRows();
    private long skipped;

    PostgresLoad(Context context, String topicId, List<TableWriter> writers) {
        this.context = context;
        this.topicId = topicId;
        this.targets = writers.stream()
                .map(writer -> new Sieve.Target(writer, writer.encoder().newBuffer()))
                .toList();
    }

    @Override
    public void add(int partition, long after, long offset, Batch batch, byte[] message) {
        Offsets.Advance earlier = advances.get(partition);
        advances.put(
                partition,
                new Offsets.Advance(partition, earlier == null ? after : earlier.from(), offset + 1, batch.progress()));
        batch.gaps().forEach(gap -> gaps.put(new SideTables.GapId(partition, gap.id()), gap));
        rejects.addAll(batch.rejects());
        skipped += batch.skipped();
        skippedReplays.addAll(batch.skippedReplays());
        for (int i = 0; i < batch.rows().size(); i++) {
            Batch.Row row = batch.rows().get(i);
            Problem problem = encode(row);
            if (problem == null) {
                rows.add(message, i, row);
            } else {
                targets.forEach(target -> target.buffer().truncate(rows.size()));
                rejects.add(refused(batch, row, problem));
            }
        }
    }

    private @Nullable Problem encode(Batch.Row row) {
        for (Sieve.Target target : targets) {
            Problem problem = target.writer().encoder().write(row, target.buffer());
            if (problem != null) {
                return target.writer().refusal(problem.detail());
            }
        }
        return null;
    }

    private Batch.Reject refused(Batch batch, Batch.Row row, Problem problem) {
        int key = Column.indexOf(
                batch.columns(), requireNonNullElse(context.pipeline().record().key(), ""));
        return new Batch.Reject(Batch.Stage.SINK, problem, RecordKey.of(row.values(), key), row.raw());
    }

    @Override
    public Optional<Tally> write() {
        Sql sql = context.sql();
        try {
            Offsets offsets = new Offsets(sql, context.pipeline().name(), topicId);
            if (!offsets.advance(advances.values()) || !lockTables(sql)) {
                sql.connection().rollback();
                return Optional.empty();
            }
            Tally tally = writeOutcomes(sql);
            offsets.count(advances.firstKey(), tally);
            sql.connection().commit();
            return Optional.of(tally);
        } catch (SQLException e) {
            // No row is to blame, so somebody can mend it while the sink waits.
            throw new Outage(
                    String.valueOf(SqlErrors.explain(context.url(), "write", e).getMessage()), e);
        }
    }

    /** Keeps the tables from being altered, and says whether they are still as the rows were encoded for. */
    private boolean lockTables(Sql sql) throws SQLException {
        sql.execute(
                "set local idle_in_transaction_session_timeout = '60s'; set local client_min_messages = error; set constraints all immediate"
                        + context.tables().stream()
                                .map(table -> "; lock only " + table.name() + " in row exclusive mode")
                                .collect(joining()));
        for (TableShape table : context.tables()) {
            if (!table.isCurrent(sql)) {
                return false;
            }
        }
        return true;
    }

    private Tally writeOutcomes(Sql sql) throws SQLException {
        SideTables side = new SideTables(sql, context.pipeline().name());
        // A replay counts only if it is the one that takes its reject out of the table.
        Set<Long> replayable = side.takeRejects(Stream.of(
                        rows.replays().stream(),
                        skippedReplays.stream(),
                        rejects.stream().map(reject -> reject.raw().replayOf()))
                .flatMap(ids -> ids)
                .filter(id -> id != 0)
                .toList());
        int replayed = replayable.size();
        LongPredicate counts = replayOf -> replayOf == 0 || replayable.remove(replayOf);
        int[] chosen = rows.choose(counts);
        rejects.removeIf(reject -> !counts.test(reject.raw().replayOf()));
        long allSkipped = skipped + skippedReplays.stream().filter(counts::test).count();

        SortedMap<Integer, Problem> refusals =
                chosen.length == 0 || targets.isEmpty() ? new TreeMap<>() : writeRows(sql, chosen);
        refusals.forEach(
                (number, problem) -> rejects.add(rows.readAgain(number, (batch, row) -> refused(batch, row, problem))));
        side.addRejects(rejects);
        side.updateGaps(gaps);
        long late = IntStream.of(chosen)
                .filter(row -> rows.isLate(row) && !refusals.containsKey(row))
                .count();
        return new Tally(chosen.length - refusals.size(), rejects.size() - replayed, allSkipped, late);
    }

    private SortedMap<Integer, Problem> writeRows(Sql sql, int[] chosen) throws SQLException {
        for (Sieve.Target target : targets) {
            target.writer().begin(sql);
        }
        return context.sieve().write(sql, targets, chosen);
    }
}
