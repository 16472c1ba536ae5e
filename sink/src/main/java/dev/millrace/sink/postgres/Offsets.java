package dev.millrace.sink.postgres;

import static java.util.stream.Collectors.toMap;

import dev.millrace.runtime.database.SqlErrors;
import dev.millrace.schemas.topic.Batch;
import dev.millrace.sink.Tally;
import java.sql.SQLException;
import java.util.Collection;
import java.util.Map;

/**
 * One pipeline's rows in {@code millrace_offsets}.
 *
 * <p>A transaction moves an offset only from the value that it expects. That fences an instance that has lost its
 * partition, and settles a commit whose reply never came. It also takes an advisory lock for each partition, by which a
 * new owner can find a frozen predecessor and end its transaction.
 */
record Offsets(Sql sql, String pipeline, String topicId) {
    /** What a load does to one partition. */
    record Advance(int partition, long from, long to, Batch.Progress progress) {}

    Map<Integer, Long> claim(Collection<Integer> partitions) throws SQLException {
        int[] numbers = partitions.stream().mapToInt(Integer::intValue).sorted().toArray();
        try {
            lock(numbers, "2s");
        } catch (SQLException e) {
            if (!SqlErrors.hasState(e, "55P03")) {
                throw e;
            }
            sql.connection().rollback();
            sql.query("""
                    select pg_terminate_backend(pid) from pg_locks
                    where locktype = 'advisory' and granted and objsubid = 2 and classid = ?::integer::oid and objid::bigint = any(?)
                        and database = (select oid from pg_database where datname = current_database())""", row -> row.getBoolean(1), lockSpace(), numbers);
            lock(numbers, "5s");
        }
        sql.update(
                "insert into millrace_offsets (pipeline, topic_id, partition) select ?, ?, unnest(?) on conflict do nothing",
                pipeline,
                topicId,
                numbers);
        return sql
                .query(
                        "select partition, next_offset from millrace_offsets where pipeline = ? and topic_id = ? and partition = any(?)",
                        row -> Map.entry(row.getInt(1), row.getLong(2)),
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
                set next_offset = a.next, raw_topic_id = a.raw_id, raw_offset = a.raw_offset, pending = a.pending, replaying = a.replaying
                from unnest(?, ?, ?, ?, ?, ?, ?) a (partition, expected, next, raw_id, raw_offset, pending, replaying)
                where pipeline = ? and topic_id = ? and o.partition = a.partition and next_offset = a.expected""",
                        partitions,
                        advances.stream().mapToLong(Advance::from).toArray(),
                        advances.stream().mapToLong(Advance::to).toArray(),
                        advances.stream()
                                .map(advance -> advance.progress().topicId())
                                .toArray(String[]::new),
                        advances.stream()
                                .mapToLong(advance -> advance.progress().offset())
                                .toArray(),
                        advances.stream()
                                .mapToLong(advance -> advance.progress().pending())
                                .toArray(),
                        advances.stream()
                                .mapToLong(advance -> advance.progress().replaying())
                                .toArray(),
                        pipeline,
                        topicId);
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
    void count(int partition, Tally tally) throws SQLException {
        sql.update("""
                update millrace_offsets set written = written + ?, rejected = rejected + ?, skipped = skipped + ?, late = late + ?
                where pipeline = ? and topic_id = ? and partition = ?""", tally.written(), tally.rejected(), tally.skipped(), tally.late(), pipeline, topicId, partition);
    }
}
