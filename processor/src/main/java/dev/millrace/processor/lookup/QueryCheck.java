package dev.millrace.processor.lookup;

import static java.util.Objects.requireNonNullElse;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.millrace.runtime.database.SqlErrors;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.pipeline.LookupSpec;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Has the server describe a lookup's query, which does not run it, and sees that it returns the lookup's fields. */
final class QueryCheck {
    private QueryCheck() {}

    /** Returns the form of the query that the server accepts. The connection is left in a transaction. */
    @CanIgnoreReturnValue
    static KeyedQuery run(LookupSpec spec, String sql, Connection connection) throws SQLException {
        connection.setAutoCommit(false);
        Savepoint start = connection.setSavepoint();
        String complaint = null;
        // The second try is for a key that is text where the column is a number, an enum or a UUID.
        for (boolean typed : new boolean[] {true, false}) {
            KeyedQuery query = KeyedQuery.of(spec, sql, typed);
            try (PreparedStatement statement = query.prepare(connection, List.of())) {
                checkColumns(spec, statement.getMetaData());
                return query;
            } catch (SQLException e) {
                if (SqlErrors.isPassing(e)) {
                    throw e;
                }
                complaint = requireNonNullElse(complaint, SqlErrors.message(e).replaceFirst("; Position: \\d+", ""));
                connection.rollback(start);
            }
        }
        throw spec.error("the database refuses the query: " + complaint);
    }

    private static void checkColumns(LookupSpec spec, @Nullable ResultSetMetaData result) throws SQLException {
        List<String> labels = new ArrayList<>();
        for (int i = 1; result != null && i <= result.getColumnCount(); i++) {
            labels.add(result.getColumnLabel(i));
        }
        for (Field field : spec.matchAndFields()) {
            if (labels.stream().noneMatch(field.from()::equalsIgnoreCase)) {
                throw spec.error(
                        "the query returns no column %s, only %s. It must return the key and each field; \"match\" and \"from\" name them."
                                .formatted(Problem.quote(field.from()), labels));
            }
        }
    }
}
