package dev.millrace.processor.lookup;

import static java.util.Objects.requireNonNullElse;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.millrace.database.KeyedQuery;
import dev.millrace.database.SqlDialect;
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
    static KeyedQuery run(LookupSpec spec, String sql, QuerySession session) throws SQLException {
        Connection connection = session.connection();
        connection.setAutoCommit(false);
        Savepoint start = connection.setSavepoint();
        String complaint = null;
        for (KeyedQuery query : session.dialect().keyedQueries(spec, sql)) {
            try (PreparedStatement statement = query.prepare(connection, List.of())) {
                checkColumns(spec, statement.getMetaData());
                return query;
            } catch (SQLException e) {
                SqlDialect.ErrorKind kind = session.dialect().classify(e);
                if (kind != SqlDialect.ErrorKind.REFUSED && kind != SqlDialect.ErrorKind.BAD_VALUE) {
                    throw e;
                }
                complaint = requireNonNullElse(complaint, session.dialect().message(e));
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
