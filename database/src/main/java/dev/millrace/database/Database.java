package dev.millrace.database;

import dev.millrace.runtime.Outage;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.pipeline.DatabaseType;
import dev.millrace.schemas.pipeline.DatabaseUrl;
import dev.millrace.schemas.pipeline.Pipeline;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Properties;

/** A database at some address, and all that differs between kinds of database. Making one connects to nothing. */
public interface Database extends DatabaseUrl {
    /** Every {@link DatabaseType} reads its URLs as one of these. */
    static Database at(DatabaseUrl url) {
        return (Database) url;
    }

    /** The URL for the driver. It holds no credentials. */
    String jdbcUrl();

    Properties jdbcProperties();

    default Connection connect() throws SQLException {
        return DriverManager.getConnection(jdbcUrl(), jdbcProperties());
    }

    /** The same database, reached at its primary if its URL has several hosts and does not say which to use. */
    Database preferringPrimary();

    /** Warns of each parameter of its URL that has no effect. */
    void warnOfIgnoredParameters(Warnings warnings);

    SqlDialect dialect();

    /** An {@link Outage} if the error may pass by itself, and otherwise a plain failure. */
    MillraceException explain(String action, SQLException e);

    /** Runs a user's script in one transaction, and in one process at a time. */
    void runSetup(String script) throws SQLException;

    DatabaseWriter openWriter(Pipeline pipeline, WriterState state);

    LedgerReader openLedger(String pipeline);

    DryRun openDryRun() throws SQLException;
}
