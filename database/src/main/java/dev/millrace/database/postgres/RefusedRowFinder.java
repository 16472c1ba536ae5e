package dev.millrace.database.postgres;

import dev.millrace.database.WriterState;
import dev.millrace.schemas.Problem;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Writes rows to all their tables, and finds those that the database refuses.
 *
 * <ul>
 *   <li>Rows go in chunks, each under a savepoint, so a record is in all the tables or in none.
 *   <li>A chunk that fails is split around the line that the server names, or else in half. Only a row that has failed
 *       on its own is refused.
 *   <li>Chunks shrink after a failure and grow after a success, so that the work that is thrown away stays small.
 * </ul>
 */
final class RefusedRowFinder {
    private static final int SMALLEST_CHUNK = 16;
    private static final int LARGEST_CHUNK = 1 << 20;
    private static final String UNIQUE_VIOLATION = "23505";

    private final WriterState state;
    private int chunk = 8192;

    /** A table, and the rows as they are encoded for it. */
    record Target(TableWriter writer, CopyBuffer buffer) {}

    private record Failure(TableWriter table, RowErrors.RowError error) {}

    RefusedRowFinder(WriterState state) {
        this.state = state;
    }

    /** Writes the rows with these numbers. Returns the numbers of those refused, each with the reason. */
    SortedMap<Integer, Problem> write(SqlSession sql, List<Target> targets, int[] rows) throws SQLException {
        SortedMap<Integer, Problem> refused = new TreeMap<>();
        for (int from = 0; from < rows.length; ) {
            int to = Math.min(rows.length, from + Math.min(chunk, state.size().rows()));
            state.size().trying(to - from);
            int refusedBefore = refused.size();
            sift(sql, targets, Arrays.copyOfRange(rows, from, to), refused);
            int found = refused.size() - refusedBefore;
            chunk = found > 0
                    ? Math.max(SMALLEST_CHUNK, (to - from) / (3 * found))
                    : Math.min(LARGEST_CHUNK, chunk + (to - from + 3) / 4);
            from = to;
        }
        return refused;
    }

    private void sift(SqlSession sql, List<Target> targets, int[] rows, Map<Integer, Problem> refused)
            throws SQLException {
        Deque<int[]> parts = new ArrayDeque<>(List.<int[]>of(rows));
        while (!parts.isEmpty()) {
            int[] part = parts.pop();
            Failure failure = part.length == 0 ? null : attempt(sql, targets, part);
            if (failure != null && part.length == 1 && mayHaveLostRace(failure)) {
                failure = attempt(sql, targets, part);
            }
            if (failure != null && part.length == 1) {
                refused.put(part[0], report(failure));
            } else if (failure != null) {
                int line = failure.error().line();
                int rest = line >= 1 && line <= part.length ? line : 0;
                int middle = (rest + part.length + 1) / 2;
                parts.push(Arrays.copyOfRange(part, middle, part.length));
                parts.push(Arrays.copyOfRange(part, rest, middle));
                parts.push(Arrays.copyOfRange(part, Math.max(0, rest - 1), rest));
                parts.push(Arrays.copyOfRange(part, 0, Math.max(0, rest - 1)));
            }
        }
    }

    private static @Nullable Failure attempt(SqlSession sql, List<Target> targets, int[] rows) throws SQLException {
        sql.execute("savepoint chunk");
        for (Target target : targets) {
            try {
                target.writer().write(sql, target.buffer(), rows);
            } catch (SQLException e) {
                RowErrors.RowError error = RowErrors.of(e).orElseThrow(() -> e);
                sql.execute("rollback to chunk; release chunk");
                return new Failure(target.writer(), error);
            }
        }
        sql.execute("release chunk");
        return null;
    }

    private static boolean mayHaveLostRace(Failure failure) {
        return failure.table().canLoseRace() && failure.error().state().equals(UNIQUE_VIOLATION);
    }

    private Problem report(Failure failure) {
        Problem problem = failure.table().refusal(failure.error().message());
        String cause = failure.table() + " " + failure.error().rule();
        if (failure.error().lacksPartition()) {
            state.refusals().warn(cause, problem);
        } else {
            state.refusals().count(cause, problem);
        }
        return problem;
    }
}
