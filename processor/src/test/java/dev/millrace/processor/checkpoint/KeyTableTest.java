package dev.millrace.processor.checkpoint;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.schemas.topic.WireReader;
import dev.millrace.schemas.topic.WireWriter;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import org.junit.jupiter.api.Test;

/** Idle keys are forgotten as fast as new ones come, and no others are. */
class KeyTableTest {
    private static final Duration IDLE = Duration.ofSeconds(4);
    private static final long NO_CACHE = 0;
    private static final long LARGE_CACHE = Long.MAX_VALUE;

    private static final class Visits extends KeyTable.State {
        long count;
        boolean busy;

        @Override
        protected boolean isBusy() {
            return busy;
        }

        @Override
        protected int weight() {
            return 1;
        }

        @Override
        protected void write(WireWriter out, boolean whole) {
            out.writeLong(count);
        }

        @Override
        protected void read(WireReader in) {
            count = in.readLong();
        }
    }

    private final NavigableMap<byte[], byte[]> entries = new TreeMap<>(Arrays::compareUnsigned);
    private long scanned;
    private long now = 1;

    private final CheckpointStore store = new CheckpointStore() {
        @Override
        public byte[] get(byte[] key) {
            return entries.get(key);
        }

        @Override
        public void put(byte[] key, byte[] value) {
            entries.put(key, value);
        }

        @Override
        public void delete(byte[] key) {
            entries.remove(key);
        }

        @Override
        public void scan(byte[] from, byte[] to, BiPredicate<byte[], byte[]> visitor) {
            for (Map.Entry<byte[], byte[]> entry :
                    entries.subMap(from, true, to, true).entrySet()) {
                scanned++;
                if (!visitor.test(entry.getKey(), entry.getValue())) {
                    return;
                }
            }
        }
    };

    private final KeyTable<Visits> table = open();

    private KeyTable<Visits> open() {
        return new KeyTable<>(store, key -> new Visits(), IDLE);
    }

    private void visit(String prefix, int keys) {
        for (int i = 0; i < keys; i++) {
            table.visit(prefix + i, now).count++;
        }
    }

    @Test
    void twoMillionKeysPassThroughWithLittleMoreThanTheLiveOnesStored() {
        int perSecond = 50_000;
        int seconds = Boolean.getBoolean("quick") ? 10 : 40;
        for (int second = 0; second < seconds; second++, now += 1000) {
            visit(second + "-", perSecond);
            table.checkpoint(now, NO_CACHE);
            assertThat(entries.size()).isLessThanOrEqualTo(2 * perSecond * (int) IDLE.toSeconds());
        }
        assertThat(open().get((seconds - 5) + "-0").count).isEqualTo(1);
    }

    @Test
    void sweepGoesOnInBoundedStepsWhenTrafficHasStopped() {
        visit("old", 100_000);
        table.checkpoint(now, NO_CACHE);
        now += IDLE.toMillis() + 1;
        table.checkpoint(now, NO_CACHE);
        assertThat(entries.size()).isBetween(50_000, 90_000);
        for (int step = 0; step < 4; step++) {
            assertThat(table.isSweeping()).isTrue();
            table.checkpoint(now, NO_CACHE);
        }
        assertThat(table.isSweeping()).isFalse();
        assertThat(entries).isEmpty();
    }

    @Test
    void idleKeysLeaveTheCacheAndTheJournalButBusyAndRecentOnesStay() {
        visit("old", 1000);
        visit("busy", 1);
        table.get("busy0").busy = true;
        table.checkpoint(now, LARGE_CACHE);
        now += 1;
        visit("recent", 1);
        table.checkpoint(now, LARGE_CACHE);
        now += IDLE.toMillis();
        table.checkpoint(now, LARGE_CACHE);

        assertThat(entries.keySet()).map(EntryKind::nameOf).containsExactly("busy0", "recent0");
        assertThat(table.get("old0").count).isZero();
        assertThat(table.get("busy0").busy).isTrue();
    }

    @Test
    void checkpointsBetweenSweepsReadNothing() {
        visit("key", 1000);
        table.checkpoint(now, NO_CACHE);
        scanned = 0;
        for (int i = 0; i < 100; i++) {
            visit("key", 10);
            table.checkpoint(++now, NO_CACHE);
        }
        assertThat(scanned).isZero();
    }
}
