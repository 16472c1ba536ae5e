package dev.millrace.database;

import static dev.millrace.database.DirectSink.late;
import static dev.millrace.database.DirectSink.row;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.schemas.topic.Batch;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Which row and which values an upsert keeps. */
abstract class UpsertContract extends DatabaseFixture {

    UpsertContract(DatabaseServer server) {
        super(server);
    }

    private DirectSink orderedSink(String order, String tables) {
        return sink(pipeline("record: {key: id, fields: {id: text, seq: long, trip: text}}\norder: {%s}\nsinks: [%s]"
                .formatted(order, tables)));
    }

    @Test
    void lastRowInSequenceWinsWithinALoadAndAcrossLoads() {
        DirectSink sink = sink("id: long, n: long", "{table: t, upsert: [id]}");

        assertThat(sink.write(row(1L, 9L), row(2L, 1L), row(1L, 3L), row(3L, 1L)))
                .isEqualTo(new OutcomeCounts(4, 0, 0, 0));
        sink.write(row(2L, 7L), row(3L, null));

        assertThat(database.rows("select id, n from t order by id")).containsExactly("1|3", "2|7", "3|null");
    }

    @Test
    void lateRowWinsOnlyOverAnOlderOne() {
        DirectSink sink = orderedSink(
                "by: seq", "{table: latest, upsert: [id], columns: [id, seq]}, {table: trips, upsert: [id, trip]}");
        sink.write(row("a", 2L, "y"), row("a", 5L, "z"), row("a", 6L, "z"));

        assertThat(sink.write(late("a", 4L, "z"), late("a", 3L, "y"), late("a", 1L, "x")))
                .isEqualTo(new OutcomeCounts(3, 0, 0, 3));

        assertThat(database.values("select id, seq, _late from latest")).hasToString("[[a, 6, false]]");
        assertThat(database.rows("select trip, seq from trips order by seq")).containsExactly("x|1", "y|3", "z|6");
    }

    @Test
    void lateRowOfACounterThatWrapsNeverReplacesAnother() {
        DirectSink sink = orderedSink("by: seq, wrap: 256", "{table: t, upsert: [id]}");

        sink.write(row("a", 1L, "new"), late("a", 254L, "old"));
        sink.write(late("a", 255L, "old"), late("b", 255L, "only"));

        assertThat(database.rows("select trip from t order by seq")).containsExactly("new", "only");
    }

    @Test
    void keysThatDifferOnlyInCaseAccentOrATrailingSpaceStayApart() {
        DirectSink sink = sink("id: text, n: long", "{table: t, upsert: [id]}");

        sink.write(row("e", 1L), row("E", 2L));
        sink.write(row("é", 3L), row("e ", 4L));

        assertThat(database.rows("select id from t order by n")).containsExactly("e", "E", "é", "e ");
    }

    @Test
    void refusedUpdateLeavesTheStoredRow() {
        database.execute("create table t (id bigint primary key, n bigint check (n < 100))");
        DirectSink sink = sink("id: long, n: long", "{table: t, upsert: [id]}");
        sink.write(row(1L, 1L));

        assertThat(sink.write(row(1L, 100L), row(2L, 2L), row(2L, 100L))).isEqualTo(new OutcomeCounts(1, 2, 0, 0));

        assertThat(database.rows("select id, n from t order by id")).containsExactly("1|1", "2|2");
    }

    @Test
    void keptNullLeavesTheStoredValueOrTheDefault() {
        String grade = "grade varchar(9) default 'new' not null";
        String colour = "colour varchar(9) default 'grey'";
        database.execute("create table latest (id bigint primary key, name varchar(9) not null, %s, %s)"
                .formatted(colour, grade));
        database.execute("create table log (id bigint, name varchar(9), %s, %s)".formatted(colour, grade));
        database.execute("create table plain (id bigint primary key, %s)".formatted(colour));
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
        assertThat(database.rows("select colour, grade from log where id = 3 order by colour"))
                .containsExactly("blue|new", "grey|poor");
        assertThat(database.rows("select colour from plain")).containsOnly("null");
        assertThat(database.value("select detail from millrace_rejects")).contains("name");
        assertThat(sink.warnings).isEmpty();
    }

    @Test
    void keptNullsGiveTheSameRowsHoweverTheyAreBatched() {
        DirectSink sink = sink(pipeline("""
                record: {key: id, fields: {id: long, seq: long, a: long, b: long}}
                order: {by: seq}
                sinks: [{table: t, upsert: [id], nulls: keep}]"""));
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
        database.execute("delete from t");
        sink.write(rows);

        assertThat(database.rows("select * from t order by id")).hasSize(12).isEqualTo(oneByOne);
    }
}
