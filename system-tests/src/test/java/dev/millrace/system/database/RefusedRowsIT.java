package dev.millrace.system.database;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.database.OutcomeCounts;
import dev.millrace.system.harness.ProjectFixture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RefusedRowsIT extends ProjectFixture {
    private static final String YAML = """
            sources: [{file: in.csv}]
            record: {key: id, fields: {id: long, n: {type: long, max: %d}, owner: long, note: text}}
            order: {by: id, wait: 0}
            sinks: [{table: plain}, {table: strict}]
            """;

    @BeforeEach
    void createTables() {
        database.execute("""
                create table owners (id int primary key);
                insert into owners values (1);
                create table strict (id int, n int constraint small check (n < 100), owner int references owners deferrable initially deferred, note text unique)""");
        project.append("in.csv", "id,n,owner,note");
        project.define(YAML.formatted(Long.MAX_VALUE));
    }

    @Test
    void replayedRejectsLeaveTheTableOnceAndTheLedgerStillAddsUp() {
        project.append("in.csv", "1,1,1,", "1,1,1,", "2,50,1,", "3,1,2,", "4,x,1,", "5,60,1,");
        project.define(YAML.formatted(10));
        assertThat(project.drain().settled()).isEqualTo(new OutcomeCounts(1, 5, 0, 0));
        assertThat(project.command("rejects", "--json", "--reason=out_of_range", "--key=2")
                        .result())
                .contains("\"source\":\"in.csv:4\",\"raw\":\"2,50,1,\"")
                .hasLineCount(1);

        database.execute("insert into owners values (2)");
        project.define(YAML.formatted(99) + "filter: n != 60");
        // Twice, as after a kill, and so that both copies meet in one transaction.
        assertThat(project.command("rejects", "--replay").result()).isEqualTo("replayed 4");
        assertThat(project.command("rejects", "--replay").result()).isEqualTo("replayed 4");
        assertThat(project.services().ledger().counts()).containsEntry("received", 6L);

        assertThat(project.drain().counts())
                .containsEntry("received", 6L)
                .containsEntry("written", 3L)
                .containsEntry("rejected", 2L)
                .containsEntry("skipped", 1L);
        assertThat(database.rows("select id from strict order by id")).containsExactly("1", "2", "3");
        assertThat(database.rows("select reason from millrace_rejects order by reason"))
                .containsExactly("duplicate", "invalid_value");
    }
}
