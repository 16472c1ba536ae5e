package dev.millrace.system.database;

import static dev.millrace.system.database.DirectSink.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.database.DryRun;
import dev.millrace.database.OutcomeCounts;
import dev.millrace.database.postgres.PostgresDatabase;
import dev.millrace.database.postgres.PostgresUrl;
import dev.millrace.schemas.topic.Batch;
import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Database;
import dev.millrace.system.harness.ProjectFixture;
import dev.millrace.system.harness.Services;
import java.sql.SQLException;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A database that someone else runs, with their publications, timeouts, triggers, roles and migrations. */
class SharedDatabaseIT extends ProjectFixture {
    private void define(String sinks) {
        project.define("partitions: 1\nsources: [{file: in.jsonl}]\nrecord: {fields: {id: long, n: long}}\nsinks: ["
                + sinks + "]");
    }

    private void rehearse() throws SQLException {
        try (DryRun run = new PostgresDatabase(database.url()).openDryRun()) {
            run.prepare(project.pipeline());
        }
    }

    private static void awaitTrouble(Services services, String words) {
        services.awaitThat(
                () -> services.health.notReady().getOrDefault("sink", "").contains(words));
    }

    @Test
    void publicationOfAllTablesStopsNoUpdate() {
        database.execute("create publication everything for all tables");
        define("{table: t}, {table: latest, upsert: [id]}");
        new DirectSink(project).write(row(1L, 1L));

        // The table was made with no key, and gets only an index.
        define("{table: t, upsert: [id]}, {table: latest, upsert: [id]}");
        assertThat(new DirectSink(project).write(row(1L, 2L))).isEqualTo(new OutcomeCounts(1, 0, 0, 0));

        assertThat(database.rows("select n from t union all select n from latest"))
                .containsExactly("2", "2");
        assertThat(database.rows("""
                select relname from pg_class where relnamespace = 'public'::regnamespace and relkind = 'r'
                    and relreplident = 'd' and not exists (select from pg_index where indrelid = oid and indisprimary)""")).isEmpty();
    }

    @Test
    void writesShrinkUntilTheyFitInTheStatementTimeout() {
        // Only a statement of over 100 rows is slow, so the outcome does not depend on the machine's speed.
        database.execute("""
                create table t (id bigint, n bigint);
                create sequence slow_statements;
                create function slow() returns trigger language plpgsql as $$ begin
                    if (select count(*) from added) > 100 then perform nextval('slow_statements'), pg_sleep(60); end if;
                    return null;
                end $$;
                create trigger slow after insert on t referencing new table as added for each statement execute function slow();
                alter database %s set statement_timeout = '2s'""".formatted(project.name));
        project.append("in.jsonl", IntStream.range(0, 700).mapToObj(id -> "{'id':" + id + "}"));
        define("{table: t}");

        assertThat(project.drain().settled()).isEqualTo(new OutcomeCounts(700, 0, 0, 0));
        assertThat(database.value("select count(*), count(distinct id) from t")).isEqualTo("700|700");
        assertThat(database.value("select is_called from slow_statements")).isEqualTo("t");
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
        define("{table: t}");

        assertThat(new DirectSink(project).write(row(1L, 1L), row(2L, -1L), row(3L, 1L)))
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
        define("{table: t" + upsert + "}");
        DirectSink sink = new DirectSink(project);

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
        define("{table: keyed, upsert: [id]}, {table: other, upsert: [id]}");
        DirectSink sink = new DirectSink(project);

        sink.write(row(7L, 10L));
        assertThat(sink.write(row(7L, 20L))).isEqualTo(new OutcomeCounts(1, 0, 0, 0));

        assertThat(database.rows("select id, n from keyed")).containsExactly("7|20");
        assertThat(database.rows("select id, n from other")).containsExactly("7|10");
        assertThat(sink.warnings).singleElement().asString().contains("other: the column n is generated always");
    }

