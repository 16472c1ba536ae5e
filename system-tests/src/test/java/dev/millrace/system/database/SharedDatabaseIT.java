package dev.millrace.system.database;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.database.OutcomeCounts;
import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.ProjectFixture;
import dev.millrace.system.harness.Services;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A database that someone else runs, with their timeouts and migrations. */
class SharedDatabaseIT extends ProjectFixture {
    private void define(String sinks) {
        project.define("partitions: 1\nsources: [{file: in.jsonl}]\nrecord: {fields: {id: long, n: long}}\nsinks: ["
                + sinks + "]");
    }

    private static void awaitTrouble(Services services, String words) {
        services.awaitThat(
                () -> services.health.notReady().getOrDefault("sink", "").contains(words));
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
    void tableThatIsCreatedIsLogged() {
        project.append("in.jsonl", "{'id':1}");
        define("{table: t}");

        Child sink = project.command("sink");

        sink.awaitThat(() -> sink.err().contains("created the table t in the database at"));
        assertThat(database.count("t")).isZero();
    }
}
