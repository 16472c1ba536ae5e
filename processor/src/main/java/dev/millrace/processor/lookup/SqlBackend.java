package dev.millrace.processor.lookup;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.millrace.api.Key;
import dev.millrace.database.Database;
import dev.millrace.database.SqlDialect;
import dev.millrace.processor.enrich.CallFailure;
import dev.millrace.processor.enrich.LookupAnswer;
import dev.millrace.processor.enrich.LookupBackend;
import dev.millrace.runtime.CauseChain;
import dev.millrace.schemas.pipeline.LookupSpec;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** A query that takes many keys at once, and returns rows that name their key. */
final class SqlBackend implements LookupBackend.Remote {
    private final LookupSpec spec;
    private final Database database;
    private final SqlQuery query;
    private final HikariDataSource pool;
    private final BlockingCallPool workers;

    SqlBackend(LookupSpec spec, String sql, Database database) {
        this.spec = spec;
        this.database = database;
        try (Connection connection = database.connect()) {
            this.query =
                    new SqlQuery(spec, QueryCheck.run(spec, sql, new QuerySession(database.dialect(), connection)));
        } catch (SQLException e) {
            throw database.explain("check the lookup " + spec.name(), e);
        }
        HikariConfig config = new HikariConfig();
        config.setPoolName("millrace-" + spec.name());
        config.setJdbcUrl(database.jdbcUrl());
        config.setDataSourceProperties(database.jdbcProperties());
        config.setMaximumPoolSize(spec.limits().concurrency());
        config.setMinimumIdle(1);
        config.setInitializationFailTimeout(-1);
        config.setConnectionTimeout(Math.max(250, spec.limits().timeout().toMillis() / 2));
        this.pool = new HikariDataSource(config);
        this.workers = new BlockingCallPool(spec);
    }

    @Override
    public CompletableFuture<Map<Key, LookupAnswer>> call(List<Key> keys) {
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
        // The pool throws this when it has no connection to give.
        SqlDialect.ErrorKind kind = e instanceof SQLTransientConnectionException
                ? SqlDialect.ErrorKind.UNREACHABLE
                : database.dialect().classify(e);
        String message = database.dialect().message(e);
        return switch (kind) {
            case UNREACHABLE ->
                new CallFailure(
                        CallFailure.Kind.UNREACHABLE,
                        "cannot reach the database at " + database + ": "
                                + CauseChain.of(e).rootMessage());
            case TIMEOUT -> new CallFailure(CallFailure.Kind.TIMEOUT, message);
            case BAD_VALUE -> new CallFailure(CallFailure.Kind.REFUSED, message);
            case TRANSIENT -> new CallFailure(CallFailure.Kind.UNAVAILABLE, message);
            case REFUSED -> new CallFailure(CallFailure.Kind.ERROR, message);
        };
    }

    @Override
    public void close() {
        workers.close();
        pool.close();
    }
}
