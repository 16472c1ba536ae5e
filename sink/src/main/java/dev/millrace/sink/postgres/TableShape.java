package dev.millrace.sink.postgres;

import dev.millrace.schemas.pipeline.SinkSpec;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * A table as the catalog describes it.
 *
 * @param name quoted, and with its schema where that is needed
 * @param ours whether Millrace created it
 * @param guarded whether it has row-level security, which COPY does not work with
 */
record TableShape(long oid, String name, boolean ours, boolean guarded, List<Attribute> attributes) {
    /** The start of the comment on a table that Millrace created. */
    static final String MARK = "millrace:1";

    /**
     * A column.
     *
     * @param declared its type as SQL spells it
     * @param base the built-in type under any domains, such as {@code int4}; or else {@code enum}, {@code array} or {@code other}
     * @param needsValue whether it is NOT NULL and the server has nothing to fill it with
     */
    record Attribute(String name, String declared, String base, boolean needsValue, boolean generated) {}

    private static final String ATTRIBUTES = """
            with recursive typed as (
                select attnum, atttypid as type, false as required, false as defaulted
                from pg_attribute where attrelid = ?::bigint::oid and attnum > 0 and not attisdropped
                union all
                select attnum, typbasetype, required or typnotnull, defaulted or typdefault is not null
                from typed join pg_type on oid = type where typtype = 'd')
            select attname, format_type(atttypid, atttypmod),
                case when typtype = 'e' then 'enum' when typcategory = 'A' then 'array'
                    when typnamespace = 'pg_catalog'::regnamespace then typname::text else 'other' end,
                (attnotnull or required) and not (atthasdef or defaulted) and attidentity = '',
                attgenerated <> ''
            from typed join pg_type t on t.oid = type and typtype <> 'd'
                join pg_attribute a on attrelid = ?::bigint::oid and a.attnum = typed.attnum
            order by a.attnum""";

    static String quotedName(SinkSpec.Table table) {
        return (table.schema() == null ? "" : Sql.quote(table.schema()) + ".") + Sql.quote(table.name());
    }

    /** Finds a table by its exact name, or else by the lower-case name that SQL gives one created without quotes. */
    static Optional<TableShape> find(Sql sql, SinkSpec.Table table) throws SQLException {
        List<TableShape> found = sql.query(
                """
                select oid::bigint, oid::regclass::text, starts_with(obj_description(oid, 'pg_class'), ?), row_security_active(oid), relkind
                from pg_class where oid = coalesce(to_regclass(?), to_regclass(lower(?)))""",
                row -> {
                    if (!Set.of("r", "p").contains(row.getString(5))) {
                        throw table.place().error(table + " is not a table, but a view or another kind of relation");
                    }
                    return new TableShape(
                            row.getLong(1),
                            row.getString(2),
                            row.getBoolean(3),
                            row.getBoolean(4),
                            attributesOf(sql, row.getLong(1)));
                },
                MARK,
                quotedName(table),
                quotedName(table));
        return found.stream().findFirst();
    }

    private static List<Attribute> attributesOf(Sql sql, long oid) throws SQLException {
        return sql.query(
                ATTRIBUTES,
                row -> new Attribute(
                        row.getString(1), row.getString(2), row.getString(3), row.getBoolean(4), row.getBoolean(5)),
                oid,
                oid);
    }

    /** The column for a field: the one of that name, or else, in a user's table, the only one that differs just in case. */
    Optional<Attribute> attributeFor(String field) {
        List<Attribute> alike = attributes.stream()
                .filter(attribute -> attribute.name().equalsIgnoreCase(field))
                .toList();
        return alike.size() == 1 && !ours
                ? Optional.of(alike.get(0))
                : alike.stream()
                        .filter(attribute -> attribute.name().equals(field))
                        .findFirst();
    }

    /** Whether the name still means this table, with these columns. Binary COPY would not notice a retyped column. */
    boolean isCurrent(Sql sql) throws SQLException {
        List<String> now = sql.query(
                "select attname || ' ' || format_type(atttypid, atttypmod) from pg_attribute "
                        + "where attrelid = to_regclass(?) and attrelid = ?::bigint::oid and attnum > 0 and not attisdropped order by attnum",
                row -> row.getString(1),
                name,
                oid);
        return now.equals(attributes.stream()
                .map(attribute -> attribute.name() + " " + attribute.declared())
                .toList());
    }
}
