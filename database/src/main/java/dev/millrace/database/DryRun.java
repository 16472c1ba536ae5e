package dev.millrace.database;

import dev.millrace.schemas.pipeline.Pipeline;
import java.sql.Connection;
import java.sql.SQLException;

/** Tries what a pipeline would do to its database at the start. Closing it undoes everything. */
public interface DryRun extends AutoCloseable {
    /** The connection on which its changes can be seen. */
    Connection connection();

    /** Runs the setup script, unless that could not be undone; says whether it did. */
    boolean runSetup(String script) throws SQLException;

    /** Does all that {@link DatabaseWriter#prepare} would, and fails where that would fail or wait. */
    void prepare(Pipeline pipeline) throws SQLException;

    @Override
    void close() throws SQLException;
}