    @Test
    void checkFindsAStatementThatTheServerCannotPlan() throws SQLException {
        database.execute("create table t (id bigint primary key, n bigint)");
        define("{table: t, upsert: [id]}");
        rehearse();

        database.execute("create rule audit as on update to t do also notify changed");

        assertThatThrownBy(this::rehearse).hasMessageContainingAll("the table t", "ON CONFLICT");
    }

    @Test
    void sinkWaitsThroughAMigrationAndSaysWhy() {
        database.execute("create table t (id bigint, n bigint)");
        project.append("in.jsonl", "{'id':1}");
        define("{table: t}");
        Services services = project.services().produce().startProcessor().startSink();
        services.awaitSettled();

        database.execute("alter table t rename to migrating");
        project.append("in.jsonl", "{'id':2}");
        awaitTrouble(services.produce(), "the table t, which this pipeline has written to, does not exist");
        assertThat(database.value("select to_regclass('t')")).isEqualTo("null");

        database.execute("""
                alter table migrating add tenant text not null default 'a';
                alter table migrating alter tenant drop default;
                alter table migrating rename to t""");
        awaitTrouble(services, "tenant: the column is NOT NULL with no default");

        database.execute("alter table t alter tenant set default 'b'");
        assertThat(services.awaitSettled().settled()).isEqualTo(new OutcomeCounts(2, 0, 0, 0));
        assertThat(database.rows("select id, tenant from t order by id")).containsExactly("1|a", "2|b");
    }

    @Test
    void tableThatIsGoneIsCreatedAgainOnlyWhenAskedAndThatIsLogged() {
        project.append("in.jsonl", "{'id':1}");
        define("{table: t}");
        new DirectSink(project).write(row(1L, 1L));
        database.execute("drop table t");
        String statement = "delete from millrace_tables where pipeline = '" + project.name + "' and name = 't'";
        assertThatThrownBy(this::rehearse).hasMessageEndingWith(statement);

        database.execute(statement);
        Child sink = project.command("sink");

        sink.awaitThat(() -> sink.err().contains("created the table t in the database at"));
        assertThat(database.count("t")).isZero();
    }

    @Test
    void missingPartitionWarnsAtOnceAndOtherRefusalsWhenThereAreMany() {
        database.execute("""
                create table t (id bigint, n bigint constraint positive check (n > 0)) partition by range (id);
                create table low partition of t for values from (0) to (100)""");
        define("{table: t}");
        DirectSink sink = new DirectSink(project);

        sink.write(row(1L, 0L));
        assertThat(sink.warnings).isEmpty();
        assertThat(sink.write(row(100L, 1L), row(101L, 1L), row(2L, 1L))).isEqualTo(new OutcomeCounts(1, 2, 0, 0));
        assertThat(sink.warnings).singleElement().asString().contains("no partition of relation \"t\"", "--replay");

        sink.write(LongStream.range(0, 30).mapToObj(id -> row(id, 0L)).toArray(Batch.Row[]::new));
        assertThat(sink.warnings).hasSize(2).last().asString().contains("\"positive\"");
    }

    @Test
    void roleThatCannotCreateInPublicIsToldOfASchemaOfItsOwn() {
        database.execute("""
                create role %s login password 'word';
                create schema own authorization %<s;
                create table t (id bigint, n bigint);
                grant insert on t to %<s""".formatted(project.name));
        PostgresUrl server = database.url();
        project.database = new Database(
                new PostgresUrl(server.hosts(), server.database(), Map.of("user", project.name, "password", "word")));
        define("{table: t}");
        assertThatThrownBy(() -> new DirectSink(project))
                .hasMessageContainingAll("permission denied for schema public", "millrace_offsets", "currentSchema");

        project.database = new Database(new PostgresUrl(
                server.hosts(),
                server.database(),
                Map.of("user", project.name, "password", "word", "currentSchema", "own,public")));
        define("{table: t}");
        new DirectSink(project).write(row(1L, 1L));
        assertThat(database.value("select count(*), (select sum(written) from own.millrace_offsets) from public.t"))
                .isEqualTo("1|1");
    }
}
