package dev.millrace.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.system.harness.ProjectFixture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SqlLookupIT extends ProjectFixture {
    private void define(String lookup) {
        project.define(
                "sources: [{file: in.jsonl}]\nrecord: {fields: {id: text, n: long}}\nsinks: [{table: t}]\nenrich:\n  x: {fields: {name: text}, "
                        + lookup + "}");
    }

    @Test
    void databaseNeverSeesMoreThanConcurrencyCalls() {
        database.execute("""
                create table calls (began timestamptz, ended timestamptz, keys int);
                create function find(ids text[]) returns table (id text, name text) language plpgsql as $$
                declare began timestamptz := clock_timestamp();
                begin
                    perform pg_sleep(0.06);
                    insert into calls values (began, clock_timestamp(), cardinality(ids));
                    return query select i, upper(i) from unnest(ids) i;
                end $$""");
        project.append("in.jsonl", IntStream.range(0, 10_000).mapToObj(i -> "{'id':'k" + i + "'}"));
        define("sql: 'select * from find(:keys)', key: id, concurrency: 4, batch: 100");
        project.drain();
        assertThat(database.count("t where name = upper(id)")).isEqualTo(10_000);
        assertThat(
                        database.value(
                                "select max((select count(*) from calls b where b.began <= a.began and a.began < b.ended)), max(keys) from calls a"))
                .isEqualTo("4|100");
    }

    @Test
    void keysOfSeveralFieldsStayText() {
        database.execute(
                "create table names (id text, n int, name text); insert into names values ('x''; drop table t; --', 1, 'a'), ('{\"q\\,', 2, 'b'), ('NULL', 3, 'c')");
        project.write(
                "in.jsonl",
                "{\"id\":\"x'; drop table t; --\",\"n\":1}\n{\"id\":\"{\\\"q\\\\,\",\"n\":2}\n{\"id\":\"NULL\",\"n\":3}\n{\"id\":\"NULL\",\"n\":4}\n");
        define(
                "key: [id, n], sql: \"select * from names where (id, n) in (select * from unnest(:keys.id, :keys.n)) and not '{}'::jsonb ? ':keys'\"");
        project.drain();
        assertThat(database.rows("select name from t order by n")).containsExactly("a", "b", "c", "null");
    }

    @Test
    void rowGoesToTheKeysThatTheDatabaseMatchedHoweverItSpellsThem() {
        database.execute("""
                create table names (padded char(4), number int, exact text, name text);
                insert into names values ('ab', 7, 'ab', 'first'), ('cd', 8, 'cd', 'second')""");
        project.append(
                "in.jsonl",
                "{'n':1,'id':'ab','code':'007'}",
                "{'n':2,'id':'AB','code':'7'}",
                "{'n':3,'id':'CD','code':'08'}",
                "{'n':4,'id':'a-b','code':'9'}");
        project.define("""
                sources: [{file: in.jsonl}]
                partitions: 1
                record: {fields: {n: long, id: text, code: text}}
                sinks: [{table: t}]
                enrich:
                  a: {sql: 'select * from names where padded = any(:keys)', key: id, match: padded, fields: {a: {type: text, from: name}}}
                  b: {sql: 'select * from names where number = any(:keys)', key: code, match: number, fields: {b: {type: text, from: name}}}
                  c: {sql: 'select * from names where exact ilike any(:keys)', key: id, match: exact, fields: {c: {type: text, from: name}}}
                  d: {sql: 'select * from names where exact = any(:keys) or true', key: id, match: exact, fields: {d: {type: text, from: name, default: none}}}
                """);
        project.drain();
        assertThat(database.rows("select a, b, c, d from t order by n"))
                .containsExactly(
                        "first|first|first|first",
                        "null|first|first|none",
                        "null|second|second|none",
                        "null|null|null|none");
    }

    @Test
    void textKeyFitsANumberColumnAndOneThatIsNoNumberFailsAlone() {
        database.execute("create table names (id int, name text); insert into names values (7, 'seven')");
        project.append("in.jsonl", "{'id':'7'}", "{'id':'x'}", "{'id':'8'}");
        define("key: id, sql: 'select * from names where id = any(:keys)'");
        project.drain();
        assertThat(database.rows("select id, name from t order by id")).containsExactly("7|seven", "8|null");
        assertThat(database.value("select reason, detail from millrace_rejects"))
                .startsWith("lookup_failed|")
                .contains("invalid input syntax");
    }
}
