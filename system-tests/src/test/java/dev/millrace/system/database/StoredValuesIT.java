package dev.millrace.system.database;

import static dev.millrace.system.database.DirectSink.late;
import static dev.millrace.system.database.DirectSink.row;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.database.OutcomeCounts;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.topic.Batch;
import dev.millrace.system.harness.ProjectFixture;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Nulls, values that a column changes or cannot take, and rows of an earlier pipeline file. */
class StoredValuesIT extends ProjectFixture {
    private static final List<Column> EARLIER_FIELDS = List.of(new Column("id", FieldType.LONG));

    private DirectSink sink(String fields, String sinks) {
        project.define("record: {fields: {" + fields + "}}\nsinks: [" + sinks + "]");
        return new DirectSink(project);
    }

    @Test
    void keptNullLeavesTheStoredValueOrTheDefault() {
        database.execute("""
                create domain grade as text not null default 'new';
                create table latest (id bigint primary key, name text not null, colour text default 'grey', grade grade);
                create table log (id bigint, name text, colour text default 'grey', grade grade);
                create table plain (id bigint primary key, colour text default 'grey')""");
        DirectSink sink = sink(
                "id: long, name: text, colour: text, grade: text",
                "{table: latest, upsert: [id], nulls: keep}, {table: log, nulls: keep}, {table: plain, upsert: [id], columns: [id, colour]}");

        sink.write(row(1L, "one", "red", "good"), row(2L, "two", null, null));
        OutcomeCounts second = sink.write(
                row(1L, null, null, "fair"),
                row(3L, "three", "blue", null),
                row(3L, null, null, "poor"),
                row(4L, null, "pink", null));

        assertThat(second).isEqualTo(new OutcomeCounts(3, 1, 0, 0));
        assertThat(database.rows("select * from latest order by id"))
                .containsExactly("1|one|red|fair", "2|two|grey|new", "3|three|blue|poor");
        assertThat(database.rows("select colour, grade from log where id = 3"))
                .containsExactly("blue|new", "grey|poor");
        assertThat(database.rows("select colour from plain")).containsOnly("null");
        assertThat(database.value("select detail from millrace_rejects")).contains("\"name\"", "not-null");
        assertThat(sink.warnings).isEmpty();
    }

    @Test
    void keptNullsGiveTheSameRowsHoweverTheyAreBatched() {
        project.define("""
                record: {key: id, fields: {id: long, seq: long, a: long, b: long}}
                order: {by: seq}
                sinks: [{table: t, upsert: [id], nulls: keep}]""");
        DirectSink sink = new DirectSink(project);
        Random random = new Random(1);
        Batch.Row[] rows = Stream.generate(() -> new Object[] {
                    random.nextLong(12),
                    random.nextLong(1000),
                    random.nextInt(3) == 0 ? random.nextLong() : null,
                    random.nextInt(3) == 0 ? random.nextLong() : null
                })
                .limit(80)
                .map(values -> random.nextBoolean() ? late(values) : row(values))
                .toArray(Batch.Row[]::new);
        // Rows that are not late come in sequence.
        for (int i = 0; i < rows.length; i++) {
            if (!rows[i].late()) {
                rows[i].values()[1] = 1000L + i;
            }
        }

        Stream.of(rows).forEach(sink::write);
        List<String> oneByOne = database.rows("select * from t order by id");
        database.execute("truncate t");
        sink.write(rows);

        assertThat(database.rows("select * from t order by id")).hasSize(12).isEqualTo(oneByOne);
    }

    @Test
    void columnThatRoundsOrCutsWarnsOnceAndOnlyWhenItDoes() {
        database.execute(
                "create table t (price numeric(6, 2), speed real, at timestamptz(0), day date, code varchar(2))");
        DirectSink sink = sink("price: decimal, speed: double, at: timestamp, day: text, code: text", "{table: t}");

        sink.write(row(new BigDecimal("1.500"), 0.1, Instant.EPOCH, "2024-06-10", "ab"));
        assertThat(sink.warnings).isEmpty();

        Batch.Row changed =
                row(new BigDecimal("1.005"), 16_777_217.0, Instant.ofEpochMilli(700), "2024-06-10 08:00", "ab ");
        sink.write(changed, changed);
        assertThat(database.rows("select * from t offset 1"))
                .containsOnly("1.01|1.6777216e+07|1970-01-01 00:00:01+00|2024-06-10|ab");
        assertThat(sink.warnings)
                .map(warning -> warning.replace(", which rounds or cuts some of the values that it is given", ""))
                .containsExactly(
                        "t: the column price is numeric(6,2)",
                        "t: the column speed is real",
                        "t: the column at is timestamp(0) with time zone",
                        "t: the column day is date",
                        "t: the column code is character varying(2)");
    }

    @Test
    void whateverAnEncoderThrowsRejectsOnlyThatRow() {
        database.execute("create table binary_copy (d numeric, x numeric); create table text_copy (tags text[])");
        DirectSink sink = sink(
                "d: decimal, x: double, tags: json",
                "{table: binary_copy, columns: [d, x]}, {table: text_copy, columns: [tags]}");

        OutcomeCounts counts = sink.write(
                row(BigDecimal.ONE, 1.0, "[\"a\"]"),
                row(BigDecimal.ONE, Double.NaN, "[]"),
                row(BigDecimal.ONE, 1.0, "[".repeat(100_000)),
                row(new BigDecimal("1e262144"), 1.0, "[]"),
                row(BigDecimal.TEN, 2.0, "[\"b\"]"));

        assertThat(counts).isEqualTo(new OutcomeCounts(2, 3, 0, 0));
        assertThat(database.rows("select d from binary_copy")).containsExactly("1", "10");
        assertThat(database.rows("select tags from text_copy")).containsExactly("{a}", "{b}");
        assertThat(database.rows("select detail from millrace_rejects order by id"))
                .satisfiesExactly(
                        detail -> assertThat(detail).startsWith("binary_copy: column x: the value cannot be encoded"),
                        detail -> assertThat(detail).startsWith("text_copy: column tags: the value cannot be encoded"),
                        detail -> assertThat(detail).contains("column d", "out of range"));
    }

    @Test
    void earlierRowsThatLackANewTablesUpsertKeyGoToTheOtherTables() {
        DirectSink sink = sink("id: long, region: text", "{table: t}, {table: regions, upsert: [region]}");

        assertThat(sink.write(EARLIER_FIELDS, row(1L), row(2L))).isEqualTo(new OutcomeCounts(2, 0, 0, 0));
        sink.write(row(3L, "north"));

        assertThat(database.rows("select id from t")).containsExactly("1", "2", "3");
        assertThat(database.rows("select id from regions")).containsExactly("3");
        assertThat(sink.warnings).singleElement().asString().contains("regions", "upsert key region", "left out");
    }

    @Test
    void earlierRowsThatNoTableCanTakeAreRejected() {
        DirectSink sink = sink("id: long, region: text", "{table: regions, upsert: [region]}");

        assertThat(sink.write(EARLIER_FIELDS, row(1L), row(2L))).isEqualTo(new OutcomeCounts(0, 2, 0, 0));

        assertThat(database.rows("select detail from millrace_rejects"))
                .allMatch(detail -> detail.endsWith("its upsert key region"));
        assertThat(sink.warnings).singleElement().asString().contains("upsert key region");
    }
}
