package dev.millrace.system.database;

import static dev.millrace.system.database.DirectSink.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.database.postgres.PostgresUrl;
import dev.millrace.embedded.LeaseMode;
import dev.millrace.embedded.ServerLease;
import dev.millrace.runtime.Outage;
import dev.millrace.runtime.StopSignal;
import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Database;
import dev.millrace.system.harness.ProjectFixture;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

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
    void sinkFindsThePrimaryBeforeAndAfterASwitchover(@TempDir Path directory) {
        try (ServerLease lease = ServerLease.onDatabase(directory, LeaseMode.OWNER, 0, new StopSignal())) {
            Database server = new Database(new PostgresUrl(lease.address(), "postgres", Map.of("user", "postgres")));
            String user = database.url().properties().get("user");
            if (!user.equals("postgres")) {
                server.execute("create role " + user + " superuser login");
            }
            Database other = server.create(project.name);
            project.database =
                    database.at(lease.address() + "," + database.url().hosts());
            project.define(YAML);

            makeReadOnly(other, true);
            new DirectSink(project).write(row(1L));

            makeReadOnly(database, true);
            makeReadOnly(other, false);
            new DirectSink(project).write(row(2L));

            assertThat(database.rows("select n from t")).containsExactly("1");
            assertThat(other.rows("select n from t")).containsExactly("2");
            assertThat(with(project.database, "target_session_attrs", "read-only")
                            .rows("select n from t"))
                    .containsExactly("1");
        }
    }

    @Test
    void replicaServesReadersButNotTheSinkAndAnUnknownParameterWarns() {
        project.database = with(database, "conect_timeout", "3");
        project.define(YAML);
        new DirectSink(project).write(row(1L));
        makeReadOnly(database, true);

        Child sql = project.command("sql", "select n from t", "--json");
        Child rejects = project.command("rejects", "--json");

        assertThat(sql.result()).isEqualTo("{\"n\":1}");
        assertThat(sql.err()).containsOnlyOnce("the unknown parameter conect_timeout");
        assertThat(rejects.result()).isEmpty();
        assertThatThrownBy(() -> new DirectSink(project))
                .isInstanceOf(Outage.class)
                .hasMessageContaining("primary");
        assertThatThrownBy(() ->
                        with(database, "target_session_attrs", "read-write").execute("select 1"))
                .hasMessageContaining("primary");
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

    @Test
    void channelBindingThatIsRequiredIsNotDoneWithout() {
        assertThatThrownBy(() -> with(database, "channel_binding", "require").execute("select 1"))
                .message()
                .containsIgnoringCase("channel binding");
    }
}
