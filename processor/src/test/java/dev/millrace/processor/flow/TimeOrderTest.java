package dev.millrace.processor.flow;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TimeOrderTest {
    private static final Duration WAIT = Duration.ofSeconds(5);

    private FlowTestDriver driver;

    @BeforeEach
    void start(@TempDir Path directory) {
        driver = new FlowTestDriver(
                directory,
                "record: {key: id, fields: {id: text, name: text, time: timestamp}}\norder: {by: time, wait: 5s}");
    }

    @AfterEach
    void stop() {
        driver.close();
    }

    private void arrive(String name, String time) {
        driver.send("a", "{'id':'a','name':'" + name + "','time':'" + time + "'}");
    }

    @Test
    void recordsAreHeldAndLeaveInTimeOrderWithTiesInOrderOfArrival() {
        arrive("c", "2024-06-10T05:00:03Z");
        arrive("b1", "2024-06-10T05:00:02Z");
        arrive("b2", "2024-06-10T05:00:02Z");
        arrive("a", "2024-06-10T05:00:01Z");
        driver.live(WAIT.minusMillis(1));
        assertThat(driver.rows).isEmpty();
        driver.crash();
        driver.live(Duration.ofMillis(300));
        arrive("old", "2024-06-10T05:00:02Z");
        arrive("same", "2024-06-10T05:00:03Z");
        driver.finish();
        assertThat(driver.written("name")).isEqualTo("a b1 b2 c old* same");
    }

    @Test
    void clockInTheFutureDoesNotMakeItsKeyLate() {
        arrive("a", "2024-06-10T05:00:01Z");
        arrive("wild", "2099-01-01T00:00:00Z");
        driver.live(WAIT);
        arrive("old", "2024-06-10T04:00:00Z");
        arrive("c", "2024-06-10T05:00:03Z");
        arrive("b", "2024-06-10T05:00:02Z");
        driver.finish();
        assertThat(driver.written("name")).isEqualTo("a wild old* b c");
    }

    @Test
    void leapWithinOldDataIsTakenBackWhenTheKeyGoesOnBeforeIt() {
        arrive("a", "2015-03-07T00:00:00Z");
        arrive("wild", "2019-04-07T00:00:00Z");
        driver.live(WAIT);
        IntStream.rangeClosed(1, 4).forEach(second -> arrive("n" + second, "2015-03-07T00:00:0" + second + "Z"));
        driver.finish();
        assertThat(driver.written("name")).isEqualTo("a wild n1* n2* n3 n4");
    }
}
