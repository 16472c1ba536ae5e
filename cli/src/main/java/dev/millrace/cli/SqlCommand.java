package dev.millrace.cli;

import dev.millrace.embedded.Tenancy;
import dev.millrace.runtime.Crew;
import dev.millrace.runtime.StopSignal;
import dev.millrace.runtime.database.SqlErrors;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.Json;
import dev.millrace.schemas.pipeline.DatabaseUrl;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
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
        try (Servers servers = options.servers(options.read(), Tenancy.VISITOR, stop);
                Crew crew = new Crew(stop)) {
            DatabaseUrl url = servers.database();
            crew.awaitOrStop(crew.start("sql", () -> run(url)));
        }
    }

    private void run(DatabaseUrl url) {
        try (Connection connection = url.connect();
                Statement statement = connection.createStatement()) {
            // Only a transaction can stream a result, and VACUUM refuses to run in one.
            boolean bare =
                    query.matches("(?is)\\s*(vacuum|(create|drop) database|alter system|.*\\bindex concurrently)\\b.*");
            connection.setAutoCommit(bare);
            statement.setEscapeProcessing(false);
            statement.setFetchSize(ROWS_PER_FETCH);
            for (boolean rows = statement.execute(query);
                    rows || statement.getUpdateCount() >= 0;
                    rows = statement.getMoreResults()) {
                if (rows) {
                    print(statement.getResultSet());
                } else {
                    Terminal.say("done; rows changed: " + statement.getUpdateCount());
                }
            }
            if (!bare) {
                connection.commit();
            }
        } catch (SQLException e) {
            throw SqlErrors.explain(url, "run the query", e);
        }
    }

    private void print(ResultSet rows) throws SQLException {
        ResultSetMetaData shape = rows.getMetaData();
        List<Column> columns = new ArrayList<>();
        for (int i = 1; i <= shape.getColumnCount(); i++) {
            columns.add(new Column(
                    shape.getColumnLabel(i),
                    shape.getColumnTypeName(i).matches("jsonb?") ? FieldType.JSON : FieldType.TEXT));
        }
        try (Listing listing = new Listing(columns, json)) {
            while (rows.next() && listing.isRead()) {
                @Nullable Object[] values = new Object[columns.size()];
                for (int i = 0; i < values.length; i++) {
                    values[i] = value(rows, i + 1, shape.getColumnTypeName(i + 1));
                }
                listing.add(values);
            }
        }
    }

    private static @Nullable Object value(ResultSet row, int column, String type) throws SQLException {
        String text = row.getString(column);
        if (text == null || text.endsWith("infinity")) {
            return text;
        }
        return switch (type) {
            case "bool", "int2", "int4", "int8", "smallserial", "serial", "bigserial", "float4", "float8", "numeric" ->
                row.getObject(column);
            case "timestamptz" -> row.getObject(column, OffsetDateTime.class).toInstant();
            case "timestamp" -> row.getObject(column, LocalDateTime.class).toInstant(ZoneOffset.UTC);
            case "json" -> Json.compact(text).orElse(Json.of(text));
            case "_text", "_varchar", "_bool", "_int2", "_int4", "_int8", "_float8", "_numeric" ->
                nested(row.getArray(column).getArray());
            default -> text;
        };
    }

    private static @Nullable Object nested(@Nullable Object value) {
        return value instanceof Object[] array
                ? Arrays.stream(array).map(SqlCommand::nested).toList()
                : value;
    }
}
