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
class RecoveryTest {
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

    private Rig holdingTwoRecords() {
        Rig rig = new Rig(directory, YAML);
        rig.send("a", "{'id':'a','seq':2}");
        rig.send("a", "{'id':'a','seq':3}");
        rig.settle();
        return rig;
    }

    @Test
    void chunkThatTheChangelogHasDroppedIsALoss() {
        try (Rig rig = holdingTwoRecords()) {
            rig.store().entries.keySet().removeIf(key -> key[0] == 'c');

            assertThatThrownBy(rig::crash).hasMessageContaining("2 unfinished records of test.raw-0 are missing");
        }
    }

    @Test
    void localStateThatOutlivesItsChangelogIsWrittenToTheNewOne() {
        try (Rig rig = holdingTwoRecords()) {
            long size = rig.store().entries.values().stream()
                    .mapToLong(value -> value.length)
                    .sum();

            assertThat(bytesWrittenByOpening(rig, "first")).isLessThan(size);
            assertThat(bytesWrittenByOpening(rig, "first")).isZero();
            assertThat(bytesWrittenByOpening(rig, "second")).isGreaterThan(size);
        }
    }

    private static long bytesWrittenByOpening(Rig rig, String changelogId) {
        long before = rig.store().bytesWritten;
        new Recovery(rig.workshop(), 0, rig.store(), new Logs(0, 2, changelogId))
                .open(null)
                .close();
        return rig.store().bytesWritten - before;
    }

    @Test
    void retentionBeforeTheFirstStartIsALoss() {
        try (Rig rig = new Rig(directory, YAML)) {
            assertThatThrownBy(() -> new Recovery(rig.workshop(), 0, rig.store(), new Logs(7, 9, "first")))
                    .hasMessageContaining("offsets 0 to 6 of test.raw-0 were removed");
        }
    }
}
