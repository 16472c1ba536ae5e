package dev.millrace.database.postgres;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.runtime.CauseChain;
import dev.millrace.runtime.Outage;
import dev.millrace.schemas.MillraceException;
import java.sql.SQLException;
import java.util.stream.Stream;

/** Sorts database errors by their SQLSTATE, and words them. */
final class PostgresErrors {
    private PostgresErrors() {}

    static boolean hasState(SQLException e, String... prefixes) {
        String state = requireNonNullElse(e.getSQLState(), "");
        return Stream.of(prefixes).anyMatch(state::startsWith);
    }

    /** The connection, the server's resources or another transaction, or a permission: nothing that a statement could do better. */
    static boolean isPassing(SQLException e) {
        return e.getSQLState() == null || hasState(e, "08", "40", "53", "55", "57", "58", "25006", "25P03", "42501");
    }

    /** An {@link Outage} if the error may pass by itself, and otherwise a plain failure. */
    static MillraceException explain(PostgresUrl url, String action, SQLException e) {
        if (hasState(e, "08")) {
            return new Outage(
                    "cannot reach the database at " + url + ": "
                            + CauseChain.of(e).rootMessage(),
                    e);
        }
        String message = "cannot " + action + " in the database at " + url + ": " + message(e);
        return isPassing(e) ? new Outage(message, e) : new MillraceException(message, e);
    }

    /** The server's message on one line. */
    static String message(SQLException e) {
        return String.valueOf(e.getMessage())
                .replaceFirst("^(ERROR|FATAL): ", "")
                .strip()
                .replaceAll("\\s*\\R\\s*", "; ");
    }
}
