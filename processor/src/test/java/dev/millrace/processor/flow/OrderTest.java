package dev.millrace.processor.flow;

import static java.util.Comparator.comparing;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.schemas.record.RawRecord;
import dev.millrace.schemas.topic.RawMessage;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The rules of docs/ordering.md, for a counter. */
class OrderTest {
    private static final Duration WAIT = Duration.ofSeconds(5);

    @TempDir
    Path directory;

    private FlowTestDriver driver;

    private static String yaml(String order) {
        return """
                record:
                  key: id
                  fields: {id: text, seq: long, boot: text, time: timestamp, latitude: {type: double, max: 90}}
                order: {by: seq, wait: 5s, %s}
                """.formatted(order);
    }

    private void start(String order) {
        driver = new FlowTestDriver(directory, yaml(order));
    }

    private void publish(long seq, String more) {
        driver.send("a", "{'id':'a','seq':" + seq + more + "}");
    }

    private void arrive(long... numbers) {
        LongStream.of(numbers).forEach(seq -> publish(seq, ""));
        driver.settle();
    }

    @AfterEach
    void stop() {
        driver.close();
    }

    @Test
    void filledHoleEndsTheWaitAtOnce() {
        start("start: 1");
        arrive(1, 3);
        assertThat(driver.written("seq")).isEqualTo("1");
        arrive(2);
        assertThat(driver.written("seq")).isEqualTo("1 2 3");
        assertThat(driver.gaps()).isEmpty();
    }

    @Test
    void holeBecomesAGapAfterTheWait() {
        start("start: 1");
        arrive(1, 2, 5);
        driver.live(WAIT.minusMillis(1));
        assertThat(driver.written("seq")).isEqualTo("1 2");
        driver.live(Duration.ofMillis(1));
        assertThat(driver.written("seq")).isEqualTo("1 2 5");
        assertThat(driver.gaps()).containsExactly("a:3-4");
    }

    @Test
    void lateRecordShrinksItsGapAndItsRepeatIsADuplicate() {
        start("start: 1");
        arrive(1, 2, 5);
        driver.live(WAIT);
        arrive(3);
        assertThat(driver.gaps()).containsExactly("a:4-4");
        arrive(3, 4);
        assertThat(driver.written("seq")).isEqualTo("1 2 5 3* 4*");
        assertThat(driver.reasons()).containsExactly("duplicate");
        assertThat(driver.gaps()).isEmpty();
    }

    @Test
    void lateRecordCanBeRejectedInstead() {
        start("start: 1, late: reject");
        arrive(1, 5);
        driver.live(WAIT);
        arrive(3);
        assertThat(driver.reasons()).containsExactly("late");
        assertThat(driver.gaps()).containsExactlyInAnyOrder("a:2-2", "a:4-4");
    }

