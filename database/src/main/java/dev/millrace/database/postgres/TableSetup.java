package dev.millrace.database.postgres;

import static java.util.stream.Collectors.joining;

import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.pipeline.SinkSpec;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Creates a sink's table or adds to one that Millrace created, and checks that it fits. It never drops or retypes.
 *
 * @param changes is told of each thing that is created
 */
record TableSetup(
        SqlSession sql, SinkSpec.Table sink, List<Column> fields, Consumer<String> changes, Warnings warnings) {
    TableShape ensure() throws SQLException {
        if (TableShape.find(sql, sink).isEmpty()) {
            create();
        }
        TableShape table = TableShape.find(sql, sink).orElseThrow();
        if (table.has(TableShape.Trait.OURS)) {
            extend(table);
            table = TableShape.find(sql, sink).orElseThrow();
        }
        List<String> mismatches = mismatches(table);
        if (!mismatches.isEmpty()) {
            throw new MillraceException(sink.location() + ": the table " + sink + " does not fit the pipeline:\n  "
                    + String.join("\n  ", mismatches));
        }
        if (!sql.isTrue("select has_table_privilege(?::bigint::oid, 'insert')", table.oid())) {
            throw new SQLException("permission denied to insert", "42501");
        }
        warnOfLosses(table);
        return table;
    }

    private void warnOfLosses(TableShape table) {
        if (table.has(TableShape.Trait.UNLOGGED)) {
            warnings.once(
                    sink + " is unlogged: a crash of the database empties it, and its rows are not written again");
        }
        fields.stream()
                .filter(field -> !sink.upsert().isEmpty() && !sink.upsert().contains(field.name()))
                .flatMap(field -> table.attributeFor(field.name()).stream())
                .filter(TableShape.Attribute::alwaysIdentity)
                .forEach(column -> warnings.once(
                        "%s: the column %s is generated always, so it is written in a new row but never updated"
                                .formatted(sink, column.name())));
    }

    private void create() throws SQLException {
        String name = TableShape.quotedName(sink);
        String schema = sink.schema();
        if (schema != null && sql.isTrue("select to_regnamespace(?) is null", SqlSession.quote(schema))) {
            sql.execute("create schema " + SqlSession.quote(schema));
        }
        String key = sink.upsert().isEmpty() ? "" : ", primary key (" + SqlSession.quoteAll(sink.upsert()) + ")";
        sql.execute("create table %s (%s, _position bigint, _late boolean%s)"
                .formatted(name, fields.stream().map(TableSetup::definition).collect(joining(", ")), key));
        changes.accept("created the table " + sink);
        sql.execute("comment on table %s is '%s Created by Millrace, which adds a column for each new field.'"
                .formatted(name, TableShape.MARK));
    }

    private void extend(TableShape table) throws SQLException {
        for (Column field : fields) {
            if (table.attributeFor(field.name()).isEmpty()) {
                sql.execute("alter table " + table.name() + " add column " + definition(field));
                changes.accept("added the column " + field.name() + " to the table " + sink);
            }
        }
        if (!sink.upsert().isEmpty() && !hasUniqueIndex(table, sink.upsert())) {
            sql.execute("create unique index on " + table.name() + " (" + SqlSession.quoteAll(sink.upsert()) + ")");
        }
        // The index cannot be the identity, since its columns may hold nulls.
        if (!sink.upsert().isEmpty()
                && table.has(TableShape.Trait.NO_REPLICA_IDENTITY)
                && table.has(TableShape.Trait.OWNED)) {
            sql.execute("alter table " + table.name() + " replica identity full");
        }
    }

    private static String definition(Column field) {
        return SqlSession.quote(field.name()) + " " + PostgresTypes.nameOf(field.type());
    }

    private List<String> mismatches(TableShape table) throws SQLException {
        List<String> mismatches = new ArrayList<>();
        Set<TableShape.Attribute> filled = new HashSet<>();
        for (Column field :
                Stream.concat(fields.stream(), RowEncoder.EXTRAS.stream()).toList()) {
            TableShape.Attribute column = table.attributeFor(field.name()).orElse(null);
            if (column == null) {
                if (!RowEncoder.EXTRAS.contains(field)) {
                    mismatches.add(field.name()
                            + ": there is no such column; add it, or list the fields to write in \"columns\"");
                }
            } else if (!filled.add(column)) {
                mismatches.add(field.name() + ": another field goes to the column " + column.name());
            } else if (column.generated()) {
                mismatches.add(field.name() + ": the column is generated, and cannot be written");
            } else if (!ValueEncoders.fits(field.type(), column.base())) {
                mismatches.add("%s: the field is %s, and the column is %s"
                        .formatted(field.name(), field.type(), column.declared()));
            }
        }
        table.attributes().stream()
                .filter(column -> column.needsValue() && !filled.contains(column))
                .forEach(column -> mismatches.add(
                        column.name() + ": the column is NOT NULL with no default, and no field fills it"));
        List<String> keys = sink.upsert().stream()
                .flatMap(key -> table.attributeFor(key).stream())
                .map(TableShape.Attribute::name)
                .toList();
        if (!keys.isEmpty() && !hasUniqueIndex(table, keys)) {
            mismatches.add(
                    String.join(", ", keys) + ": upsert needs a primary key or a unique index on just these columns");
        }
        return mismatches;
    }

    private boolean hasUniqueIndex(TableShape table, List<String> columns) throws SQLException {
        return sql.isTrue("""
                select count(*) = cardinality(?::text[]) and bool_and(attname = any(?::text[]))
                from pg_index join pg_attribute on attrelid = indrelid and attnum = any((indkey::int2[])[0:indnkeyatts - 1])
                where indrelid = ?::bigint::oid and indisunique and indisvalid and indimmediate and indpred is null and indexprs is null
                group by indexrelid""", columns.toArray(String[]::new), columns.toArray(String[]::new), table.oid());
    }
}
