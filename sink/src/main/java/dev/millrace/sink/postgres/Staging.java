package dev.millrace.sink.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.pipeline.OrderSpec;
import dev.millrace.schemas.pipeline.SinkSpec;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A temporary table that rows are copied into, and the statements that move them on in bulk.
 *
 * <p>In an upsert the newest in sequence wins. Rows come in sequence, so that is the last one, unless it is late. A
 * late row wins only over one that its order field shows to be older.
 */
final class Staging {
    /** Columns that the temporary table has besides the target's. */
    static final List<RowEncoder.Cell> CELLS = List.of(
            new RowEncoder.Cell("millrace row", RowEncoder.ROW_NUMBER, FieldType.LONG, "int8", false),
            new RowEncoder.Cell("millrace late", RowEncoder.LATE, FieldType.BOOLEAN, "bool", false));

    private final String name;
    private final String create;
    private final String drain;

    Staging(SinkSpec.Table sink, TableShape table, List<RowEncoder.Cell> cells, @Nullable OrderSpec order) {
        List<String> columns = cells.stream().map(RowEncoder.Cell::column).toList();
        String definitions = columns.stream()
                .map(column -> Sql.quote(column) + " "
                        + table.attributeFor(column).orElseThrow().declared())
                .collect(joining(", ", "", ", \"millrace row\" bigint, \"millrace late\" boolean"));
        // The name follows from the columns, so a table that an earlier transaction left on this connection is right.
        name = "pg_temp.millrace_"
                + UUID.nameUUIDFromBytes((table.oid() + definitions).getBytes(UTF_8))
                        .toString()
                        .replace("-", "");
        create = "create temporary table if not exists " + name + " (" + definitions + ") on commit delete rows";
        String insert = "insert into %s as t (%s) overriding system value select "
                .formatted(table.name(), Sql.quoteAll(columns));
        String from = Sql.quoteAll(columns) + " from " + name;
        if (sink.upsert().isEmpty()) {
            drain = insert + from + " order by \"millrace row\"; delete from " + name;
            return;
        }
        List<String> keys = sink.upsert().stream()
                .map(key -> table.attributeFor(key).orElseThrow().name())
                .toList();
        String changes = columns.stream()
                .filter(column -> !keys.contains(column))
                .map(Sql::quote)
                .map(column -> column + " = excluded." + column)
                .collect(joining(", "));
        String update = changes.isEmpty() ? "nothing" : "update set " + changes;
        Optional<String> age = ageField(order)
                .flatMap(table::attributeFor)
                .filter(column -> columns.contains(column.name())
                        && !changes.isEmpty()
                        && column.base().matches("int.|numeric|timestamp.*"))
                .map(column -> Sql.quote(column.name()));
        String upsert = "%sdistinct on (%s) %s where %s order by %2$s, %s desc on conflict (%2$s) do %s";
        drain = String.join(
                "; ",
                upsert.formatted(insert, Sql.quoteAll(keys), from, "not \"millrace late\"", "\"millrace row\"", update),
                upsert.formatted(
                        insert,
                        Sql.quoteAll(keys),
                        from,
                        "\"millrace late\"",
                        age.orElse("\"millrace row\""),
                        age.map(column -> update + " where excluded." + column + " > t." + column)
                                .orElse("nothing")),
                "delete from " + name);
    }

    /** The field by which any two of a key's rows can be compared. A counter that wraps or restarts is no such field. */
    private static Optional<String> ageField(@Nullable OrderSpec order) {
        if (order != null
                && order.rule() instanceof OrderSpec.Counter counter
                && (counter.wrap() != null || counter.epoch() != null || counter.time() != null)) {
            return Optional.ofNullable(counter.time());
        }
        return Optional.ofNullable(order).map(OrderSpec::by);
    }

    String name() {
        return name;
    }

    void create(Sql sql) throws SQLException {
        sql.execute(create);
    }

    void drain(Sql sql) throws SQLException {
        sql.execute(drain);
    }
}
