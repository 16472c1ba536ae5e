package dev.millrace.database.postgres;

import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.stream.Collectors.joining;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyIn;

/** A connection that is always in a transaction, with short ways to run statements on it. */
record SqlSession(Connection connection) {
    private static final int ROWS_PER_FETCH = 100;

    /** Handles the row that a result is at. */
    @FunctionalInterface
    interface RowReader<T> {
        T read(ResultSet row) throws SQLException;
    }

    static SqlSession connect(PostgresUrl url) {
        try {
            Connection connection = url.connect();
            connection.setAutoCommit(false);
            connection.setNetworkTimeout(Runnable::run, (int) MINUTES.toMillis(10));
            return new SqlSession(connection);
        } catch (SQLException e) {
            throw PostgresErrors.explain(url, "log in", e);
        }
    }

    static String quote(String identifier) {
        return '"' + identifier.replace("\"", "\"\"") + '"';
    }

    static String quoteAll(Collection<String> identifiers) {
        return identifiers.stream().map(SqlSession::quote).collect(joining(", "));
    }

    /** Runs one or more statements that have no parameters. */
    void execute(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.setEscapeProcessing(false);
            statement.execute(sql);
        }
    }

    @CanIgnoreReturnValue
    int update(String sql, @Nullable Object... parameters) throws SQLException {
        try (PreparedStatement statement = prepare(sql, parameters)) {
            return statement.executeUpdate();
        }
    }

    @CanIgnoreReturnValue
    <T> List<T> query(String sql, RowReader<T> reader, @Nullable Object... parameters) throws SQLException {
        List<T> results = new ArrayList<>();
        stream(sql, reader, results::add, 0, parameters);
        return results;
    }

    /** Like {@link #query}, for a result of any size. */
    <T> void forEach(String sql, RowReader<T> reader, Consumer<T> consumer, @Nullable Object... parameters)
            throws SQLException {
        stream(sql, reader, consumer, ROWS_PER_FETCH, parameters);
    }

    private <T> void stream(
            String sql, RowReader<T> reader, Consumer<T> consumer, int fetchSize, @Nullable Object[] parameters)
            throws SQLException {
        try (PreparedStatement statement = prepare(sql, parameters)) {
            statement.setFetchSize(fetchSize);
            for (ResultSet rows = statement.executeQuery(); rows.next(); ) {
                consumer.accept(reader.read(rows));
            }
        }
    }

    boolean isTrue(String sql, @Nullable Object... parameters) throws SQLException {
        return query(sql, row -> row.getBoolean(1), parameters).contains(true);
    }

    private PreparedStatement prepare(String sql, @Nullable Object[] parameters) throws SQLException {
        PreparedStatement statement = connection.prepareStatement(sql);
        for (int i = 0; i < parameters.length; i++) {
            statement.setObject(i + 1, parameters[i]);
        }
        return statement;
    }

    /** Runs statements, and returns the first one's count of rows or, if it is a query, its first value. */
    long firstNumber(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.setEscapeProcessing(false);
            if (!statement.execute(sql)) {
                return statement.getLargeUpdateCount();
            }
            ResultSet result = statement.getResultSet();
            return result.next() ? result.getLong(1) : 0;
        }
    }

    /** Spells out the characters that this database may be unable to hold, so that any text at all can be stored. */
    UnaryOperator<String> storable() throws SQLException {
        boolean unicode = "UTF8".equals(connection.unwrap(PGConnection.class).getParameterStatus("server_encoding"));
        IntPredicate awkward = c -> c == 0 || (c > 127 && !unicode);
        return text -> text.chars().noneMatch(awkward)
                ? text
                : text.chars()
                        .mapToObj(c -> awkward.test(c) ? "\\u%04x".formatted(c) : Character.toString(c))
                        .collect(joining());
    }

    CopyIn copyIn(String sql) throws SQLException {
        return connection.unwrap(PGConnection.class).getCopyAPI().copyIn(sql);
    }

    /** Ends the connection at once, from any thread. The server rolls back whatever is open. */
    void abort() {
        try {
            connection.abort(Runnable::run);
        } catch (SQLException e) {
            throw new IllegalStateException("the driver would not close a connection", e);
        }
    }
}