    @Test
    void rejectedOrFilteredRecordFillsItsNumber() {
        driver = new FlowTestDriver(directory, yaml("start: 1") + "filter: seq != 3");
        arrive(1);
        publish(2, ",'latitude':91");
        arrive(3, 4);
        assertThat(driver.written("seq")).isEqualTo("1 4");
        assertThat(driver.reasons()).containsExactly("out_of_range");
        assertThat(driver.skipped).isEqualTo(1);
        assertThat(driver.gaps()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(longs = {9_000_000_000L, Long.MAX_VALUE})
    void wildNumberDoesNotLeaveItsKeyLateForEver(long wild) {
        start("start: 1");
        arrive(1, 2, wild, 3, 4);
        driver.live(WAIT);
        assertThat(driver.gaps()).containsExactly("a:5-" + (wild - 1));
        arrive(5, 6, 7, 9, 8, wild);
        assertThat(driver.written("seq")).isEqualTo("1 2 3 4 " + wild + " 5* 6* 7* 8 9");
        assertThat(driver.reasons()).containsExactly("duplicate");
    }

    @Test
    void bufferUploadedAfterARealLeapStaysLate() {
        start("start: 1");
        arrive(1);
        arrive(LongStream.range(50_000, 50_010).toArray());
        driver.live(WAIT);
        arrive(2, 3, 4, 5, 50_010);
        assertThat(driver.written("seq")).endsWith("50009 2* 3* 4* 5* 50010");
    }

    @Test
    void counterWraps() {
        start("wrap: 65536");
        arrive(65534, 0, 65535, 1);
        driver.live(WAIT);
        assertThat(driver.written("seq")).isEqualTo("65534 65535 0 1");
        assertThat(driver.gaps()).isEmpty();
    }

    @Test
    void gapAcrossAWrapIsTwoRanges() {
        start("wrap: 100, start: 97");
        arrive(97, 2, 100);
        driver.live(WAIT);
        assertThat(driver.gaps()).containsExactly("a:98-99", "a:0-1");
        assertThat(driver.reasons()).containsExactly("out_of_range");
    }

    @ParameterizedTest
    @ValueSource(strings = {"epoch: boot", "time: time"})
    void restartIsNeitherLateNorADuplicate(String setting) {
        start("start: 1, " + setting);
        LongStream.rangeClosed(1, 499).forEach(seq -> publish(seq, ",'boot':'x','time':" + (1_718_000_000 + seq)));
        publish(2, ",'boot':'y','time':1718009002");
        publish(500, ",'boot':'x','time':1718000500");
        publish(1, ",'boot':'y','time':1718009001");
        driver.live(WAIT);
        assertThat(driver.written("seq")).endsWith("499 500 1 2").doesNotContain("*");
        publish(7, ",'boot':'x','time':1718000007");
        driver.settle();
        assertThat(driver.reasons()).containsExactly("duplicate");
        assertThat(driver.gaps()).isEmpty();
    }

    private void publishAt(long seq, String time) {
        publish(seq, ",'time':'2024-06-10T" + time + ":00Z'");
    }

    @ParameterizedTest
    @ValueSource(strings = {"time: time", "time: time, start: 0", "time: time, wrap: 16"})
    void sameNumberWithANewerTimeIsARestartAndWithTheSameTimeADuplicate(String settings) {
        start(settings);
        publishAt(0, "08:00");
        publishAt(0, "08:05");
        publishAt(0, "08:05");
        driver.live(WAIT);
        driver.crash();
        publishAt(1, "08:06");
        publishAt(1, "08:10");
        publishAt(0, "08:00");
        publishAt(1, "08:06");
        driver.finish();
        assertThat(driver.written("time").replaceAll("2024-06-10T|:00Z", "")).isEqualTo("08:00 08:05 08:06 08:10");
        assertThat(driver.reasons()).containsExactly("duplicate", "duplicate", "duplicate");
    }

    @Test
    void deviceThatRestartsForEveryRecordLosesNone() {
        start("time: time");
        IntStream.range(10, 60).forEach(minute -> publishAt(0, "08:" + minute));
        driver.finish();
        assertThat(driver.column("time")).hasSize(50).isSortedAccordingTo(comparing(Object::toString));
        assertThat(driver.rejects).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"time: time", "time: time, start: 0"})
    void sameNumberFromBeforeTheFirstRecordIsLateAndNotADuplicate(String settings) {
        start(settings);
        publishAt(0, "08:05");
        publishAt(0, "08:00");
        publishAt(0, "08:00");
        publishAt(0, "08:05");
        driver.finish();
        assertThat(driver.written("time").split(" ", -1))
                .containsExactlyInAnyOrder("2024-06-10T08:05:00Z", "2024-06-10T08:00:00Z*");
        assertThat(driver.reasons()).containsExactly("duplicate", "duplicate");
    }

    @Test
    void oneWrongEpochDoesNotLeaveItsKeyLateForEver() {
        start("start: 1, epoch: boot");
        publish(1, ",'boot':'x'");
        publish(1, ",'boot':'garbled'");
        for (int seq = 2; seq <= 7; seq++) {
            driver.live(WAIT);
            publish(seq, ",'boot':'x'");
        }
        driver.live(WAIT);
        assertThat(driver.written("seq")).isEqualTo("1 1 2* 3* 4 5 6 7");
    }

    @Test
    void epochThatNeverRepeatsHoldsOnlyAFewRuns() {
        start("epoch: boot");
        IntStream.range(0, 1000).forEach(boot -> publish(1, ",'boot':'" + boot + "'"));
        driver.settle();
        assertThat(driver.gauge("held.records")).isLessThan(10);
        driver.finish();
        assertThat(driver.rows).hasSize(1000);
    }

    @Test
    void unexplainedRestartSaysWhichSettingWouldHelp() {
        start("start: 1");
        arrive(1, 2, 3, 1);
        assertThat(driver.rejects.get(0).problem().detail()).contains("order.epoch", "order.time");
    }

    @Test
    void downtimeOfTheProcessorInventsNoGap() {
        start("start: 1");
        arrive(1, 3);
        publish(2, "");
        driver.pass(WAIT.multipliedBy(10));
        driver.crash();
        driver.wake();
        driver.commit();
        driver.settle();
        assertThat(driver.written("seq")).isEqualTo("1 2 3");
        assertThat(driver.gaps()).isEmpty();
    }

    @Test
    void downtimeOfTheProducerInventsNoGap() {
        start("start: 1");
        arrive(1, 3);
        driver.pass(WAIT.multipliedBy(10));
        driver.broadcast(new RawMessage.Resume());
        arrive(2);
        assertThat(driver.written("seq")).isEqualTo("1 2 3");
    }

    @Test
    void backlogGivesUpOnWhatLiveTrafficWouldHave() {
        start("start: 1");
        publish(1, "");
        publish(3, "");
        driver.pass(WAIT);
        arrive(2);
        assertThat(driver.written("seq")).isEqualTo("1 3 2*");
    }

    @Test
    void keyThatHoldsTooMuchReleasesEarlyAndThatIsCounted() {
        start("start: 1, max_held: 10KB");
        arrive(LongStream.rangeClosed(2, 100).toArray());
        assertThat(driver.rows).hasSize(99);
        assertThat(driver.meters
                        .get("millrace.order.limit.reached")
                        .tag("limit", "max_held")
                        .counter()
                        .count())
                .isEqualTo(1);
    }

    @Test
    void fullBudgetReleasesTheOldestFirst() {
        driver = new FlowTestDriver(directory, yaml("start: 1") + "memory: 1MB");
        IntStream.range(0, 5000).forEach(id -> driver.send("k" + id, "{'id':'k" + id + "','seq':2}"));
        driver.settle();
        assertThat(driver.unread()).isZero();
        assertThat(driver.gauge("held.bytes")).isBetween(700_000.0, 0.75 * (1 << 20));
        assertThat(driver.written("id")).startsWith("k0 k1 k2 ");
    }

    @Test
    void recordInAForgottenGapIsStillWritten() {
        start("start: 1, max_gaps: 2");
        arrive(1, 3, 5, 7);
        driver.live(WAIT);
        arrive(2, 4, 5);
        assertThat(driver.written("seq")).isEqualTo("1 3 5 7 2* 4*");
        assertThat(driver.reasons()).containsExactly("duplicate");
    }

    @Test
    void idleKeyStartsAfresh() {
        start("start: 1, idle: 1h");
        arrive(1, 2);
        driver.live(Duration.ofMinutes(61));
        arrive(1);
        assertThat(driver.written("seq")).isEqualTo("1 2 1");
    }

    @Test
    void heldRecordsSurviveAChangeOfTheOrderSettings() {
        start("start: 1");
        arrive(1, 4, 3);
        driver.deploy(yaml("wrap: 1000"));
        driver.finish();
        assertThat(driver.written("seq")).isEqualTo("1 3 4");
    }

    @Test
    void replayedRejectIsNotTakenForADuplicate() {
        start("start: 1");
        arrive(1, 2);
        RawRecord first = driver.rows.get(0).raw();
        driver.send(0, new RawMessage.Pack(List.of(new RawRecord(first.origin(), first.line(), first.bytes(), 7))));
        driver.settle();
        assertThat(driver.written("seq")).isEqualTo("1 2 1*");
        assertThat(driver.pending()).isZero();
    }
}
