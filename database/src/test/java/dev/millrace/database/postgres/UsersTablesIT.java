package dev.millrace.database.postgres;

import static dev.millrace.database.DirectSink.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.database.DatabaseFixture;
import dev.millrace.database.DirectSink;
import dev.millrace.database.OutcomeCounts;
import dev.millrace.database.ScratchDatabase;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.topic.Batch;
import java.math.BigDecimal;
import java.sql.SQLException;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables in a database that someone else runs, with their publications, triggers, rules and roles. */
class UsersTablesIT extends DatabaseFixture {
    private static final String FIELDS = "id: long, n: long";

    UsersTablesIT() {
        super(PostgresServer.shared());
    }

    private DirectSink sink(String tables) {
        return sink(FIELDS, tables);
    }

    @Test
    void otherSchemasPartitionsEnumsDomainsAndGeneratedColumnsWork() {
        database.execute("""
                create schema "Fleet";
                create type mood as enum ('calm', 'cross');
                create domain percent as smallint check (value between 0 and 100);
                create table "Fleet".t (
                    id bigint generated always as identity, "order" int, "Speed" real, "größe" numeric(5, 2), mood mood, charge percent,
                    code varchar(3), twice int generated always as ("order" * 2) stored, origin text not null default 'here', _late boolean
                ) partition by range ("order");
                create table low partition of "Fleet".t for values from (0) to (10)""");
        sink(
                        "order: long, Speed: double, größe: decimal, mood: text, charge: long, CODE: text",
                        "{table: Fleet.t}, {table: made.Ours}")
                .write(
                        row(1L, 1.5, new BigDecimal("1.005"), "calm", 80L, "abc"),
                        row(10L, null, null, null, null, null),
                        row(2L, null, null, null, 101L, null));
        assertThat(database.rows("select * from \"Fleet\".t"))
                .singleElement()
                .asString()
                .endsWith("|1|1.5|1.01|calm|80|abc|2|here|f");
        assertThat(database.rows("select \"order\", \"Speed\", \"größe\" from made.\"Ours\""))
                .containsExactly("1|1.5|1.005");
        assertThat(database.rows("select detail from millrace_rejects order by id"))
                .satisfiesExactly(
                        detail -> assertThat(detail).contains("no partition"),
                        detail -> assertThat(detail).contains("column charge", "percent_check"));
    }

    @Test
    void generatedColumnCannotTakeAField() {
        database.execute("create table t (id bigint, n int generated always as (1) stored)");

        assertThatThrownBy(() -> sink("{table: t}")).hasMessageContaining("n: the column is generated");
    }

