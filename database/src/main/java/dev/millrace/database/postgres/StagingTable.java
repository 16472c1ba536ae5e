package dev.millrace.database.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.pipeline.OrderSpec;
import dev.millrace.schemas.pipeline.SinkSpec;
import java.sql.SQLException;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A temporary table that rows are copied into, for {@link MergeStatements} to move them on in bulk. */
final class StagingTable {
    static final String ROW = "\"millrace row\"";
    static final String LATE = "\"millrace late\"";

    /** Columns that the temporary table has besides the target's. */
    static final List<RowEncoder.Cell> CELLS = List.of(
            new RowEncoder.Cell(
                    TableShape.Attribute.plain("millrace row", "int8"), RowEncoder.ROW_NUMBER, FieldType.LONG, false),
            new RowEncoder.Cell(
                    TableShape.Attribute.plain("millrace late", "bool"), RowEncoder.LATE, FieldType.BOOLEAN, false));

    private final String name;
    private final String create;
    private final MergeStatements merge;
    private final List<String> statements;
    private final String drain;

    StagingTable(SinkSpec.Table sink, TableShape table, List<RowEncoder.Cell> cells, @Nullable OrderSpec order) {
        // A domain may refuse the null that stands for "keep".
        String definitions = cells.stream()
                .map(RowEncoder.Cell::column)
                .map(column -> column.quoted() + " " + (sink.keepsNulls() ? column.underlying() : column.declared()))
                .collect(joining(", ", "", ", " + ROW + " bigint, " + LATE + " boolean"));
        // The name follows from the columns, so a table that an earlier transaction left on this connection is right.
        name = "pg_temp.millrace_"
                + UUID.nameUUIDFromBytes((table.oid() + definitions).getBytes(UTF_8))
                        .toString()
                        .replace("-", "");
        create = "create temporary table if not exists " + name + " (" + definitions + ") on commit delete rows";
        merge = new MergeStatements(sink, table, name, cells, order);
        statements = merge.all();
        drain = String.join("; ", statements) + "; delete from " + name;
    }

    String name() {
        return name;
    }

    void create(SqlSession sql) throws SQLException {
        sql.execute(create);
    }

    void plan(SqlSession sql) throws SQLException {
        for (String statement : statements) {
            sql.execute("explain " + statement);
        }
    }

    /** Moves these many rows on. False if the table is seen to have taken fewer than it was given. */
    boolean drain(SqlSession sql, int rows) throws SQLException {
        return merge.tookAll(sql.firstNumber(drain), rows);
    }
}
