package dev.millrace.database.postgres;

import static java.util.stream.Collectors.joining;

import dev.millrace.database.DatabaseWriter;
import dev.millrace.database.OutcomeCounts;
import dev.millrace.database.WriteSize;
import dev.millrace.database.load.BatchMessage;
import dev.millrace.database.load.LoadOutcomes;
import dev.millrace.runtime.Outage;
import dev.millrace.schemas.topic.Batch;
import java.sql.SQLException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/** Batches that are encoded for their tables, and the transaction that writes them. */
final class PostgresLoad implements DatabaseWriter.Load {
    /** A connection that breaks after this long was more likely cut for being slow than by chance. */
    private static final Duration LONG_WRITE = Duration.ofSeconds(10);

    private static final String NO_SUCH_TABLE = "42P01";
    private static final String NO_SUCH_SCHEMA = "3F000";

    /** What a load needs from its destination. */
    record Context(SqlSession sql, PostgresUrl url, String pipeline, List<TableShape> tables, WriteSize size) {}

    private final Context context;
    private final String topicId;
    private final LoadOutcomes<SQLException> outcomes;
    private final SortedMap<Integer, OffsetsTable.Advance> advances = new TreeMap<>();
    private final Map<GapsTable.Id, Batch.Gap> gaps = new LinkedHashMap<>();

    PostgresLoad(Context context, String topicId, LoadOutcomes<SQLException> outcomes) {
        this.context = context;
        this.topicId = topicId;
        this.outcomes = outcomes;
    }

    @Override
    public void add(int partition, long after, long offset, Batch batch, byte[] message) {
        OffsetsTable.Advance earlier = advances.get(partition);
        advances.put(
                partition,
                new OffsetsTable.Advance(
                        partition, earlier == null ? after : earlier.from(), offset + 1, batch.progress()));
        batch.gaps().forEach(gap -> gaps.put(new GapsTable.Id(partition, gap.id()), gap));
        outcomes.add(new BatchMessage(topicId, partition, offset, message), batch);
    }

    @Override
    public Optional<OutcomeCounts> write() {
        SqlSession sql = context.sql();
        long start = System.nanoTime();
        context.size().trying(outcomes.size());
        try {
            OffsetsTable offsets = new OffsetsTable(sql, context.pipeline(), topicId);
            if (!offsets.advance(advances.values()) || !lockTables(sql)) {
                sql.connection().rollback();
                return Optional.empty();
            }
            OutcomeCounts counts = outcomes.store(new PostgresRejects(sql, context.pipeline()));
            new GapsTable(sql, context.pipeline()).update(gaps);
            offsets.count(advances.firstKey(), counts);
            sql.connection().commit();
            return Optional.of(counts);
        } catch (SQLException e) {
            String why = PostgresErrors.explain(context.url(), "write", e).getMessage();
            if (outcomes.size() > 0 && isTimeout(e, Duration.ofNanos(System.nanoTime() - start))) {
                context.size().timedOut();
                why += "; trying again with " + context.size().rows() + " rows at a time";
            }
            // No row is to blame, so somebody can mend it while the sink waits.
            throw new Outage(String.valueOf(why), e);
        }
    }

    /** The server's statement_timeout or transaction_timeout, or the like in a pooler or a proxy. */
    private static boolean isTimeout(SQLException e, Duration taken) {
        return PostgresErrors.hasState(e, "57014", "25P04", "08P01")
                || (PostgresErrors.hasState(e, "08") && taken.compareTo(LONG_WRITE) > 0);
    }

    /** Keeps the tables from being altered, and says whether they are still as the rows were encoded for. */
    private boolean lockTables(SqlSession sql) throws SQLException {
        try {
            sql.execute(
                    "set local idle_in_transaction_session_timeout = '60s'; set local client_min_messages = error; set constraints all immediate"
                            + context.tables().stream()
                                    .map(table -> "; lock only " + table.name() + " in row exclusive mode")
                                    .collect(joining()));
        } catch (SQLException e) {
            if (PostgresErrors.hasState(e, NO_SUCH_TABLE, NO_SUCH_SCHEMA)) {
                return false;
            }
            throw e;
        }
        for (TableShape table : context.tables()) {
            if (!table.isCurrent(sql)) {
                return false;
            }
        }
        return true;
    }
}
