package dev.millrace.processor.flow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a checkpoint writes follows what has changed, not what is held. */
class CheckpointTest {
    private static final String YAML =
            "record: {key: id, fields: {id: text, seq: long}}\norder: {by: seq, start: 1, wait: 1h, idle: 1d}\n";

    @TempDir
    Path directory;

    private static void publish(FlowTestDriver driver, int key, long seq) {
        driver.send("k" + key, "{'id':'k" + key + "','seq':" + seq + "}");
    }

    private static long bytesWrittenBy(FlowTestDriver driver, Runnable action) {
        long before = driver.store().bytesWritten;
        action.run();
        return driver.store().bytesWritten - before;
    }

    @Test
    void heldRecordsCostNothingUntilTheyChange() {
        try (FlowTestDriver driver = new FlowTestDriver(directory, YAML)) {
            int held = Boolean.getBoolean("quick") ? 20_000 : 200_000;
            IntStream.range(0, held).forEach(i -> publish(driver, i / 2, 2 + i % 2));
            driver.settle();
            assertThat(driver.gauge("held.records")).isEqualTo(held);

            assertThat(bytesWrittenBy(driver, () -> driver.live(Duration.ofMinutes(1))))
                    .isZero();
            publish(driver, 777, 1);
            assertThat(bytesWrittenBy(driver, driver::settle)).isLessThan(1000);
            assertThat(driver.written("seq")).isEqualTo("1 2 3");

            driver.crash();
            driver.finish();
            assertThat(driver.rows).hasSize(held + 1);
            assertThat(driver.store().count('c') + driver.store().count('d')).isZero();
        }
    }

    @Test
    void keysBeyondTheCacheGoToTheStoreAndExpireThere() {
        try (FlowTestDriver driver = new FlowTestDriver(directory, YAML + "memory: 1MB")) {
            for (int seq : new int[] {1, 2, 2}) {
                for (int key = 0; key < 5000; key++) {
                    publish(driver, key, seq);
                    if (key % 1000 == 999) {
                        driver.settle();
                    }
                }
            }
            assertThat(driver.rows).hasSize(10_000);
            assertThat(driver.rejects).hasSize(5000);
            assertThat(driver.store().count('k')).isEqualTo(5000);

            for (int round = 1; round <= 3; round++) {
                driver.pass(Duration.ofDays(2));
                publish(driver, -1, 1);
                driver.settle();
            }
            assertThat(driver.store().count('k')).isZero();
        }
    }

    @Test
    void stateOfALaterReleaseIsRefused() {
        try (FlowTestDriver driver = new FlowTestDriver(directory, YAML)) {
            driver.store().put(new byte[] {'a'}, new byte[] {6});
            assertThatThrownBy(driver::crash)
                    .hasMessageContaining("format version 3")
                    .hasMessageContaining("upgrade");
        }
    }

    @Test
    void messageThatIsNotARecordDoesNotStopItsPartition() {
        try (FlowTestDriver driver = new FlowTestDriver(directory, YAML)) {
            driver.send(0, null, null);
            driver.send(0, null, new byte[] {(byte) 0xFF, 0, 1});
            driver.send(0, null, new byte[2 << 20]);
            publish(driver, 1, 1);
            driver.settle();
            assertThat(driver.skipped).isEqualTo(1);
            assertThat(driver.reasons()).containsExactly("malformed", "too_large");
            assertThat(driver.rejects.get(1).problem().detail())
                    .isEqualTo("the record is 2 MB; the limit is 1 MB (record.max_size)");
            assertThat(driver.rows).hasSize(1);
            assertThat(driver.pending()).isZero();
        }
    }
}
