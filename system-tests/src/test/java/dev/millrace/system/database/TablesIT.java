package dev.millrace.system.database;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.runtime.kafka.TopicScan;
import dev.millrace.system.harness.ProjectFixture;
import dev.millrace.system.harness.Services;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

/** Tables and pipelines that change while batches are on their way. */
class TablesIT extends ProjectFixture {
    private void define(String fields, String sinks) {
        project.define("partitions: 1\nsources: [{file: in.jsonl}]\nrecord: {fields: {" + fields + "}}\nsinks: ["
                + sinks + "]");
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
}
