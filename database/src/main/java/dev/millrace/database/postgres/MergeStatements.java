package dev.millrace.database.postgres;

import static dev.millrace.database.postgres.StagingTable.LATE;
import static dev.millrace.database.postgres.StagingTable.ROW;
import static java.util.stream.Collectors.joining;

import dev.millrace.database.postgres.TableShape.Attribute;
import dev.millrace.schemas.pipeline.OrderSpec;
import dev.millrace.schemas.pipeline.SinkSpec;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The statements that move staged rows into their table.
 *
 * <p>In an upsert the newest in sequence wins. Rows come in sequence, so that is the last one, unless it is late. A
 * late row wins only over one that its order field shows to be older.
 */
final class MergeStatements {
    private final SinkSpec.Table sink;
    private final TableShape table;
    private final String staged;
    private final List<Attribute> columns;
    private final List<Attribute> keys;

    /** What an update sets. The server lets no update set a column that is "generated always as identity". */
    private final List<Attribute> changes;

    private final Optional<String> age;

    MergeStatements(
            SinkSpec.Table sink,
            TableShape table,
            String staged,
            List<RowEncoder.Cell> cells,
            @Nullable OrderSpec order) {
        this.sink = sink;
        this.table = table;
        this.staged = staged;
        this.columns = cells.stream().map(RowEncoder.Cell::column).toList();
        this.keys = sink.upsert().stream()
                .map(key -> table.attributeFor(key).orElseThrow())
                .toList();
        this.changes = columns.stream()
                .filter(column -> !keys.contains(column) && !column.alwaysIdentity())
                .toList();
        this.age = ageField(order)
                .flatMap(table::attributeFor)
                .filter(column -> columns.contains(column)
                        && !changes.isEmpty()
                        && column.base().matches("int.|numeric|timestamp.*"))
                .map(Attribute::quoted);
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

    List<String> all() {
        if (keys.isEmpty()) {
            return List.of(insertFrom(staged + " order by " + ROW));
        }
        return sink.keepsNulls() ? List.of(upsertKeepingValues()) : List.of(upsertInSequence(), upsertLate());
    }

    /** Judges the first statement's result: an insert's count of rows, or an upsert's count of keys that it missed. */
    boolean tookAll(long result, int rows) {
        return keys.isEmpty() ? result >= rows : !countsMisses() || result == 0;
    }

    /** Counting takes time, and only a trigger can make an upsert miss. */
    private boolean countsMisses() {
        return sink.keepsNulls() || (table.has(TableShape.Trait.TRIGGERS) && !changes.isEmpty());
    }

    private String insertInto() {
        return "insert into %s as t (%s) overriding system value ".formatted(table.name(), names(columns));
    }

    private String insertFrom(String source) {
        return insertInto() + "select " + list(columns, this::valueInNewRow) + " from " + source;
    }

    private String valueInNewRow(Attribute column) {
        return sink.keepsNulls() && column.fallback() != null
                ? "coalesce(%s, (%s)::%s)".formatted(column.quoted(), column.fallback(), column.underlying())
                : column.quoted();
    }

    private String upsertInSequence() {
        String newest = firstOfEachKey("not " + LATE, ROW + " desc");
        return countsMisses()
                ? """
                with "millrace newest" as (%s), "millrace done" as (%s %s returning 1)
                select (select count(*) from "millrace newest") - (select count(*) from "millrace done")""".formatted(newest, insertFrom("\"millrace newest\""), onConflict(update()))
                : insertInto() + newest + " " + onConflict(update());
    }

    private String upsertLate() {
        return insertInto()
                + firstOfEachKey(LATE, age.map(column -> column + " desc, ").orElse("") + ROW) + " "
                + onConflict(age.map(column -> update() + " where excluded." + column + " > t." + column)
                        .orElse("nothing"));
    }

    private String firstOfEachKey(String condition, String order) {
        return "select distinct on (%s) %s from %s where %s order by %1$s, %s"
                .formatted(names(keys), names(columns), staged, condition, order);
    }

    private String onConflict(String action) {
        return "on conflict (" + names(keys) + ") do " + action;
    }

    private String update() {
        return changes.isEmpty()
                ? "nothing"
                : "update set " + list(changes, column -> column.quoted() + " = excluded." + column.quoted());
    }

    /**
     * Has the same result as applying the rows one by one. It cannot use ON CONFLICT, which checks NOT NULL before it
     * looks for the stored row, and cannot tell a default from a value.
     */
    private String upsertKeepingValues() {
        String merged = "select distinct on (%s) %s from (%s) a order by %1$s"
                .formatted(names(keys), list(columns, this::lastValue), applicableRows());
        String from = "\"millrace merged\" s";
        String updated = changes.isEmpty()
                ? "select from %s join %s t on %s".formatted(from, table.name(), sameKey())
                : "update %s t set %s from %s where %s returning 1"
                        .formatted(
                                table.name(),
                                list(changes, column -> "%s = coalesce(s.%1$s, t.%1$s)".formatted(column.quoted())),
                                from,
                                sameKey());
        String inserted = insertFrom(
                "%s where not exists (select from %s t where %s) returning 1".formatted(from, table.name(), sameKey()));
        return """
                with "millrace merged" as (%s), "millrace updated" as (%s), "millrace inserted" as (%s)
                select (select count(*) from "millrace merged") - (select count(*) from "millrace updated") - (select count(*) from "millrace inserted")""".formatted(merged, updated, inserted);
    }

    /** The last of a key's values that is not null. A column that no update can set keeps the first. */
    private String lastValue(Attribute column) {
        return keys.contains(column)
                ? column.quoted()
                : "first_value(%s) over (partition by %s order by num_nulls(%1$s), %s %s) as %1$s"
                        .formatted(column.quoted(), names(keys), ROW, column.alwaysIdentity() ? "asc" : "desc");
    }

    /** All staged rows but the late ones that lose to the stored row, or to a row before them. */
    private String applicableRows() {
        String earlier = "over (partition by %s order by %s rows between unbounded preceding and 1 preceding)"
                .formatted(names(keys), ROW);
        return """
                select s.* from (select *, count(*) %s as "millrace earlier"%s from %s) s
                where not %s or ("millrace earlier" = 0 and not exists (select from %s t where %s))%s""".formatted(
                        earlier,
                        age.map(column -> ", max(%s) %s as \"millrace age\"".formatted(column, earlier))
                                .orElse(""),
                        staged,
                        LATE,
                        table.name(),
                        sameKey(),
                        age.map(column -> " or s.%s > greatest(\"millrace age\", (select t.%1$s from %s t where %s))"
                                        .formatted(column, table.name(), sameKey()))
                                .orElse(""));
    }

    private String sameKey() {
        return keys.stream().map(key -> "t.%s = s.%1$s".formatted(key.quoted())).collect(joining(" and "));
    }

    private static String names(List<Attribute> columns) {
        return list(columns, Attribute::quoted);
    }

    private static String list(List<Attribute> columns, Function<Attribute, String> text) {
        return columns.stream().map(text).collect(joining(", "));
    }
}
