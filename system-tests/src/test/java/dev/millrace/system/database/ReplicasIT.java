package dev.millrace.system.database;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.database.DatabaseWriter;
import dev.millrace.database.WriterState;
import dev.millrace.database.postgres.PostgresUrl;
import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Database;
import dev.millrace.system.harness.ProjectFixture;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** URLs that name servers which only read. The driver takes a server that starts read-only transactions for a standby. */
class ReplicasIT extends ProjectFixture {
    private static final String YAML = "record: {fields: {n: long}}\nsinks: [{table: t}]";

    private static void makeReadOnly(Database server, boolean readOnly) {
        new Database(new PostgresUrl(
                        server.url().hosts(), "postgres", server.url().properties()))
                .execute("alter database " + server.url().database() + " set default_transaction_read_only = "
                        + readOnly);
    }

    private static Database with(Database database, String parameter, String value) {
        Map<String, String> properties = new HashMap<>(database.url().properties());
        properties.put(parameter, value);
        return new Database(
                new PostgresUrl(database.url().hosts(), database.url().database(), properties));
    }

    @Test
    void replicaServesTheCommandsThatReadAndAnUnknownParameterWarns() {
        project.database = with(database, "conect_timeout", "3");
        project.define(YAML);
        database.execute("create table t as select 1 as n");
        try (DatabaseWriter writer = dev.millrace.database.Database.at(
                        project.pipeline().database().url())
                .openWriter(project.pipeline(), WriterState.silent())) {
            writer.prepare();
        }
        makeReadOnly(database, true);

        Child sql = project.command("sql", "select n from t", "--json");
        Child rejects = project.command("rejects", "--json");

        assertThat(sql.result()).isEqualTo("{\"n\":1}");
        assertThat(sql.err()).containsOnlyOnce("the unknown parameter conect_timeout");
        assertThat(rejects.result()).isEmpty();
    }

    @Test
    void lookupReadsFromAReplica() {
        Database replica = database.create(project.name + "_replica");
        replica.execute("create table names as select 1 as n, 'one' as name");
        makeReadOnly(replica, true);
        project.append("in.jsonl", "{'n':1}");
        project.define(YAML
                + """

                sources: [{file: in.jsonl}]
                enrich:
                  names: {url: '%s', sql: 'select * from names where n = any(:keys)', key: n, fields: {name: text}}
                """.formatted(with(replica, "target_session_attrs", "standby").address()));

        project.drain();

        assertThat(database.rows("select n, name from t")).containsExactly("1|one");
    }
}
