package dev.millrace.processor.lookup;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.millrace.api.Key;
import dev.millrace.processor.enrich.Answer;
import dev.millrace.processor.enrich.CallFailure;
import dev.millrace.processor.enrich.Source;
import dev.millrace.runtime.Causes;
import dev.millrace.runtime.database.SqlErrors;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.pipeline.DatabaseUrl;
import dev.millrace.schemas.pipeline.LookupSpec;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.postgresql.jdbc.PgStatement;

/** A query that takes many keys at once, and returns rows that name their key. */
final class SqlSource implements Source.Remote {
    private static final int MAX_ROWS_PER_KEY = 100;

    private final LookupSpec spec;
    private final DatabaseUrl url;
    private final List<FieldReader> readers;
    private final KeyedQuery query;
    private final HikariDataSource pool;
    private final Workers workers;

    SqlSource(LookupSpec spec, String sql, DatabaseUrl url) {
        this.spec = spec;
        this.url = url;
        this.readers = spec.matchAndFields().stream().map(FieldReader::new).toList();
        try (Connection connection = url.connect()) {
            this.query = QueryCheck.run(spec, sql, connection);
        } catch (SQLException e) {
            throw SqlErrors.explain(url, "check the lookup " + spec.name(), e);
        }
        HikariConfig config = new HikariConfig();
        config.setPoolName("millrace-" + spec.name());
        config.setJdbcUrl(url.jdbcUrl());
        config.setDataSourceProperties(url.jdbcProperties());
        config.setMaximumPoolSize(spec.limits().concurrency());
        config.setMinimumIdle(1);
        config.setInitializationFailTimeout(-1);
        config.setConnectionTimeout(Math.max(250, spec.limits().timeout().toMillis() / 2));
        this.pool = new HikariDataSource(config);
        this.workers = new Workers(spec);
    }

    @Override
    public CompletableFuture<Map<Key, Answer>> call(List<Key> keys) {
        return workers.run(() -> {
            long timeout = spec.limits().timeout().toMillis();
            try (Connection connection = pool.getConnection();
                    PreparedStatement statement = query.prepare(connection, keys)) {
                connection.setNetworkTimeout(Runnable::run, (int) Math.min(Integer.MAX_VALUE, 2 * timeout + 1000));
                statement.unwrap(PgStatement.class).setQueryTimeoutMs(timeout);
                statement.setMaxRows(keys.size() * MAX_ROWS_PER_KEY + 1);
                return read(statement.executeQuery(), keys.size() * MAX_ROWS_PER_KEY);
            } catch (SQLException e) {
                throw failure(e);
            }
        });
    }

    private Map<Key, Answer> read(ResultSet rows, int maxRows) throws SQLException {
        int[] columns = new int[readers.size()];
        for (int i = 0; i < columns.length; i++) {
            columns[i] = rows.findColumn(readers.get(i).field().from());
        }
        Results results = new Results(spec);
        for (int count = 1; rows.next(); count++) {
            if (count > maxRows) {
                throw new CallFailure(
                        CallFailure.Kind.ERROR, "the query returns more than " + MAX_ROWS_PER_KEY + " rows a key");
            }
            @Nullable Object[] texts = new Object[columns.length];
            for (int i = 0; i < columns.length; i++) {
                texts[i] = rows.getString(columns[i]);
            }
            results.add(texts, Results.convert(readers, texts));
        }
        return results.answers();
    }

    private CallFailure failure(SQLException e) {
        if (e instanceof SQLTransientConnectionException || SqlErrors.hasState(e, "08", "53300", "57P")) {
            return new CallFailure(
                    CallFailure.Kind.UNREACHABLE,
                    "cannot reach the database at " + url + ": " + Causes.of(e).rootMessage());
        }
        CallFailure.Kind kind = SqlErrors.hasState(e, "57014")
                ? CallFailure.Kind.TIMEOUT
                : SqlErrors.hasState(e, "22")
                        ? CallFailure.Kind.REFUSED
                        : SqlErrors.isPassing(e) ? CallFailure.Kind.UNAVAILABLE : CallFailure.Kind.ERROR;
        return new CallFailure(kind, SqlErrors.message(e));
    }

    @Override
    public void close() {
        workers.close();
        pool.close();
    }
}
