package dev.millrace.database;

import static dev.millrace.database.DirectSink.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.runtime.Outage;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.pipeline.Pipeline;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Tables that Millrace creates, tables that users own, and pipelines that change. */
abstract class TableContract extends DatabaseFixture {
    private static final List<Column> EARLIER_FIELDS = List.of(new Column("id", FieldType.LONG));

    TableContract(DatabaseServer server) {
        super(server);
    }

    @Test
    void newFieldAddsAColumnAndNoneIsDropped() {
        List<Column> earlier =
                pipeline(yaml("a: long, gone: text", "{table: t}")).columns();
        sink("a: long, gone: text", "{table: t}").write(row(1L, "x"));

        DirectSink sink = sink("b: text, a: long", "{table: t}");
        sink.write(earlier, row(2L, "y"));
        sink.write(row("z", 3L));

        assertThat(database.rows("select a, gone, b from t order by a"))
                .containsExactly("1|x|null", "2|y|null", "3|null|z");
    }

    @Test
    void usersTableIsNotAlteredAndEachMismatchIsNamed() {
        database.execute("create table t (a int, c varchar(9) not null, e int)");

        assertThatThrownBy(() -> sink("a: timestamp, b: text, e: long", "{table: t, upsert: [e]}"))
                .isExactlyInstanceOf(MillraceException.class)
                .hasMessageContainingAll(
                        "a: the field is timestamp, and the column is int",
                        "b: there is no such column",
                        "c: the column is NOT NULL",
                        "e: upsert needs a primary key");

        closeSinks();
        database.execute("insert into t values (1, 'c', 2)");
        assertThat(database.rows("select * from t")).containsExactly("1|c|2");
    }

    @Test
    void awkwardNamesAreKeptAsTheyAre() throws SQLException {
        DirectSink sink = sink(
                "order: long, Speed: long, größe: text, select: text",
                "{table: Group}, {table: table, upsert: [order, select]}");

        sink.write(row(1L, 2L, "groß", "'); drop table t; --"));
        sink.write(row(1L, 3L, "klein", "'); drop table t; --"));

        String select = "select %s, %s, %s from "
                .formatted(database.quote("order"), database.quote("Speed"), database.quote("größe"));
        assertThat(database.tables()).contains("Group", "table");
        assertThat(database.rows(select + database.quote("Group"))).containsExactlyInAnyOrder("1|2|groß", "1|3|klein");
        assertThat(database.rows(select + database.quote("table"))).containsExactly("1|3|klein");
    }

    @Test
    void tableThatIsGoneIsWaitedForAndCreatedAgainOnlyWhenAsked() throws SQLException {
        Pipeline pipeline = pipeline(yaml("id: long", "{table: t}"));
        DirectSink sink = sink(pipeline);
        sink.write(row(1L));
        DatabaseWriter.Load load = sink.encode(sink.message(0, 1, batch -> batch.add(row(2L))));
        database.execute("drop table t");

        assertThat(load.write()).isEmpty();
        sink.writer.prepare();

        String statement = "delete from millrace_tables where pipeline = '" + PIPELINE + "' and name = 't'";
        assertThatThrownBy(sink.writer::requireTables)
                .isInstanceOf(Outage.class)
                .hasMessageEndingWith(statement);
        assertThatThrownBy(() -> dryRun(pipeline)).hasMessageEndingWith(statement);
        assertThat(database.tables()).doesNotContain("t");
        assertThat(sink.position(0).offset()).isEqualTo(1);

        database.execute(statement);
        sink(pipeline).write(row(2L));
        assertThat(database.rows("select id from t")).containsExactly("2");
    }

    @Test
    void ownTablesOfALaterReleaseAreRefused() {
        sink("id: long", "{table: t}");
        database.execute("update millrace_meta set version = 99");

        assertThatThrownBy(() -> sink("id: long", "{table: t}"))
                .hasMessageContaining("millrace_meta has format version 99");
        closeSinks();
        assertThatThrownBy(this::ledger).hasMessageContaining("millrace_meta has format version 99");
    }

    @Test
    void earlierRowsThatLackANewTablesUpsertKeyGoToTheOtherTables() {
        DirectSink sink = sink("id: long, region: text", "{table: t}, {table: regions, upsert: [region]}");

        assertThat(sink.write(EARLIER_FIELDS, row(1L), row(2L))).isEqualTo(new OutcomeCounts(2, 0, 0, 0));
        sink.write(row(3L, "north"));

        assertThat(database.rows("select id from t order by id")).containsExactly("1", "2", "3");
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
