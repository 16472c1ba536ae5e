package dev.millrace.database;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class WriteSizeTest {
    private long now;
    private final WriteSize size = new WriteSize(() -> now);

    private void timeOutAfterThreeSeconds(int rows) {
        size.trying(rows);
        now += Duration.ofSeconds(3).toNanos();
        size.timedOut();
    }

    @Test
    void eachTimeoutCutsWhatWasTriedDownToOneRow() {
        timeOutAfterThreeSeconds(800);
        assertThat(size.rows()).isEqualTo(100);
        timeOutAfterThreeSeconds(5000);
        assertThat(size.rows()).isEqualTo(12);
        timeOutAfterThreeSeconds(3);
        assertThat(size.rows()).isEqualTo(1);
    }

    @Test
    void limitRisesOnlyWhenThereIsTimeToSpare() {
        timeOutAfterThreeSeconds(800);
        size.committed(100, Duration.ofSeconds(2).toNanos());
        size.committed(1, Duration.ofMillis(20).toNanos());
        assertThat(size.rows()).isEqualTo(100);
        size.committed(100, Duration.ofMillis(500).toNanos());
        assertThat(size.rows()).isEqualTo(200);
    }

    @Test
    void largerWriteIsTriedOnceInAWhile() {
        timeOutAfterThreeSeconds(800);
        now += Duration.ofMinutes(6).toNanos();
        size.committed(100, Duration.ofSeconds(2).toNanos());
        size.committed(200, Duration.ofSeconds(2).toNanos());
        assertThat(size.rows()).isEqualTo(200);
    }
}
