package dev.millrace.processor.flow;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whatever a client puts in the raw topic has an outcome, and stops nothing. */
class MessagesTest {
    @TempDir
    Path directory;

    @Test
    void eachRecordOfAnArrayOrOfSeveralLinesIsCounted() {
        try (Rig rig = new Rig(directory, "record: {fields: {u: long}}")) {
            rig.send("a", "[{'u':1},{'u':2}]");
            rig.send("a", "{'u':3}\n{'u':4}\n");
            rig.send("a", "[]");
            rig.settle();

            assertThat(rig.written("u")).isEqualTo("1 2 3 4");
            assertThat(rig.skipped).isOne();
            assertThat(rig.pending()).isZero();
        }
    }

    @Test
    void rowThatIsTooLargeAsJsonForItsTopicIsRejected() {
        try (Rig rig = new Rig(directory, """
    record: {fields: {text: text}}
    derive: {copy: {type: text, value: text + text + text + text + text + text + text + text + text + text}}
    sinks: [{table: t}, {topic: out}]
    """)) {
            rig.send("a", "{'text':'" + "\\u0001".repeat(150_000) + "'}");
            rig.send("a", "{'text':'small'}");
            rig.settle();

            assertThat(rig.reasons()).containsExactly("too_large");
            assertThat(rig.rejects.get(0).problem().detail()).contains("as JSON for a topic", "the limit is 7 MB");
            assertThat(rig.republished).isOne();
            assertThat(rig.pending()).isZero();
        }
    }
}
