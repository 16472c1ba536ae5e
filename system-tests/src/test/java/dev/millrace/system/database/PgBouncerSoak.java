package dev.millrace.system.database;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.database.OutcomeCounts;
import dev.millrace.schemas.pipeline.ListenAddress;
import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Project;
import dev.millrace.system.harness.ProjectFixture;
import java.io.IOException;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The sink and a SQL lookup behind PgBouncer in transaction mode, which wipes a connection after every transaction. */
class PgBouncerSoak extends ProjectFixture {
    @Test
    void nothingReliesOnStateKeptBetweenTransactions() throws IOException {
        int port = Project.freePort();
        ListenAddress server = ListenAddress.parse(database.url().hosts()).orElseThrow();
        Map<String, String> login = database.url().properties();
        project.write("pgbouncer.ini", """
                [databases]
                * = host=%s port=%d user=%s password=%s
                [pgbouncer]
                listen_addr = 127.0.0.1
                listen_port = %d
                unix_socket_dir =
                auth_type = any
                pool_mode = transaction
                default_pool_size = 3
                server_round_robin = 1
                server_reset_query_always = 1
                ignore_startup_parameters = extra_float_digits
                """.formatted(
                        server.host(), server.port(), login.get("user"), login.getOrDefault("password", "none"), port));
        Child bouncer = System.getProperty("user.name").equals("root")
                ? project.start("pgbouncer", "--user=nobody", "pgbouncer.ini")
                : project.start("pgbouncer", "pgbouncer.ini");
        project.database = database.at("127.0.0.1:" + port);
        bouncer.awaitThat(() -> project.database.value("select 1").equals("1"));

        database.execute("create table t (id bigint check (id % 5000 <> 7), slot bigint, name text)");
        project.define("""
                sources: [{file: in.jsonl}]
                record: {key: slot, fields: {id: long, slot: long}}
                enrich: {x: {sql: "select id, 'n' || id as name from unnest(:keys) id", key: id, fields: {name: text}}}
                sinks: [{table: t}, {table: latest, upsert: [slot]}]
                """);
        for (int round = 0; round < 2; round++) {
            project.append(
                    "in.jsonl",
                    IntStream.range(round * 25_000, (round + 1) * 25_000)
                            .mapToObj(id -> "{'id':" + id + ",'slot':" + id % 10 + "}"));
            assertThat(project.drain().settled())
                    .isEqualTo(new OutcomeCounts((round + 1) * 24_995L, (round + 1) * 5L, 0, 0));
        }
        assertThat(database.value("select count(distinct name), (select min(id) from latest) from t"))
                .isEqualTo("49990|49990");
    }
}
