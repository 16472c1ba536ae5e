package dev.millrace.database.postgres;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.schemas.Problem;
import java.sql.SQLException;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

/** Tells the errors that a row can cause from those that say nothing about it. */
final class RowErrors {
    private static final Pattern COPY_LINE =
            Pattern.compile("(?m)^COPY .*?, \\p{L}+ (\\d{1,9})(?:, \\p{L}+ ([^:\\n]+))?");

    /** The classes of SQLSTATE that the server uses. Any other is of a trigger's own making. */
    private static final Pattern SERVER_CLASS =
            Pattern.compile("0[0-389ABFLPZ]|10|2[0-8BDF]|3[489BDF]|4[024]|5[34578]|72|F0|HV|P0|XX");

    /** The connection, resources, permissions and locks. A trigger that raises one of these is passing it on. */
    private static final Pattern NEVER_A_ROW = Pattern.compile(
            "08(?:00\\d|P01)|40(?:00[0-3]|P01)|53[0-4]00|55006|55P03|57014|57P0\\d|58(?:0[03]0|P0\\d)|25006|25P0\\d|42501");

    /**
     * An error that some row has caused.
     *
     * @param line the row's place in the COPY, from one; zero if the server does not say
     * @param rule the same for all rows that fail in the same way
     */
    record RowError(String message, int line, String state, String rule, boolean lacksPartition) {}

    private RowErrors() {}

    static Optional<RowError> of(SQLException e) {
        ServerErrorMessage error = e instanceof PSQLException server ? server.getServerErrorMessage() : null;
        if (error == null) {
            return Optional.empty();
        }
        Matcher where = COPY_LINE.matcher(requireNonNullElse(error.getWhere(), ""));
        boolean located = where.find();
        String column = located ? where.group(2) : null;
        String state = requireNonNullElse(error.getSQLState(), "XX000");
        String routine = requireNonNullElse(error.getRoutine(), "");
        if (!isAboutData(e, routine, column) && !isRaisedByTrigger(state, routine)) {
            return Optional.empty();
        }
        return Optional.of(new RowError(
                Problem.oneLine((column == null ? "" : "column " + column + ": ")
                        + error.getMessage()
                        + (error.getDetail() == null ? "" : "; " + error.getDetail())),
                located ? Integer.parseInt(where.group(1)) : 0,
                state,
                String.join(" ", state, routine, error.getConstraint(), error.getColumn(), column),
                routine.equals("ExecFindPartition")));
    }

    /** Bad data, a broken constraint or policy, a value too large to index, or a trigger that fails on the row. */
    private static boolean isAboutData(SQLException e, String routine, @Nullable String column) {
        // The second also stands for a database that has run out of transaction IDs.
        boolean outOfNumbers = PostgresErrors.hasState(e, "2200H")
                || (PostgresErrors.hasState(e, "54000") && routine.startsWith("GetNew"));
        return (PostgresErrors.hasState(e, "20", "21", "22", "23", "27", "2F005", "38000", "44", "P0", "54000")
                        && !outOfNumbers)
                || routine.equals("ExecWithCheckOptions")
                // PostGIS and others report a value that they cannot read in odd ways, but name its column.
                || (column != null
                        && !outOfNumbers
                        && !PostgresErrors.isPassing(e)
                        && !PostgresErrors.hasState(e, "25"));
    }

    private static boolean isRaisedByTrigger(String state, String routine) {
        return (routine.equals("exec_stmt_raise") && !NEVER_A_ROW.matcher(state).matches())
                || !SERVER_CLASS.matcher(state).lookingAt();
    }
}
