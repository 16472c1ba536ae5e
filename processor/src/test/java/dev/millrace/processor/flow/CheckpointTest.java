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

    private static void publish(Rig rig, int key, long seq) {
        rig.send("k" + key, "{'id':'k" + key + "','seq':" + seq + "}");
    }

    private static long bytesWrittenBy(Rig rig, Runnable action) {
        long before = rig.store().bytesWritten;
        action.run();
        return rig.store().bytesWritten - before;
    }

    @Test
    void heldRecordsCostNothingUntilTheyChange() {
        try (Rig rig = new Rig(directory, YAML)) {
            IntStream.range(0, 200_000).forEach(i -> publish(rig, i / 2, 2 + i % 2));
            rig.settle();
            assertThat(rig.gauge("held.records")).isEqualTo(200_000);

            assertThat(bytesWrittenBy(rig, () -> rig.live(Duration.ofMinutes(1))))
                    .isZero();
            publish(rig, 777, 1);
            assertThat(bytesWrittenBy(rig, rig::settle)).isLessThan(1000);
            assertThat(rig.written("seq")).isEqualTo("1 2 3");

            rig.crash();
            rig.finish();
            assertThat(rig.rows).hasSize(200_001);
            assertThat(rig.store().count('c') + rig.store().count('d')).isZero();
        }
    }

    @Test
    void keysBeyondTheCacheGoToTheStoreAndExpireThere() {
        try (Rig rig = new Rig(directory, YAML + "memory: 1MB")) {
            for (int seq : new int[] {1, 2, 2}) {
                for (int key = 0; key < 5000; key++) {
                    publish(rig, key, seq);
                    if (key % 1000 == 999) {
                        rig.settle();
                    }
                }
            }
            assertThat(rig.rows).hasSize(10_000);
            assertThat(rig.rejects).hasSize(5000);
            assertThat(rig.store().count('k')).isEqualTo(5000);

            for (int round = 1; round <= 3; round++) {
                rig.pass(Duration.ofDays(2));
                publish(rig, -1, 1);
                rig.settle();
            }
            assertThat(rig.store().count('k')).isZero();
        }
    }

    @Test
    void stateOfALaterReleaseIsRefused() {
        try (Rig rig = new Rig(directory, YAML)) {
            rig.store().put(new byte[] {'a'}, new byte[] {6});
            assertThatThrownBy(rig::crash)
                    .hasMessageContaining("format version 3")
                    .hasMessageContaining("upgrade");
        }
    }

    @Test
    void messageThatIsNotARecordDoesNotStopItsPartition() {
        try (Rig rig = new Rig(directory, YAML)) {
            rig.send(0, null, null);
            rig.send(0, null, new byte[] {(byte) 0xFF, 0, 1});
            rig.send(0, null, new byte[2 << 20]);
            publish(rig, 1, 1);
            rig.settle();
            assertThat(rig.skipped).isEqualTo(1);
            assertThat(rig.reasons()).containsExactly("malformed", "too_large");
            assertThat(rig.rejects.get(1).problem().detail())
                    .isEqualTo("the record is 2 MB; the limit is 1 MB (record.max_size)");
            assertThat(rig.rows).hasSize(1);
            assertThat(rig.pending()).isZero();
        }
    }
}
