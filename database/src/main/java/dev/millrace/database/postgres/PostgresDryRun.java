package dev.millrace.database.postgres;

import dev.millrace.database.DryRun;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.Pipeline;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A transaction that is rolled back, which in PostgreSQL undoes DDL too. */
record PostgresDryRun(Connection connection) implements DryRun {
    private static final Logger LOG = LoggerFactory.getLogger(PostgresDryRun.class);
    private static final Pattern ENDS_TRANSACTION =
            Pattern.compile("(?im)(^|;)\\s*(commit\\b|end\\s+(transaction|work)\\b|begin\\s*;)");

    static PostgresDryRun open(PostgresUrl url) throws SQLException {
        PostgresDryRun run = new PostgresDryRun(url.connect());
        try {
            run.connection.setAutoCommit(false);
            run.execute("set local lock_timeout = '10s'");
            return run;
        } catch (SQLException e) {
            run.connection.close();
            throw e;
        }
    }

    private void execute(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.setEscapeProcessing(false);
            statement.execute(sql);
        }
    }

    @Override
    public boolean runSetup(String script) throws SQLException {
        if (ENDS_TRANSACTION.matcher(script).find()) {
            return false;
        }
        execute(script);
        return true;
    }

    @Override
    public void prepare(Pipeline pipeline) throws SQLException {
        List<String> missing = SinkTables.setUp(new SqlSession(connection), pipeline, new Warnings(LOG::warn))
                .missing();
        if (!missing.isEmpty()) {
            throw new MillraceException(missing.get(0));
        }
    }

    @Override
    public void close() throws SQLException {
        try (connection) {
            connection.rollback();
        }
    }
}
