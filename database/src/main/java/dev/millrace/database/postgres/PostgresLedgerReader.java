package dev.millrace.database.postgres;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.millrace.database.LedgerReader;
import dev.millrace.database.OutcomeCounts;
import dev.millrace.database.load.StoredLayouts;
import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import dev.millrace.schemas.topic.Batch;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Reads Millrace's own tables. Where no sink has created them yet, they count as empty. */
final class PostgresLedgerReader implements LedgerReader {
    private final String pipeline;
    private final PostgresUrl url;
    private final SqlSession sql;

    @FunctionalInterface
    private interface Reading<T> {
        T read() throws SQLException;
    }

    PostgresLedgerReader(String pipeline, PostgresUrl url) {
        this.pipeline = pipeline;
        this.url = url;
        this.sql = SqlSession.connect(url);
    }

    @Override
    public Snapshot snapshot() {
        return snapshot(
                new Snapshot(List.of(), 0),
                () -> new Snapshot(
                        sql.query(
                                "select * from millrace_offsets where pipeline = ?",
                                row -> new PartitionProgress(
                                        row.getString("topic_id"),
                                        row.getInt("partition"),
                                        row.getLong("next_offset"),
                                        new OutcomeCounts(
                                                row.getLong("written"),
                                                row.getLong("rejected"),
                                                row.getLong("skipped"),
                                                row.getLong("late")),
                                        // The columns that every version of the table has.
                                        new Batch.Progress(
                                                row.getString("raw_topic_id"),
                                                row.getLong("raw_offset"),
                                                row.getLong("pending"),
                                                row.getLong("replaying"),
                                                0,
                                                0,
                                                Batch.Progress.NONE.link())),
                                pipeline),
                        sql.query(
                                        "select count(*) from millrace_gaps where pipeline = ?",
                                        row -> row.getLong(1),
                                        pipeline)
                                .get(0)));
    }

    @Override
    public void rejects(Selection selection, Consumer<StoredReject> reader) {
        Instant since = selection.since();
        Map<String, Layout> layouts = new HashMap<>();
        snapshot(true, () -> {
            String replayId =
                    OwnTables.version(sql, OwnTables.MIGRATIONS.size()) < 2 ? "id" : "coalesce(replay_id, id)";
            sql.forEach(
                    """
                    select id, rejected_at, stage, reason, detail, r.key, source, raw, layout, %s
                    from millrace_rejects r, (select ?::text[], ?::text[], ?::text, ?::timestamptz) s (reasons, stages, key, since)
                    where pipeline = ? and (reasons = '{}' or reason = any(reasons)) and (stages = '{}' or stage = any(stages))
                        and (s.key is null or r.key = s.key) and (since is null or rejected_at >= since)
                    order by id""".formatted(replayId) + (selection.newestFirst() ? " desc" : "") + " limit ?",
                    row -> new StoredReject(
                            row.getLong(1),
                            instant(row, 2),
                            row.getString(3),
                            row.getString(4),
                            row.getString(5),
                            row.getString(6),
                            raw(
                                    row.getLong(10),
                                    row.getString(7),
                                    row.getBytes(8),
                                    layouts.computeIfAbsent(row.getString(9), StoredLayouts::read))),
                    reader,
                    selection.reasons().toArray(String[]::new),
                    selection.stages().toArray(String[]::new),
                    selection.key(),
                    since == null ? null : since.toString(),
                    pipeline,
                    selection.limit());
            return true;
        });
    }

    /** The reverse of {@link RawRecord#source}. */
    private static RawRecord raw(long replayId, String source, byte[] bytes, Layout layout) {
        int colon = source.lastIndexOf(':');
        return new RawRecord(
                new Origin(source.substring(0, colon), layout),
                Long.parseLong(source.substring(colon + 1)),
                bytes,
                replayId);
    }

    @Override
    public List<StoredGap> newestGaps(int limit) {
        return snapshot(
                List.of(),
                () -> sql.query(
                        "select key, first_missing, last_missing, noticed_at from millrace_gaps where pipeline = ? order by noticed_at desc limit ?",
                        row -> new StoredGap(row.getString(1), row.getLong(2), row.getLong(3), instant(row, 4)),
                        pipeline,
                        limit));
    }

    private static Instant instant(ResultSet row, int column) throws SQLException {
        return row.getObject(column, OffsetDateTime.class).toInstant();
    }

    @CanIgnoreReturnValue
    private <T> T snapshot(T ifNoTables, Reading<T> reading) {
        try {
            sql.execute("set transaction isolation level repeatable read, read only");
            T result = OwnTables.version(sql, OwnTables.MIGRATIONS.size()) == 0 ? ifNoTables : reading.read();
            sql.connection().rollback();
            return result;
        } catch (SQLException e) {
            throw PostgresErrors.explain(url, "read Millrace's tables", e);
        }
    }

    @Override
    public void close() {
        sql.abort();
    }
}
