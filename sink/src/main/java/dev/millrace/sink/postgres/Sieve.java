package dev.millrace.sink.postgres;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.millrace.runtime.database.SqlErrors;
import dev.millrace.schemas.Problem;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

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
final class Sieve {
    private static final int SMALLEST_CHUNK = 16;
    private static final int LARGEST_CHUNK = 1 << 20;
    private static final Pattern COPY_LINE =
            Pattern.compile("(?m)^COPY .*?, \\p{L}+ (\\d{1,9})(?:, \\p{L}+ ([^:\\n]+))?");

    private int chunk = 8192;

    /** A table, and the rows as they are encoded for it. */
    record Target(TableWriter writer, CopyBuffer buffer) {}

    private record Failure(Problem problem, int line) {}

    /** Writes the rows with these numbers. Returns the numbers of those refused, each with the reason. */
    SortedMap<Integer, Problem> write(Sql sql, List<Target> targets, int[] rows) throws SQLException {
        SortedMap<Integer, Problem> refused = new TreeMap<>();
        for (int from = 0; from < rows.length; ) {
            int to = Math.min(rows.length, from + chunk);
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

    private static void sift(Sql sql, List<Target> targets, int[] rows, Map<Integer, Problem> refused)
            throws SQLException {
        Deque<int[]> parts = new ArrayDeque<>(List.<int[]>of(rows));
        while (!parts.isEmpty()) {
            int[] part = parts.pop();
            Failure failure = part.length == 0 ? null : attempt(sql, targets, part);
            if (failure != null && part.length == 1) {
                refused.put(part[0], failure.problem());
            } else if (failure != null) {
                int line = failure.line();
                int rest = line >= 1 && line <= part.length ? line : 0;
                int middle = (rest + part.length + 1) / 2;
                parts.push(Arrays.copyOfRange(part, middle, part.length));
                parts.push(Arrays.copyOfRange(part, rest, middle));
                parts.push(Arrays.copyOfRange(part, Math.max(0, rest - 1), rest));
                parts.push(Arrays.copyOfRange(part, 0, Math.max(0, rest - 1)));
            }
        }
    }

    private static @Nullable Failure attempt(Sql sql, List<Target> targets, int[] rows) throws SQLException {
        sql.execute("savepoint chunk");
        for (Target target : targets) {
            try {
                target.writer().write(sql, target.buffer(), rows);
            } catch (PSQLException e) {
                ServerErrorMessage error = e.getServerErrorMessage();
                if (error == null || !isAboutData(e)) {
                    throw e;
                }
                sql.execute("rollback to chunk; release chunk");
                return explain(target.writer(), error);
            }
        }
        sql.execute("release chunk");
        return null;
    }

    /** Bad data, a broken constraint or policy, a trigger's objection, or a value too large to index. */
    private static boolean isAboutData(PSQLException e) {
        String routine = requireNonNull(e.getServerErrorMessage()).getRoutine();
        boolean outOfNumbers = SqlErrors.hasState(e, "2200H")
                || (SqlErrors.hasState(e, "54000") && !isAboutSize(String.valueOf(routine)));
        return (SqlErrors.hasState(e, "22", "23", "44", "P0", "54000") && !outOfNumbers)
                || "ExecWithCheckOptions".equals(routine)
                // PostGIS and others report a value that they cannot read as an internal error, but name its column.
                || (SqlErrors.hasState(e, "XX000", "42601") && columnOf(e.getServerErrorMessage()) != null);
    }

    /** The same state also stands for a database that has run out of transaction IDs. */
    private static boolean isAboutSize(String routine) {
        return !routine.startsWith("GetNew");
    }

    private static @Nullable String columnOf(@Nullable ServerErrorMessage error) {
        Matcher where = COPY_LINE.matcher(error == null ? "" : requireNonNullElse(error.getWhere(), ""));
        return where.find() ? where.group(2) : null;
    }

    private static Failure explain(TableWriter table, ServerErrorMessage error) {
        Matcher where = COPY_LINE.matcher(requireNonNullElse(error.getWhere(), ""));
        String column = columnOf(error);
        String why = (column == null ? "" : "column " + column + ": ")
                + error.getMessage()
                + (error.getDetail() == null ? "" : "; " + error.getDetail());
        return new Failure(table.refusal(Problem.oneLine(why)), where.find() ? Integer.parseInt(where.group(1)) : 0);
    }
}
