package dev.millrace.processor.flow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.schemas.topic.Batch;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the simulation's faults do not reach. */
class PartitionRecoveryTest {
    private static final String YAML =
            "record: {key: id, fields: {id: text, seq: long}}\norder: {by: seq, start: 1, wait: 1h}\n";

    @TempDir
    Path directory;

    private record Logs(long rawStart, long rawEnd, String changelogId) implements PartitionLogs {
        @Override
        public OptionalLong firstRawAfter(long time, long before) {
            return OptionalLong.empty();
        }

        @Override
        public OptionalLong groupOffset() {
            return OptionalLong.empty();
        }

        @Override
        public OptionalLong lastPublished(String rawTopicId) {
            return OptionalLong.empty();
        }

        @Override
        public Optional<Batch.Progress> lastBatch() {
            return Optional.empty();
        }
    }

    private FlowTestDriver holdingTwoRecords() {
        FlowTestDriver driver = new FlowTestDriver(directory, YAML);
        driver.send("a", "{'id':'a','seq':2}");
        driver.send("a", "{'id':'a','seq':3}");
        driver.settle();
        return driver;
    }

    @Test
    void chunkThatTheChangelogHasDroppedIsALoss() {
        try (FlowTestDriver driver = holdingTwoRecords()) {
            driver.store().entries.keySet().removeIf(key -> key[0] == 'c');

            assertThatThrownBy(driver::crash).hasMessageContaining("2 unfinished records of test.raw-0 are missing");
        }
    }

    @Test
    void localStateThatOutlivesItsChangelogIsWrittenToTheNewOne() {
        try (FlowTestDriver driver = holdingTwoRecords()) {
            long size = driver.store().entries.values().stream()
                    .mapToLong(value -> value.length)
                    .sum();

            assertThat(bytesWrittenByOpening(driver, "first")).isLessThan(size);
            assertThat(bytesWrittenByOpening(driver, "first")).isZero();
            assertThat(bytesWrittenByOpening(driver, "second")).isGreaterThan(size);
        }
    }

    private static long bytesWrittenByOpening(FlowTestDriver driver, String changelogId) {
        long before = driver.store().bytesWritten;
        new PartitionRecovery(driver.resources(), 0, driver.store(), new Logs(0, 2, changelogId))
                .open(null)
                .close();
        return driver.store().bytesWritten - before;
    }

    @Test
    void retentionBeforeTheFirstStartIsALoss() {
        try (FlowTestDriver driver = new FlowTestDriver(directory, YAML)) {
            assertThatThrownBy(
                            () -> new PartitionRecovery(driver.resources(), 0, driver.store(), new Logs(7, 9, "first")))
                    .hasMessageContaining("offsets 0 to 6 of test.raw-0 were removed");
        }
    }
}
