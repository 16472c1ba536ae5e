package dev.millrace.cli;

import dev.millrace.database.Database;
import dev.millrace.database.SqlDialect;
import dev.millrace.embedded.LeaseMode;
import dev.millrace.runtime.ServiceGroup;
import dev.millrace.runtime.StopSignal;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.FieldType;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A query on the pipeline's database, for those who have no client at hand. */
@Command(name = "sql", description = "Runs a query on the pipeline's database.")
final class SqlCommand implements Runnable {
    private static final int ROWS_PER_FETCH = 1000;

    @Mixin
    private final PipelineOptions options = new PipelineOptions();

    @Parameters(index = "1", paramLabel = "QUERY", description = "One or more statements, run in one transaction.")
    private String query = "";

    @Option(names = "--json", description = "Prints JSON Lines.")
    private boolean json;

    @Override
    public void run() {
        StopSignal stop = Signals.listen();
        try (PipelineServers servers = options.servers(options.read(), LeaseMode.VISITOR, stop);
                ServiceGroup group = new ServiceGroup(stop)) {
            Database database = servers.database();
            group.awaitOrStop(group.start("sql", () -> run(database)));
        }
    }

    private void run(Database database) {
        try (Connection connection = database.connect();
                Statement statement = connection.createStatement()) {
            // Only a transaction can stream a result, but some statements refuse to run in one.
            boolean bare = database.dialect().needsAutoCommit(query);
            connection.setAutoCommit(bare);
            statement.setEscapeProcessing(false);
            statement.setFetchSize(ROWS_PER_FETCH);
            for (boolean rows = statement.execute(query);
                    rows || statement.getUpdateCount() >= 0;
                    rows = statement.getMoreResults()) {
                if (rows) {
                    print(statement.getResultSet(), database.dialect());
                } else {
                    Terminal.say("done; rows changed: " + statement.getUpdateCount());
                }
            }
            if (!bare) {
                connection.commit();
            }
        } catch (SQLException e) {
            throw database.explain("run the query", e);
        }
    }

    private void print(ResultSet rows, SqlDialect dialect) throws SQLException {
        ResultSetMetaData shape = rows.getMetaData();
        List<Column> columns = new ArrayList<>();
        for (int i = 1; i <= shape.getColumnCount(); i++) {
            columns.add(new Column(
                    shape.getColumnLabel(i),
                    dialect.isJson(shape.getColumnTypeName(i)) ? FieldType.JSON : FieldType.TEXT));
        }
        try (RowPrinter listing = new RowPrinter(columns, json)) {
            while (rows.next() && listing.isRead()) {
                @Nullable Object[] values = new Object[columns.size()];
                for (int i = 0; i < values.length; i++) {
                    values[i] = dialect.read(rows, i + 1, shape.getColumnTypeName(i + 1));
                }
                listing.add(values);
            }
        }
    }
}
