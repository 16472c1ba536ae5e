package dev.millrace.database.postgres;

import dev.millrace.database.Database;
import dev.millrace.database.DatabaseWriter;
import dev.millrace.database.DryRun;
import dev.millrace.database.LedgerReader;
import dev.millrace.database.SqlDialect;
import dev.millrace.database.WriterState;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.DatabaseType;
import dev.millrace.schemas.pipeline.DatabaseUrl;
import dev.millrace.schemas.pipeline.Pipeline;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Optional;
import java.util.Properties;

/** A PostgreSQL database. */
record PostgresDatabase(PostgresUrl url) implements Database {
    /** Reads {@code postgres://} and {@code jdbc:postgresql://} URLs. */
    public static final class Type implements DatabaseType {
        @Override
        public Optional<DatabaseUrl> parse(String url) {
            return PostgresUrl.parse(url).map(PostgresDatabase::new);
        }

        @Override
        public String examples() {
            return "postgres://user:password@host:5432/database or jdbc:postgresql://host:5432/database";
        }
    }

    @Override
    public String jdbcUrl() {
        return url.jdbcUrl();
    }

    @Override
    public Properties jdbcProperties() {
        return url.jdbcProperties();
    }

    @Override
    public Database preferringPrimary() {
        return new PostgresDatabase(url.preferringPrimary());
    }

    @Override
    public void warnOfIgnoredParameters(Warnings warnings) {
        url.warnOfIgnoredParameters(warnings);
    }

    @Override
    public SqlDialect dialect() {
        return new PostgresDialect();
    }

    @Override
    public MillraceException explain(String action, SQLException e) {
        return PostgresErrors.explain(url, action, e);
    }

    @Override
    public void runSetup(String script) throws SQLException {
        try (Connection connection = url.forWriting().connect();
                Statement statement = connection.createStatement()) {
            connection.setAutoCommit(false);
            statement.setEscapeProcessing(false);
            statement.execute(OwnTables.SETUP_LOCK);
            statement.execute(script);
            connection.commit();
        }
    }

    @Override
    public DatabaseWriter openWriter(Pipeline pipeline, WriterState state) {
        return new PostgresWriter(pipeline, url, state);
    }

    @Override
    public LedgerReader openLedger(String pipeline) {
        return new PostgresLedgerReader(pipeline, url);
    }

    @Override
    public DryRun openDryRun() throws SQLException {
        return PostgresDryRun.open(url);
    }

    @Override
    public String toString() {
        return url.toString();
    }
}
