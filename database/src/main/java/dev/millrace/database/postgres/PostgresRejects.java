package dev.millrace.database.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.database.load.BatchMessage;
import dev.millrace.database.load.RejectStore;
import dev.millrace.database.load.ReplayIds;
import dev.millrace.database.load.StoredLayouts;
import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.topic.Batch;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * One pipeline's rows in {@code millrace_rejects} and {@code millrace_replays}.
 *
 * <p>Those who add rejects share an advisory lock, which one who parks a replay holds alone. So of a reject and its
 * replay in two instances, the later always sees the earlier.
 */
record PostgresRejects(SqlSession sql, String pipeline) implements RejectStore<SQLException> {
    @Override
    public void add(List<Entry> rejects) throws SQLException {
        lock("pg_advisory_xact_lock_shared");
        UnaryOperator<String> storable = sql.storable();
        Map<Layout, String> layouts = new HashMap<>();
        CopyBuffer out = new CopyBuffer(true);
        for (Entry entry : rejects) {
            Batch.Reject reject = entry.reject();
            out.room(Short.BYTES).putShort((short) 10);
            String layout = layouts.computeIfAbsent(reject.raw().origin().layout(), StoredLayouts::write);
            for (String text : Arrays.asList(
                    pipeline,
                    reject.stage().code(),
                    reject.problem().reason().code(),
                    reject.problem().detail(),
                    reject.key(),
                    reject.raw().source(),
                    layout)) {
                if (text == null) {
                    out.putNull();
                } else {
                    out.putBytes(storable.apply(text).getBytes(UTF_8));
                }
            }
            out.putBytes(reject.raw().bytes());
            out.value(Long.BYTES).putLong(entry.replayId());
            Long recordId = entry.recordId();
            if (recordId == null) {
                out.putNull();
            } else {
                out.value(Long.BYTES).putLong(recordId);
            }
            out.endRow();
        }
        out.send(
                sql,
                "millrace_rejects (pipeline, stage, reason, detail, key, source, layout, raw, replay_id, record_id)",
                IntStream.range(0, out.rows()).toArray());
    }

    private void lock(String function) throws SQLException {
        sql.execute("select " + function + "(" + ("millrace_rejects " + pipeline).hashCode() + ")");
    }

    @Override
    public Set<Long> take(Collection<Replay> replays) throws SQLException {
        Set<Long> taken = new HashSet<>();
        takeMore(replays, taken);
        if (taken.size() < replays.size()) {
            lock("pg_advisory_xact_lock");
            takeMore(replays, taken);
        }
        return taken;
    }

    private void takeMore(Collection<Replay> replays, Set<Long> taken) throws SQLException {
        taken.addAll(takeByReplayId(replays.stream()
                .mapToLong(Replay::id)
                .filter(id -> !ReplayIds.isSerial(id) && !taken.contains(id))
                .toArray()));
        taken.addAll(takeBySerialId(serial(replays, taken)));
        taken.addAll(takeByRecord(serial(replays, taken).stream()
                .filter(replay -> replay.raw() != null)
                .toList()));
    }

    private static List<Replay> serial(Collection<Replay> replays, Set<Long> taken) {
        return replays.stream()
                .filter(replay -> ReplayIds.isSerial(replay.id()) && !taken.contains(replay.id()))
                .toList();
    }

    private List<Long> takeByReplayId(long[] ids) throws SQLException {
        return ids.length == 0 ? List.of() : sql.query("""
                delete from millrace_rejects
                where id in (select min(id) from millrace_rejects where pipeline = ? and replay_id = any(?) group by replay_id)
                returning replay_id""", row -> row.getLong(1), pipeline, ids);
    }

    /** Finds rejects that version 1 of the tables stored. */
    private List<Long> takeBySerialId(List<Replay> replays) throws SQLException {
        return replays.isEmpty()
                ? List.of()
                : sql.query("""
                        delete from millrace_rejects r using unnest(?, ?) p (id, raw)
                        where pipeline = ? and r.id = p.id and replay_id is null and (p.raw is null or r.raw = p.raw)
                        returning r.id""", row -> row.getLong(1), ids(replays), bytes(replays), pipeline);
    }

    /** Finds the same rejects once they have been stored again. Several that are alike are paired off in order. */
    private List<Long> takeByRecord(List<Replay> replays) throws SQLException {
        return replays.isEmpty()
                ? List.of()
                : sql.query("""
                        with replays as (
                            select *, row_number() over (partition by record_id order by id) as n from unnest(?, ?) p (id, record_id)),
                        rejects as (
                            select id, record_id, row_number() over (partition by record_id order by id) as n from millrace_rejects
                            where pipeline = ? and record_id in (select record_id from replays))
                        delete from millrace_rejects r using rejects join replays using (record_id, n)
                        where r.id = rejects.id returning replays.id""", row -> row.getLong(1), ids(replays), awaited(replays), pipeline);
    }

    private static long[] awaited(List<Replay> replays) {
        return replays.stream().mapToLong(Replay::awaited).toArray();
    }

    private static long[] ids(List<Replay> replays) {
        return replays.stream().mapToLong(Replay::id).toArray();
    }

    private static byte[][] bytes(List<Replay> replays) {
        return replays.stream()
                .map(replay -> replay.raw() == null ? null : replay.raw().bytes())
                .toArray(byte[][]::new);
    }

    @Override
    public void park(BatchMessage message, List<Replay> replays) throws SQLException {
        forgetOldReplays();
        sql.update(
                "insert into millrace_replays (pipeline, replays, awaited, address, batch) values (?, ?, ?, ?, ?)",
                pipeline,
                ids(replays),
                awaited(replays),
                message.address(),
                message.bytes());
    }

    void forgetOldReplays() throws SQLException {
        sql.update(
                "delete from millrace_replays where pipeline = ? and parked_at < now() - ?::interval",
                pipeline,
                PARKING_LIMIT.toString());
    }

    @Override
    public List<Long> parkedFor(long[] awaited) throws SQLException {
        return sql.query("""
                select distinct id from millrace_replays, unnest(awaited) a
                where pipeline = ? and a in (select unnest(?)) order by id""", row -> row.getLong(1), pipeline, awaited);
    }

    @Override
    public Optional<Parked> unpark(long place) throws SQLException {
        return sql
                .query(
                        "delete from millrace_replays where id = ? returning address, batch, replays",
                        row -> new Parked(new BatchMessage(row.getString(1), row.getBytes(2)), Set.of((Long[])
                                row.getArray(3).getArray())),
                        place)
                .stream()
                .findFirst();
    }
}
