package dev.millrace.database.postgres;

import dev.millrace.database.KeyedQuery;
import dev.millrace.database.SqlDialect;
import dev.millrace.schemas.field.Json;
import dev.millrace.schemas.pipeline.LookupSpec;
import dev.millrace.schemas.pipeline.SinkSpec;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** PostgreSQL's way with users' SQL. */
final class PostgresDialect implements SqlDialect {
    @Override
    public ErrorKind classify(SQLException e) {
        if (PostgresErrors.hasState(e, "08", "53300", "57P")) {
            return ErrorKind.UNREACHABLE;
        }
        if (PostgresErrors.hasState(e, "57014")) {
            return ErrorKind.TIMEOUT;
        }
        if (PostgresErrors.hasState(e, "22")) {
            return ErrorKind.BAD_VALUE;
        }
        return PostgresErrors.isPassing(e) ? ErrorKind.TRANSIENT : ErrorKind.REFUSED;
    }

    /** A position would be one in the statement as it was rewritten. */
    @Override
    public String message(SQLException e) {
        return PostgresErrors.message(e).replaceFirst("; Position: \\d+", "");
    }

    /** The second is for a key that is text where the column is a number, an enum or a UUID. */
    @Override
    public List<KeyedQuery> keyedQueries(LookupSpec spec, String sql) {
        return List.of(PostgresKeyedQuery.of(spec, sql, true), PostgresKeyedQuery.of(spec, sql, false));
    }

    @Override
    public boolean needsAutoCommit(String sql) {
        return sql.matches("(?is)\\s*(vacuum|(create|drop) database|alter system|.*\\bindex concurrently)\\b.*");
    }

    @Override
    public boolean isJson(String typeName) {
        return typeName.matches("jsonb?");
    }

    @Override
    public @Nullable Object read(ResultSet row, int column, String typeName) throws SQLException {
        String text = row.getString(column);
        if (text == null || text.endsWith("infinity")) {
            return text;
        }
        return switch (typeName) {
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
                ? Arrays.stream(array).map(PostgresDialect::nested).toList()
                : value;
    }

    @Override
    public String selectFirst(int rows, SinkSpec.Table table) {
        String name = table.toString().matches("[a-z_][a-z0-9_.]*")
                ? table.toString()
                : '"' + table.toString().replace(".", "\".\"") + '"';
        return "select * from " + name + " limit " + rows;
    }
}
