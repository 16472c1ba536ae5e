package dev.millrace.runtime.database;

import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.pipeline.DatabaseSpec;
import dev.millrace.schemas.pipeline.DatabaseUrl;
import java.io.IOException;
import java.nio.file.Files;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;

/** Runs {@code database.setup}, in one transaction, and one process at a time. */
public final class SetupScript {
    /** Taken by every transaction that creates or alters tables. A holder that freezes loses it. The number spells "millrace". */
    public static final String LOCK =
            "set local idle_in_transaction_session_timeout = '30s'; select pg_advisory_xact_lock(7883951835720016741)";

    private static final ByteSize MAX_SIZE = ByteSize.megabytes(64);

    private SetupScript() {}

    public static String read(DatabaseSpec.Script script) {
        try {
            if (Files.size(script.file()) > MAX_SIZE.bytes()) {
                throw script.place().error("database.setup: " + script.file() + " is over the limit of " + MAX_SIZE);
            }
            return Files.readString(script.file()).replaceFirst("^\uFEFF", "");
        } catch (IOException e) {
            throw script.place()
                    .error("database.setup: cannot read " + script.file() + ": " + MillraceException.explain(e));
        }
    }

    public static void run(DatabaseSpec.Script script, DatabaseUrl url) {
        String sql = read(script);
        try (Connection connection = url.forWriting().connect();
                Statement statement = connection.createStatement()) {
            connection.setAutoCommit(false);
            statement.setEscapeProcessing(false);
            statement.execute(LOCK);
            statement.execute(sql);
            connection.commit();
        } catch (SQLException e) {
            throw SqlErrors.explain(url, "run " + script.file(), e);
        }
    }
}
