package dev.millrace.database.postgres;

import static dev.millrace.database.DirectSink.row;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.database.DatabaseFixture;
import dev.millrace.database.DirectSink;
import dev.millrace.database.OutcomeCounts;
import dev.millrace.schemas.topic.Batch;
import java.math.BigDecimal;
import java.time.Instant;
import org.junit.jupiter.api.Test;

/** Values that a column changes or cannot take, and the types that only PostgreSQL has. */
class StoredValuesIT extends DatabaseFixture {

    StoredValuesIT() {
        super(PostgresServer.shared());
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
        assertThat(database.rows("select price, speed, at at time zone 'UTC', day, code from t offset 1"))
                .containsOnly("1.01|1.6777216e+07|1970-01-01 00:00:01|2024-06-10|ab");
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
    void serverCastsFromTextWhereThereIsNoBinaryEncoder() {
        database.execute("create table t (tags text[], sizes int[], place point, host inet, at timestamp, note text)");
        sink("tags: json, sizes: text, place: text, host: text, at: timestamp, note: text", "{table: t}")
                .write(
                        row(
                                "[\"a\\\"b\",null,\"c\\\\d\"]",
                                "{1,2}",
                                "(1,2)",
                                "10.0.0.1",
                                Instant.parse("2024-06-10T06:00:00Z"),
                                "\\N\t\n"),
                        row(null, null, null, "nonsense", null, null));
        assertThat(database.rows("select tags[1], tags[2], tags[3], sizes[2], place[1], host, at, note from t"))
                .containsExactly("a\"b|null|c\\d|2|2|10.0.0.1|2024-06-10 06:00:00|\\N\t\n");
        assertThat(database.value("select detail from millrace_rejects")).contains("column host", "inet");
    }

    @Test
    void keptNullGivesADomainsDefault() {
        database.execute("""
                create domain grade as text not null default 'new';
                create table latest (id bigint primary key, grade grade);
                create table log (id bigint, grade grade)""");
        DirectSink sink =
                sink("id: long, grade: text", "{table: latest, upsert: [id], nulls: keep}, {table: log, nulls: keep}");

        sink.write(row(1L, "good"), row(2L, null));
        sink.write(row(1L, null));

        assertThat(database.rows("select * from latest order by id")).containsExactly("1|good", "2|new");
        assertThat(database.rows("select * from log")).containsExactly("1|good", "2|new", "1|new");
    }
}
