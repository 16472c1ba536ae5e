package dev.millrace.processor.flow;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A field's default is in place before the key and the order are looked at. */
class DefaultsTest {
    private static final String YAML = """
            record:
              key: id
              fields:
                id: {type: long, default: 0}
                seq: {type: long, default: 0}
                speed: double
            order: {by: seq, start: 0, wait: 5s}
            """;

    @TempDir
    Path directory;

    @Test
    void keyAndCounterThatAreLeftOutWhenZeroTakeTheirPlace() {
        try (FlowTestDriver driver = new FlowTestDriver(directory, YAML)) {
            driver.send("0", "{'seq':1,'speed':1}");
            driver.send("0", "{'speed':2}");
            driver.send("0", "{'id':0,'seq':2}");
            driver.finish();

            assertThat(driver.written("seq")).isEqualTo("0 1 2");
            assertThat(driver.written("id")).isEqualTo("0 0 0");
            assertThat(driver.reasons()).isEmpty();
            assertThat(driver.gaps()).isEmpty();
        }
    }

    @Test
    void badRecordWithNoCounterLeavesNoGap() {
        try (FlowTestDriver driver = new FlowTestDriver(directory, YAML)) {
            driver.send("0", "{'speed':'fast'}");
            driver.send("0", "{'seq':1}");
            driver.finish();

            assertThat(driver.written("seq")).isEqualTo("1");
            assertThat(driver.reasons()).containsExactly("invalid_value");
            assertThat(driver.gaps()).isEmpty();
        }
    }
}
