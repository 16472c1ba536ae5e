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
        try (FlowTestDriver driver = new FlowTestDriver(directory, "record: {fields: {u: long}}")) {
            driver.send("a", "[{'u':1},{'u':2}]");
            driver.send("a", "{'u':3}\n{'u':4}\n");
            driver.send("a", "[]");
            driver.settle();

            assertThat(driver.written("u")).isEqualTo("1 2 3 4");
            assertThat(driver.skipped).isOne();
            assertThat(driver.pending()).isZero();
        }
    }

    @Test
    void rowThatIsTooLargeAsJsonForItsTopicIsRejected() {
        try (FlowTestDriver driver = new FlowTestDriver(directory, """
    record: {fields: {text: text}}
    derive: {copy: {type: text, value: text + text + text + text + text + text + text + text + text + text}}
    sinks: [{table: t}, {topic: out}]
    """)) {
            driver.send("a", "{'text':'" + "\\u0001".repeat(150_000) + "'}");
            driver.send("a", "{'text':'small'}");
            driver.settle();

            assertThat(driver.reasons()).containsExactly("too_large");
            assertThat(driver.rejects.get(0).problem().detail()).contains("as JSON for a topic", "the limit is 7 MB");
            assertThat(driver.republished).isOne();
            assertThat(driver.pending()).isZero();
        }
    }
}