    @Test
    void publicationOfAllTablesStopsNoUpdate() {
        database.execute("create publication everything for all tables");
        sink("{table: t}, {table: latest, upsert: [id]}").write(row(1L, 1L));

        // The table was made with no key, and gets only an index.
        assertThat(sink("{table: t, upsert: [id]}, {table: latest, upsert: [id]}")
                        .write(row(1L, 2L)))
                .isEqualTo(new OutcomeCounts(1, 0, 0, 0));

        assertThat(database.rows("select n from t union all select n from latest"))
                .containsExactly("2", "2");
        assertThat(database.rows("""
                select relname from pg_class where relnamespace = 'public'::regnamespace and relkind = 'r'
                    and relreplident = 'd' and not exists (select from pg_index where indrelid = oid and indisprimary)""")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"U0001", "45000", "0A000", "42601", "55000"})
    void triggerThatRaisesItsOwnStateRejectsThatRow(String state) {
        database.execute("""
                create table t (id bigint, n bigint);
                create function judge() returns trigger language plpgsql as $$ begin
                    if new.n < 0 then raise 'no debts' using errcode = '%s'; end if;
                    return new;
                end $$;
                create trigger judge after insert on t for each row execute function judge()""".formatted(state));

        assertThat(sink("{table: t}").write(row(1L, 1L), row(2L, -1L), row(3L, 1L)))
                .isEqualTo(new OutcomeCounts(2, 1, 0, 0));
        assertThat(database.rows("select id from t order by id")).containsExactly("1", "3");
        assertThat(database.value("select reason, detail from millrace_rejects"))
                .isEqualTo("refused_by_database|t: no debts");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", ", upsert: [id]"})
    void triggerThatDiscardsRowsIsReported(String upsert) {
        database.execute("""
                create table t (id bigint primary key, n bigint);
                create function quiet() returns trigger language plpgsql as 'begin return case when new.n >= 0 then new end; end';
                create trigger quiet before insert on t for each row execute function quiet()""");
        DirectSink sink = sink("{table: t" + upsert + "}");

        sink.write(row(1L, 1L));
        assertThat(sink.warnings).isEmpty();
        sink.write(row(2L, -1L), row(3L, 1L));
        assertThat(sink.warnings).singleElement().asString().contains("on t has discarded rows");
    }

    @Test
    void upsertFillsIdentityColumnsThatAreGeneratedAlways() {
        database.execute("""
                create table keyed (id bigint generated always as identity primary key, n bigint);
                create table other (id bigint primary key, n bigint generated always as identity, _late boolean)""");
        DirectSink sink = sink("{table: keyed, upsert: [id]}, {table: other, upsert: [id]}");

        sink.write(row(7L, 10L));
        assertThat(sink.write(row(7L, 20L))).isEqualTo(new OutcomeCounts(1, 0, 0, 0));

        assertThat(database.rows("select id, n from keyed")).containsExactly("7|20");
        assertThat(database.rows("select id, n from other")).containsExactly("7|10");
        assertThat(sink.warnings).singleElement().asString().contains("other: the column n is generated always");
    }

    @Test
    void missingPartitionWarnsAtOnceAndOtherRefusalsWhenThereAreMany() {
        database.execute("""
                create table t (id bigint, n bigint constraint positive check (n > 0)) partition by range (id);
                create table low partition of t for values from (0) to (100)""");
        DirectSink sink = sink("{table: t}");

        sink.write(row(1L, 0L));
        assertThat(sink.warnings).isEmpty();
        assertThat(sink.write(row(100L, 1L), row(101L, 1L), row(2L, 1L))).isEqualTo(new OutcomeCounts(1, 2, 0, 0));
        assertThat(sink.warnings).singleElement().asString().contains("no partition of relation \"t\"", "--replay");

        sink.write(LongStream.range(0, 30).mapToObj(id -> row(id, 0L)).toArray(Batch.Row[]::new));
        assertThat(sink.warnings).hasSize(2).last().asString().contains("\"positive\"");
    }

    @Test
    void checkFindsAStatementThatTheServerCannotPlan() throws SQLException {
        database.execute("create table t (id bigint primary key, n bigint)");
        Pipeline pipeline = pipeline(yaml(FIELDS, "{table: t, upsert: [id]}"));
        dryRun(pipeline);

        database.execute("create rule audit as on update to t do also notify changed");

        assertThatThrownBy(() -> dryRun(pipeline)).hasMessageContainingAll("the table t", "ON CONFLICT");
    }

    @Test
    void roleThatCannotCreateInPublicIsToldOfASchemaOfItsOwn() {
        ScratchDatabase owner = database;
        owner.execute("""
                create role guest login password 'word';
                create schema own authorization guest;
                create table t (id bigint, n bigint);
                grant insert on t to guest""");
        database = new ScratchDatabase(owner.url().replace("postgres@", "guest:word@"));
        assertThatThrownBy(() -> sink("{table: t}"))
                .hasMessageContainingAll("permission denied for schema public", "millrace_offsets", "currentSchema");

        database = new ScratchDatabase(database.url() + "?currentSchema=own,public");
        sink("{table: t}").write(row(1L, 1L));
        assertThat(owner.value("select count(*), (select sum(written) from own.millrace_offsets) from public.t"))
                .isEqualTo("1|1");
    }
}
