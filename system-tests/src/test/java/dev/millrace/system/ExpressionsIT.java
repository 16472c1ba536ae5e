package dev.millrace.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.system.harness.Child;
import dev.millrace.system.harness.ProjectFixture;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

/** What the commands make of {@code filter} and {@code derive}. */
class ExpressionsIT extends ProjectFixture {
    private static final String INPUT = """
            partitions: 1
            sources: [{file: in.jsonl}]
            sinks: [{table: t}]
            record:
              key: id
              fields: {id: text, m: long, price: decimal, doc: json}
            """;

    @Test
    void checkAndRunEachWarnOnceOfAWholeDivisionAndTheRowsAreExact() {
        project.define(INPUT + """
                derive:
                  km: {type: double, value: m / 1000}
                  total: {type: decimal, value: price + 2.20}
                  sim: {type: text, value: doc}
                """);
        project.append("in.jsonl", "{'id':'a','m':1500,'price':1.10,'doc':{'k':'v','iccid':89014103211118510720}}");
        for (String command : new String[] {"check", "run"}) {
            Child child = project.command(command);
            child.result();
            assertThat(child.err()).as(command).containsOnlyOnce("double(m) / 1000.0");
        }
        assertThat(database.rows("select total, sim from t"))
                .containsExactly("3.3|{\"k\":\"v\",\"iccid\":89014103211118510720}");
    }

    @Test
    void previewRefusesABrokenExpression() {
        project.define(INPUT + "filter: n > 1");
        project.append("in.jsonl", "{'id':'a'}");
        Child preview = project.command("preview", "in.jsonl");
        assertThat(preview.exitStatus()).isEqualTo(2);
        assertThat(preview.err()).contains("pipeline.yaml:7", "undeclared reference to 'n'");
        assertThat(preview.out()).isEmpty();
    }

    @Test
    void previewGivesTheWarningsOfTheInputOnce() throws IOException {
        project.define(INPUT);
        Files.writeString(
                project.directory.resolve("in.csv"), "id,m\nŁódź,1\nKraków,2\n", Charset.forName("windows-1250"));
        Child preview = project.command("preview", "in.csv");
        assertThat(preview.result().lines()).hasSize(2);
        assertThat(preview.err().lines())
                .filteredOn(line -> line.contains("encoding"))
                .hasSize(1);
    }

    @Test
    void previewAppliesWhatNeedsNoLookupOnlyWhenAsked() {
        project.define(INPUT.replace(", price: decimal, doc: json", "") + """
                enrich:
                  owner: {table: owners.csv, key: id, fields: {name: text}}
                filter: m != 0
                derive:
                  shout: {type: text, value: name.upperAscii()}
                  letters: {type: long, value: size(shout)}
                  step: {type: long, value: 'prev == null ? m + 0 : m - prev.m'}
                """);
        project.append(
                "in.jsonl",
                "{'id':'a','m':5}",
                "{'id':'a','m':0}",
                "{'id':'b'}",
                "{'id':'a','m':7}",
                "{'x':1}",
                "{'x':2}");

        Child plain = project.command("preview", "in.jsonl");
        assertThat(plain.result().lines()).hasSize(4).startsWith("{\"id\":\"a\",\"m\":5}");
        assertThat(plain.err()).containsOnlyOnce("has none of the pipeline's fields");

        Child derived = project.command("preview", "in.jsonl", "--derive");
        assertThat(derived.result().lines())
                .containsExactly("{\"id\":\"a\",\"m\":5,\"step\":5}", "{\"id\":\"a\",\"m\":7,\"step\":2}");
        assertThat(derived.err())
                .contains(
                        "derive.shout needs a lookup",
                        "derive.letters needs a lookup",
                        "in.jsonl:3: rejected (expression_failed): step: ",
                        "the filter skipped 1 of 6");
    }
}
