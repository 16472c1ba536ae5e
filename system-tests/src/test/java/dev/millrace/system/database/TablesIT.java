package dev.millrace.system.database;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.database.OutcomeCounts;
import dev.millrace.runtime.kafka.TopicScan;
import dev.millrace.system.harness.ProjectFixture;
import dev.millrace.system.harness.Services;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

/** Users' own tables, and pipelines that change. */
class TablesIT extends ProjectFixture {
    private void define(String fields, String sinks) {
        project.define("partitions: 1\nsources: [{file: in.jsonl}]\nrecord: {fields: {" + fields + "}}\nsinks: ["
                + sinks + "]");
    }

    @Test
    void awkwardNamesAnotherSchemaPartitionsAndGeneratedColumnsWork() {
        database.execute("""
                create schema "Fleet";
                create type mood as enum ('calm', 'cross');
                create domain percent as smallint check (value between 0 and 100);
                create table "Fleet".t (
                    id bigint generated always as identity, "order" int, "Speed" real, "größe" numeric(5, 2), mood mood, charge percent,
                    code varchar(3), twice int generated always as ("order" * 2) stored, origin text not null default 'here', _late boolean
                ) partition by range ("order");
                create table low partition of "Fleet".t for values from (0) to (10)""");
        project.append(
                "in.jsonl",
                "{'order':1,'Speed':1.5,'größe':1.005,'mood':'calm','charge':80,'CODE':'abc'}",
                "{'order':10}",
                "{'order':2,'charge':101}");
        define(
                "order: long, Speed: double, größe: decimal, mood: text, charge: long, CODE: text",
                "{table: Fleet.t}, {table: made.Ours}");
        project.drain();
        assertThat(database.rows("select * from \"Fleet\".t"))
                .singleElement()
                .asString()
                .endsWith("|1|1.5|1.01|calm|80|abc|2|here|f");
        assertThat(database.rows("select \"order\", \"Speed\", \"größe\" from made.\"Ours\""))
                .containsExactly("1|1.5|1.005");
        assertThat(database.rows("select detail from millrace_rejects order by id"))
                .satisfiesExactly(
                        detail -> assertThat(detail).contains("no partition"),
                        detail -> assertThat(detail).contains("column charge", "percent_check"));
    }

    @Test
    void serverCastsFromTextWhereThereIsNoBinaryEncoder() {
        database.execute("create table t (tags text[], sizes int[], place point, host inet, at timestamp, note text)");
        project.append(
                "in.jsonl",
                "{'tags':['a\\'b',null,'c\\\\d'],'sizes':'{1,2}','place':'(1,2)','host':'10.0.0.1','at':'2024-06-10T08:00:00+02:00','note':'\\\\N\\t\\n'}",
                "{'host':'nonsense'}");
        define("tags: json, sizes: text, place: text, host: text, at: timestamp, note: text", "{table: t}");
        project.drain();
        assertThat(database.rows("select tags[1], tags[2], tags[3], sizes[2], place[1], host, at, note from t"))
                .containsExactly("a\"b|null|c\\d|2|2|10.0.0.1|2024-06-10 06:00:00|\\N\t\n");
        assertThat(database.value("select detail from millrace_rejects")).contains("column host", "inet");
    }

    @Test
    void mismatchesAreReportedAtTheStartByColumn() {
        database.execute("create table t (a int, c text not null, d int generated always as (1) stored, e int)");
        project.append("in.jsonl", "{}");
        define("a: timestamp, b: text, d: long, e: long", "{table: t, upsert: [e]}");
        assertThatThrownBy(project::drain)
                .hasMessageContainingAll(
                        "a: the field is timestamp, and the column is integer",
                        "b: there is no such column",
                        "c: the column is NOT NULL",
                        "d: the column is generated",
                        "e: upsert needs a primary key");
    }

    @Test
    void newFieldAddsAColumnAndEarlierBatchesStillLoad() {
        project.append("in.jsonl", "{'a':1,'old':'x'}");
        define("a: long, old: text", "{table: t}");
        project.drain();
        project.append("in.jsonl", "{'a':2,'old':'y'}");
        try (Services services = project.services().produce().startProcessor()) {
            services.awaitThat(() -> {
                AtomicBoolean batched = new AtomicBoolean();
                TopicScan.read(
                        project.cluster(),
                        Map.of(new TopicPartition(project.name + ".rows", 0), 0L),
                        message -> batched.compareAndSet(
                                false, new String(message.value(), ISO_8859_1).contains("\"y\"")));
                return batched.get();
            });
        }
        project.append("in.jsonl", "{'a':3,'b':true}");
        define("b: boolean, a: long", "{table: t}");
        project.drain();
        assertThat(database.rows("select a, old, b from t order by a"))
                .containsExactly("1|x|null", "2|y|null", "3|null|t");
    }

    @Test
    void columnThatIsRetypedWhileRunningIsNotMisread() {
        database.execute("create table t (a bigint)");
        project.append("in.jsonl", "{'a':1}");
        define("a: long", "{table: t}");
        Services services = project.services().produce().startProcessor().startSink();
        services.awaitSettled();
        database.execute("alter table t alter a type double precision");
        project.append("in.jsonl", "{'a':2}");
        services.produce().awaitSettled();
        assertThat(database.rows("select a from t order by a")).containsExactly("1", "2");
    }

    @Test
    void newestInSequenceWinsAnUpsert() {
        project.define("""
                sources: [{file: in.jsonl}]
                record: {key: id, fields: {id: text, seq: long, trip: text}}
                order: {by: seq, start: 1}
                sinks: [{table: latest, upsert: [id], columns: [id, seq]}, {table: trips, upsert: [id, trip]}]
                """);
        project.append(
                "in.jsonl",
                "{'id':'a','seq':6,'trip':'z'}",
                "{'id':'a','seq':5,'trip':'z'}",
                "{'id':'a','seq':2,'trip':'y'}");
        project.drain();
        project.append(
                "in.jsonl",
                "{'id':'a','seq':4,'trip':'z'}",
                "{'id':'a','seq':3,'trip':'y'}",
                "{'id':'a','seq':1,'trip':'x'}");
        assertThat(project.drain().settled()).isEqualTo(new OutcomeCounts(6, 0, 0, 3));
        assertThat(database.rows("select id, seq, _late from latest")).containsExactly("a|6|f");
        assertThat(database.rows("select trip, seq from trips order by trip")).containsExactly("x|1", "y|3", "z|6");
    }

    @Test
    void pipelinesShareADatabaseAndTablesOfALaterReleaseAreRefused() throws IOException {
        project.append("in.jsonl", "{'a':1}", "{'a':'x'}");
        define("a: long", "{table: t}");
        project.drain();
        project.write(
                "pipeline.yaml",
                Files.readString(project.directory.resolve("pipeline.yaml")).replace("name: ", "name: other-"));
        assertThat(project.drain().settled()).isEqualTo(new OutcomeCounts(1, 1, 0, 0));
        assertThat(database.value("select count(distinct pipeline), (select count(*) from t) from millrace_rejects"))
                .isEqualTo("2|2");

        database.execute("update millrace_meta set version = 99");
        assertThatThrownBy(project::drain).hasMessageContaining("millrace_meta has format version 99");
    }
}
