package dev.millrace.database.postgres;

import dev.millrace.schemas.topic.Batch;
import java.sql.SQLException;
import java.util.Map;

/** One pipeline's rows in {@code millrace_gaps}. */
record GapsTable(SqlSession sql, String pipeline) {
    /** A gap is known by the partition that found it, and its ID there. */
    record Id(int partition, long id) {}

    void update(Map<Id, Batch.Gap> gaps) throws SQLException {
        if (gaps.isEmpty()) {
            return;
        }
        sql.update(
                """
                with changed as (select ?::text as pipeline, * from unnest(?, ?, ?, ?, ?) c (partition, id, key, first, last)),
                filled as (
                    delete from millrace_gaps g using changed c
                    where (g.pipeline, g.partition, g.id) = (c.pipeline, c.partition, c.id) and c.first > c.last)
                insert into millrace_gaps (pipeline, partition, id, key, first_missing, last_missing)
                select * from changed where first <= last
                on conflict (pipeline, partition, id) do update set first_missing = excluded.first_missing, last_missing = excluded.last_missing""",
                pipeline,
                gaps.keySet().stream().mapToInt(Id::partition).toArray(),
                gaps.keySet().stream().mapToLong(Id::id).toArray(),
                gaps.values().stream().map(Batch.Gap::key).map(sql.storable()).toArray(String[]::new),
                gaps.values().stream().mapToLong(Batch.Gap::first).toArray(),
                gaps.values().stream().mapToLong(Batch.Gap::last).toArray());
    }
}
