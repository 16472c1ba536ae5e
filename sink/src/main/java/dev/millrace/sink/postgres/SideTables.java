package dev.millrace.sink.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.millrace.schemas.format.Layout;
import dev.millrace.schemas.topic.Batch;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.postgresql.PGConnection;

/** One pipeline's rows in {@code millrace_rejects} and {@code millrace_gaps}. Any text at all can be written to them. */
record SideTables(Sql sql, String pipeline) {
    /** A gap is known by the partition that found it, and its ID there. */
    record GapId(int partition, long id) {}

    void addRejects(List<Batch.Reject> rejects) throws SQLException {
        if (rejects.isEmpty()) {
            return;
        }
        UnaryOperator<String> storable = storable();
        Map<Layout, String> layouts = new HashMap<>();
        CopyBuffer out = new CopyBuffer(true);
        for (Batch.Reject reject : rejects) {
            out.room(Short.BYTES).putShort((short) 8);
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
            out.endRow();
        }
        out.send(
                sql,
                "millrace_rejects (pipeline, stage, reason, detail, key, source, layout, raw)",
                IntStream.range(0, out.rows()).toArray());
    }

    /** Deletes rejects that have been replayed, and returns the IDs of those that were still there. */
    Set<Long> takeRejects(Collection<Long> ids) throws SQLException {
        return new HashSet<>(
                ids.isEmpty()
                        ? List.of()
                        : sql.query(
                                "delete from millrace_rejects where pipeline = ? and id = any(?) returning id",
                                row -> row.getLong(1),
                                pipeline,
                                ids.stream().mapToLong(Long::longValue).toArray()));
    }

    void updateGaps(Map<GapId, Batch.Gap> gaps) throws SQLException {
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
                gaps.keySet().stream().mapToInt(GapId::partition).toArray(),
                gaps.keySet().stream().mapToLong(GapId::id).toArray(),
                gaps.values().stream().map(Batch.Gap::key).map(storable()).toArray(String[]::new),
                gaps.values().stream().mapToLong(Batch.Gap::first).toArray(),
                gaps.values().stream().mapToLong(Batch.Gap::last).toArray());
    }

    /** Spells out the characters that this database may be unable to hold. */
    private UnaryOperator<String> storable() throws SQLException {
        boolean unicode =
                "UTF8".equals(sql.connection().unwrap(PGConnection.class).getParameterStatus("server_encoding"));
        IntPredicate awkward = c -> c == 0 || (c > 127 && !unicode);
        return text -> text.chars().noneMatch(awkward)
                ? text
                : text.chars()
                        .mapToObj(c -> awkward.test(c) ? "\\u%04x".formatted(c) : Character.toString(c))
                        .collect(joining());
    }
}
