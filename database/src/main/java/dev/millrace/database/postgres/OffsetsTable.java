package dev.millrace.database.postgres;

import static java.util.stream.Collectors.toMap;

import dev.millrace.database.DatabaseWriter;
import dev.millrace.database.OutcomeCounts;
import dev.millrace.schemas.topic.Batch;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collection;
import java.util.Map;
import java.util.function.ToLongFunction;

/**
 * One pipeline's rows in {@code millrace_offsets}.
 *
 * <p>A transaction moves an offset only from the value that it expects. That fences an instance that has lost its
 * partition, and settles a commit whose reply never came. It also takes an advisory lock for each partition, by which a
 * new owner can find a frozen predecessor and end its transaction.
 */
record OffsetsTable(SqlSession sql, String pipeline, String topicId) {
    /** The columns that {@link #progress} reads. */
    private static final String PROGRESS = "raw_topic_id, raw_offset, pending, replaying, unfinished, batch_number";

    /** What a load does to one partition. */
    record Advance(int partition, long from, long to, Batch.Progress progress) {}

    private static Batch.Progress progress(ResultSet row) throws SQLException {
        return new Batch.Progress(
                row.getString("raw_topic_id"),
                row.getLong("raw_offset"),
                row.getLong("pending"),
                row.getLong("replaying"),
                row.getLong("unfinished"),
                0,
                new Batch.Link(row.getLong("batch_number"), Batch.Link.NONE, 0));
    }

    Map<Integer, DatabaseWriter.Position> claim(Collection<Integer> partitions) throws SQLException {
        int[] numbers = partitions.stream().mapToInt(Integer::intValue).sorted().toArray();
        try {
            lock(numbers, "2s");
        } catch (SQLException e) {
            if (!PostgresErrors.hasState(e, "55P03")) {
                throw e;
            }
            sql.connection().rollback();
            sql.query("""
                    select pg_terminate_backend(pid) from pg_locks
                    where locktype = 'advisory' and granted and objsubid = 2 and classid = ?::integer::oid and objid::bigint = any(?)
                        and database = (select oid from pg_database where datname = current_database())""", row -> row.getBoolean(1), lockSpace(), numbers);
            lock(numbers, "5s");
        }
        sql.update("""
                insert into millrace_offsets (pipeline, topic_id, partition, generation, %s)
                select distinct on (partition) pipeline, ?, partition, generation + 1, %<s
                from millrace_offsets where pipeline = ? and partition = any(?)
                order by partition, generation desc, raw_offset desc
                on conflict do nothing""".formatted(PROGRESS), topicId, pipeline, numbers);
        sql.update(
                "insert into millrace_offsets (pipeline, topic_id, partition) select ?, ?, unnest(?) on conflict do nothing",
                pipeline,
                topicId,
                numbers);
        return sql
                .query(
                        "select partition, next_offset, " + PROGRESS
                                + " from millrace_offsets where pipeline = ? and topic_id = ? and partition = any(?)",
                        row -> Map.entry(row.getInt(1), new DatabaseWriter.Position(row.getLong(2), progress(row))),
                        pipeline,
                        topicId,
                        numbers)
                .stream()
                .collect(toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    private int lockSpace() {
        return (pipeline + topicId).hashCode() & Integer.MAX_VALUE;
    }

    private void lock(int[] partitions, String timeout) throws SQLException {
        sql.query(
                "select set_config('lock_timeout', ?, true), pg_advisory_xact_lock(?, p) from unnest(?) p",
                row -> true,
                timeout,
                lockSpace(),
                partitions);
    }

    /** Moves the offsets, and says whether every one was where it was expected. */
    boolean advance(Collection<Advance> advances) throws SQLException {
        int[] partitions = advances.stream().mapToInt(Advance::partition).toArray();
        lock(partitions, "5s");
        return advances.size()
                == sql.update(
                        """
                update millrace_offsets o
                set next_offset = a.next, raw_topic_id = a.raw_id, raw_offset = a.raw_offset, pending = a.pending, replaying = a.replaying,
                    unfinished = a.unfinished, batch_number = a.number
                from unnest(?, ?, ?, ?, ?, ?, ?, ?, ?) a (partition, expected, next, raw_id, raw_offset, pending, replaying, unfinished, number)
                where pipeline = ? and topic_id = ? and o.partition = a.partition and next_offset = a.expected""",
                        partitions,
                        advances.stream().mapToLong(Advance::from).toArray(),
                        advances.stream().mapToLong(Advance::to).toArray(),
                        advances.stream()
                                .map(advance -> advance.progress().topicId())
                                .toArray(String[]::new),
                        each(advances, Batch.Progress::offset),
                        each(advances, Batch.Progress::pending),
                        each(advances, Batch.Progress::replaying),
                        each(advances, Batch.Progress::unfinished),
                        each(advances, progress -> progress.link().number()),
                        pipeline,
                        topicId);
    }

    private static long[] each(Collection<Advance> advances, ToLongFunction<Batch.Progress> part) {
        return advances.stream().map(Advance::progress).mapToLong(part).toArray();
    }

    boolean pass(int partition, long from, long to) throws SQLException {
        lock(new int[] {partition}, "5s");
        return 1
                == sql.update(
                        "update millrace_offsets set next_offset = ? where pipeline = ? and topic_id = ? and partition = ? and next_offset = ?",
                        to,
                        pipeline,
                        topicId,
                        partition,
                        from);
    }

    /** Adds to the ledger, which is the sum over all rows. The partition must be one that this transaction has advanced. */
    void count(int partition, OutcomeCounts counts) throws SQLException {
        sql.update(
                """
                update millrace_offsets set written = written + ?, rejected = rejected + ?, skipped = skipped + ?, late = late + ?
                where pipeline = ? and topic_id = ? and partition = ?""",
                counts.written(),
                counts.rejected(),
                counts.skipped(),
                counts.late(),
                pipeline,
                topicId,
                partition);
    }
}
