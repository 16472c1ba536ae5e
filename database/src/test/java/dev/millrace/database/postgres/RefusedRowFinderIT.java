package dev.millrace.database.postgres;

import static dev.millrace.database.DirectSink.raw;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.database.DatabaseFixture;
import dev.millrace.database.OutcomeCounts;
import dev.millrace.schemas.topic.Batch;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Finding the few refused rows in a large {@code COPY}. */
class RefusedRowFinderIT extends DatabaseFixture {
    private static final String YAML = """
            record: {key: id, fields: {id: long, n: long, owner: long, note: text}}
            sinks: [{table: plain}, {table: strict}]""";

    RefusedRowFinderIT() {
        super(PostgresServer.shared());
    }

    @BeforeEach
    void createTables() {
        database.execute("""
                create table owners (id int primary key);
                insert into owners values (1);
                create table strict (id int, n int constraint small check (n < 100), owner int references owners deferrable initially deferred, note text unique)""");
    }

    private OutcomeCounts write(int rows, LongFunction<Object[]> values) {
        return sink(pipeline(YAML))
                .write(LongStream.range(0, rows)
                        .mapToObj(id -> new Batch.Row(values.apply(id), id, false, raw(id + 1, "record " + id)))
                        .toArray(Batch.Row[]::new));
    }

    @Test
    void eachRefusedRowIsRejectedWithItsCauseAndIsInNoTable() {
        OutcomeCounts counts = write(10_000, id -> switch ((int) id) {
            case 100 -> new Object[] {id, 1L, 1L, "nul\0"};
            case 2000 -> new Object[] {id, 2709475657L, 1L, null};
            case 4000 -> new Object[] {id, 100L, 1L, null};
            case 6000 -> new Object[] {id, 1L, 2L, null};
            case 8000, 8001 -> new Object[] {id, 1L, 1L, "twice"};
            default -> new Object[] {id, 1L, 1L, null};
        });

        assertThat(counts).isEqualTo(new OutcomeCounts(9995, 5, 0, 0));
        assertThat(database.count("plain")).isEqualTo(9995);
        assertThat(database.count("plain join strict using (id)")).isEqualTo(9995);
        assertThat(database.rows(
                        "select key, source, encode(raw, 'escape'), detail from millrace_rejects order by key"))
                .satisfiesExactly(
                        reject -> assertThat(reject)
                                .startsWith("100|in:101|record 100|")
                                .contains("column note", "\\u0000"),
                        reject -> assertThat(reject).contains("column n: 2709475657 is out of range"),
                        reject -> assertThat(reject)
                                .startsWith("4000|in:4001|record 4000|")
                                .contains("\"small\""),
                        reject -> assertThat(reject).startsWith("6000|").contains("strict_owner_fkey"),
                        reject -> assertThat(reject).startsWith("8001|").contains("strict_note_key"));
    }

    @Test
    void refusedRowsAreFoundInFewStatements() {
        database.execute("""
                create sequence statements;
                create function tick() returns trigger language plpgsql as 'begin perform nextval(''statements''); return null; end';
                create trigger tick before insert on strict for each statement execute function tick()""");

        assertThat(write(50_000, id -> new Object[] {id, id % 5000 == 7 ? 100L : 1L, 1L, null}))
                .isEqualTo(new OutcomeCounts(49_990, 10, 0, 0));
        assertThat(Long.parseLong(database.value("select last_value from statements")))
                .isLessThan(500);
    }
}
