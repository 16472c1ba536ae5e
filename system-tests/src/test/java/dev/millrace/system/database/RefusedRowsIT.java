package dev.millrace.system.database;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.database.OutcomeCounts;
import dev.millrace.system.harness.ProjectFixture;
import java.util.Map;
import java.util.stream.IntStream;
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
    void eachRefusedRowIsRejectedWithItsCauseAndIsInNoTable() {
        Map<Integer, String> bad = Map.of(
                100,
                "1,1,nul\0",
                2000,
                "2709475657,1,",
                4000,
                "100,1,",
                6000,
                "1,2,",
                8000,
                "1,1,twice",
                8001,
                "1,1,twice");
        project.append("in.csv", IntStream.range(0, 10_000).mapToObj(id -> id + "," + bad.getOrDefault(id, "1,1,")));
        assertThat(project.drain().settled()).isEqualTo(new OutcomeCounts(9995, 5, 0, 0));
        assertThat(database.count("plain")).isEqualTo(9995);
        assertThat(database.count("plain join strict using (id)")).isEqualTo(9995);
        assertThat(database.rows("select stage, reason, key, source, detail from millrace_rejects order by key"))
                .satisfiesExactly(
                        reject -> assertThat(reject)
                                .startsWith("sink|refused_by_database|100|in.csv:102|")
                                .contains("column note", "\\u0000"),
                        reject -> assertThat(reject).contains("column n: 2709475657 is out of range"),
                        reject -> assertThat(reject).contains("|4000|", "\"small\""),
                        reject -> assertThat(reject).contains("|6000|", "strict_owner_fkey"),
                        reject -> assertThat(reject).contains("strict_note_key"));
        assertThat(database.value("select encode(raw, 'escape') from millrace_rejects where key = '4000'"))
                .isEqualTo("4000,100,1,");
    }

    @Test
    void refusedRowsAreFoundInFewStatements() {
        database.execute("""
                create sequence statements;
                create function tick() returns trigger language plpgsql as 'begin perform nextval(''statements''); return null; end';
                create trigger tick before insert on strict for each statement execute function tick()""");
        project.append(
                "in.csv", IntStream.range(0, 50_000).mapToObj(id -> id + (id % 5000 == 7 ? ",100,1," : ",1,1,")));
        assertThat(project.drain().settled().rejected()).isEqualTo(10);
        assertThat(Long.parseLong(database.value("select last_value from statements")))
                .isLessThan(500);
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
