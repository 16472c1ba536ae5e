package dev.millrace.database;

import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.pipeline.DatabaseSpec;
import java.io.IOException;
import java.nio.file.Files;
import java.sql.SQLException;

/** Reads and runs {@code database.setup}. */
public final class SetupScript {

    private static final ByteSize MAX_SIZE = ByteSize.megabytes(64);

    private SetupScript() {}

    public static String read(DatabaseSpec.Script script) {
        try {
            if (Files.size(script.file()) > MAX_SIZE.bytes()) {
                throw script.location().error("database.setup: " + script.file() + " is over the limit of " + MAX_SIZE);
            }
            return Files.readString(script.file()).replaceFirst("^\uFEFF", "");
        } catch (IOException e) {
            throw script.location()
                    .error("database.setup: cannot read " + script.file() + ": " + MillraceException.explain(e));
        }
    }

    public static void run(DatabaseSpec.Script script, Database database) {
        try {
            database.runSetup(read(script));
        } catch (SQLException e) {
            throw database.explain("run " + script.file(), e);
        }
    }
}
