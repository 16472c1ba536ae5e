package dev.millrace.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.database.postgres.PostgresUrl;
import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.Database;
import dev.millrace.system.harness.Project;
import dev.millrace.system.harness.ProjectFixture;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Each common mistake gives one clear message, and the right exit status. */
class MistakesIT extends ProjectFixture {
    private static final String REST = "record: {fields: {n: long}}\nsinks: [{table: t}]\n";

    private void assertFails(Child child, int status, String message) {
        assertThat(child.exitStatus()).isEqualTo(status);
        assertThat(child.out()).isEmpty();
        assertThat(child.err().lines())
                .singleElement()
                .asString()
                .startsWith("millrace: ")
                .contains(message)
                .doesNotContain("hunter2");
    }

    @Test
    void missingFile() {
        assertFails(project.command("run"), 2, "cannot read the pipeline file pipeline.yaml: no such file");
        project.define(REST + "sources: [{file: absent.csv}]");
        assertFails(project.command("run"), 2, "absent.csv: no such file");
    }

    @Test
    void mistypedKey() {
        project.define(REST + "sorces: []");
        assertFails(project.command("run"), 2, "pipeline.yaml:3: unknown key \"sorces\"; did you mean \"sources\"?");
    }

    @Test
    void nothingListensAtKafkasAddress() {
        project.kafka = "127.0.0.1:" + Project.freePort();
        project.define(REST);
        assertFails(project.command("run"), 1, "cannot reach Kafka at " + project.kafka);
    }

    @Test
    void nothingListensAtTheDatabasesAddress() {
        String address = "127.0.0.1:" + Project.freePort();
        project.database = new Database(new PostgresUrl(address, "app", Map.of("password", "hunter2")));
        project.define(REST);
        assertFails(project.command("run"), 1, "cannot reach the database at " + address);
    }

    @Test
    void checkFindsAWrongQueryAndChangesNothing() {
        String lookup =
                "enrich: {x: {sql: 'select n, %s from names where n = any(:keys)', key: n, fields: {name: text}}}\n";
        String settings = "name: checked\ndatabase: {url: '" + database.address() + "', setup: setup.sql}\n";
        project.write("setup.sql", "create table if not exists names (n int, name text)");
        project.write("pipeline.yaml", REST + lookup.formatted("nmae") + settings);
        Child wrong = project.command("check");
        assertThat(wrong.exitStatus()).isEqualTo(2);
        assertThat(wrong.err()).contains("pipeline.yaml:3: enrich.x: ", "\"nmae\" does not exist");

        project.write("pipeline.yaml", REST + lookup.formatted("name") + settings);
        assertThat(project.command("check").result()).contains("ok  the lookup x", "ok  the table t");
        assertThat(database.count("pg_tables where schemaname = 'public'")).isZero();
    }
}
