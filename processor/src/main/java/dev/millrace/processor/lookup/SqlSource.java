package dev.millrace.processor.lookup;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.millrace.api.Key;
import dev.millrace.processor.enrich.Answer;
import dev.millrace.processor.enrich.CallFailure;
import dev.millrace.processor.enrich.Source;
import dev.millrace.runtime.Causes;
import dev.millrace.runtime.database.SqlErrors;
import dev.millrace.schemas.pipeline.DatabaseUrl;
import dev.millrace.schemas.pipeline.LookupSpec;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** A query that takes many keys at once, and returns rows that name their key. */
final class SqlSource implements Source.Remote {
    private final LookupSpec spec;
    private final DatabaseUrl url;
    private final SqlQuery query;
    private final HikariDataSource pool;
    private final Workers workers;

    SqlSource(LookupSpec spec, String sql, DatabaseUrl url) {
        this.spec = spec;
        this.url = url;
        try (Connection connection = url.connect()) {
            this.query = new SqlQuery(spec, QueryCheck.run(spec, sql, connection));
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
            try (Connection connection = pool.getConnection()) {
                connection.setNetworkTimeout(Runnable::run, (int) Math.min(Integer.MAX_VALUE, 2 * timeout + 1000));
                return query.run(connection, keys);
            } catch (SQLException e) {
                throw failure(e);
            }
        });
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
