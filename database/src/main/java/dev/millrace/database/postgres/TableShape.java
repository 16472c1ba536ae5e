package dev.millrace.database.postgres;

import static java.util.stream.Collectors.toSet;

import dev.millrace.schemas.pipeline.SinkSpec;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table as the catalog describes it.
 *
 * @param name quoted, and with its schema where that is needed
 * @param signature changes with whatever decides how rows are written to it
 */
record TableShape(long oid, String name, Set<Trait> traits, List<Attribute> attributes, String signature) {
    /** The start of the comment on a table that Millrace created. */
    static final String MARK = "millrace:1";

    enum Trait {
        /** Millrace created it. */
        OURS,
        /** This role may alter it. */
        OWNED,
        /** COPY does not work with that. */
        ROW_SECURITY,
        TRIGGERS,
        INSERT_RULE,
        UNLOGGED,
        /** A publication could not say which row an update is of. */
        NO_REPLICA_IDENTITY
    }

    /**
     * A column.
     *
     * @param declared its type as SQL spells it
     * @param underlying the same for the type under any domains
     * @param base that type's built-in name, such as {@code int4}; or else {@code enum}, {@code array} or {@code other}
     * @param fallback the expression that fills it in a row that leaves it out
     */
    record Attribute(
            String name,
            String declared,
            String underlying,
            String base,
            boolean notNull,
            @Nullable String fallback,
            boolean generated,
            boolean alwaysIdentity) {
        static Attribute plain(String name, String type) {
            return new Attribute(name, type, type, type, false, null, false, false);
        }

        String quoted() {
            return SqlSession.quote(name);
        }

        /** Whether it is NOT NULL and the server has nothing to fill it with. */
        boolean needsValue() {
            return notNull && fallback == null;
        }
    }

    private static final String TABLE = """
            select oid::bigint, oid::regclass::text, relkind, concat_ws(' ',
                case when starts_with(obj_description(oid, 'pg_class'), ?) then 'OURS' end,
                case when pg_has_role(relowner, 'usage') then 'OWNED' end,
                case when row_security_active(oid) then 'ROW_SECURITY' end,
                case when relhastriggers then 'TRIGGERS' end,
                case when exists (select from pg_rewrite where ev_class = c.oid and ev_type = '3') then 'INSERT_RULE' end,
                case when relpersistence = 'u' then 'UNLOGGED' end,
                case when relreplident = 'd' and not exists (select from pg_index where indrelid = c.oid and indisprimary)
                    then 'NO_REPLICA_IDENTITY' end)
            from pg_class c where oid = coalesce(to_regclass(?), to_regclass(lower(?)))""";

    private static final String ATTRIBUTES = """
            with recursive typed as (
                select attnum, atttypid as type, atttypmod as modifier, false as required, null::text collate "C" as fallback
                from pg_attribute where attrelid = ?::bigint::oid and attnum > 0 and not attisdropped
                union all
                select attnum, typbasetype, typtypmod, required or typnotnull, coalesce(fallback, pg_get_expr(typdefaultbin, 0) collate "C")
                from typed join pg_type on oid = type where typtype = 'd')
            select attname, format_type(atttypid, atttypmod), format_type(type, modifier),
                case when typtype = 'e' then 'enum' when typcategory = 'A' then 'array'
                    when typnamespace = 'pg_catalog'::regnamespace then typname::text else 'other' end,
                attnotnull or required,
                case when attidentity = '' then coalesce(pg_get_expr(adbin, adrelid) collate "C", fallback)
                    else format('nextval(%L)', pg_get_serial_sequence(attrelid::regclass::text, attname)) collate "C" end,
                attgenerated <> '', attidentity = 'a'
            from typed join pg_type t on t.oid = type and typtype <> 'd'
                join pg_attribute a on attrelid = ?::bigint::oid and a.attnum = typed.attnum
                left join pg_attrdef on adrelid = attrelid and adnum = a.attnum
            order by a.attnum""";

    private static final String SIGNATURE = """
            select concat_ws(' ', attname, atttypid, atttypmod, attnotnull, attidentity, d.oid, relhastriggers, relhasrules, relrowsecurity)
            from pg_class c join pg_attribute on attrelid = c.oid left join pg_attrdef d on adrelid = attrelid and adnum = attnum
            where c.oid = to_regclass(?) and c.oid = ?::bigint::oid and attnum > 0 and not attisdropped order by attnum""";

    static String quotedName(SinkSpec.Table table) {
        return (table.schema() == null ? "" : SqlSession.quote(table.schema()) + ".") + SqlSession.quote(table.name());
    }

    /** Finds a table by its exact name, or else by the lower-case name that SQL gives one created without quotes. */
    static Optional<TableShape> find(SqlSession sql, SinkSpec.Table table) throws SQLException {
        List<TableShape> found = sql.query(
                TABLE,
                row -> {
                    if (!Set.of("r", "p").contains(row.getString(3))) {
                        throw table.location().error(table + " is not a table, but a view or another kind of relation");
                    }
                    // Read before the columns, so that a change between the two makes the shape stale and not wrong.
                    String signature = signature(sql, row.getString(2), row.getLong(1));
                    return new TableShape(
                            row.getLong(1),
                            row.getString(2),
                            Stream.of(row.getString(4).split(" ", -1))
                                    .filter(trait -> !trait.isEmpty())
                                    .map(Trait::valueOf)
                                    .collect(toSet()),
                            attributesOf(sql, row.getLong(1)),
                            signature);
                },
                MARK,
                quotedName(table),
                quotedName(table));
        return found.stream().findFirst();
    }

    private static List<Attribute> attributesOf(SqlSession sql, long oid) throws SQLException {
        return sql.query(
                ATTRIBUTES,
                row -> new Attribute(
                        row.getString(1),
                        row.getString(2),
                        row.getString(3),
                        row.getString(4),
                        row.getBoolean(5),
                        row.getString(6),
                        row.getBoolean(7),
                        row.getBoolean(8)),
                oid,
                oid);
    }

    private static String signature(SqlSession sql, String name, long oid) throws SQLException {
        return String.join("\n", sql.query(SIGNATURE, row -> row.getString(1), name, oid));
    }

    boolean has(Trait trait) {
        return traits.contains(trait);
    }

    /** The column for a field: the one of that name, or else, in a user's table, the only one that differs just in case. */
    Optional<Attribute> attributeFor(String field) {
        List<Attribute> alike = attributes.stream()
                .filter(attribute -> attribute.name().equalsIgnoreCase(field))
                .toList();
        return alike.size() == 1 && !has(Trait.OURS)
                ? Optional.of(alike.get(0))
                : alike.stream()
                        .filter(attribute -> attribute.name().equals(field))
                        .findFirst();
    }

    /** Whether the name still means this table, with these columns. Binary COPY would not notice a retyped column. */
    boolean isCurrent(SqlSession sql) throws SQLException {
        return signature.equals(signature(sql, name, oid));
    }
}
