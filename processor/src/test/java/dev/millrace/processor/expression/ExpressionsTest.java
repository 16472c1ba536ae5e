package dev.millrace.processor.expression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.processor.flow.FlowTestDriver;
import dev.millrace.schemas.pipeline.PipelineException;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExpressionsTest {
    private static final String RECORD = """
            record:
              key: id
              fields: {id: text, seq: long, x: double, y: double, price: decimal, at: timestamp, day: date, tags: json, note: text}
            order: {by: seq, start: 1}
            """;

    @TempDir
    Path directory;

    private static String derive(String type, String expression) {
        return RECORD + "derive:\n  out:\n    type: " + type + "\n    value: >-\n      " + expression;
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            long      # seq * 2                                  # 2
            double    # seq                                      # 1.0
            double    # x * 0.1 + 0.2                            # 0.30000000000000004
            decimal   # price * 2.0                              # 3.0
            text      # note == null ? 'none' : note             # none
            text      # note                                     #
            text      # id.upperAscii() + string(seq)            # A1
            boolean   # x > 0 && at != null && y < 5.0           # true
            timestamp # at + duration('1h')                      # 2024-06-10T07:00:00Z
            long      # at.getHours()                            # 6
            date      # day + duration('24h')                    # 2024-06-11
            date      # at                                       # 2024-06-10
            long      # tags.a[1] + size(tags)                   # 4
            boolean   # tags.b == null && has(tags.a)            # true
            json      # {'n': seq, 'note': note}                 # {"n":1,"note":null}
            long      # int(distance(x, y, x + 1.0, y))          # 111195
            double    # math.greatest(x, y)                      # 2.5
            """)
    void derivesEachType(String type, String expression, String expected) {
        try (FlowTestDriver driver = new FlowTestDriver(directory, derive(type, expression))) {
            driver.send(
                    "a",
                    "{'id':'a','seq':1,'x':1,'y':2.5,'price':1.50,'at':'2024-06-10T06:00:00Z','day':'2024-06-10','tags':{'a':[1,2],'b':null}}");
            driver.settle();
            assertThat(driver.rejects).isEmpty();
            assertThat(driver.written("out")).isEqualTo(String.valueOf(expected));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            long   # sqe + 1            # undeclared reference to 'sqe'
            long   # prev.sqe           # undefined field 'sqe'
            long   # id                 # gives string, not long
            double # x + 'a'            # no matching overload
            double # distance(x, y)     # no matching overload
            long   # (1 +               # derive.out
            """)
    void mistakeIsFoundAtTheStartWithItsLine(String type, String expression, String complaint) {
        assertThatThrownBy(() -> Expressions.compile(FlowTestDriver.pipeline(directory, derive(type, expression))))
                .isInstanceOf(PipelineException.class)
                .hasMessageContaining("pipeline.yaml:8")
                .hasMessageContaining(complaint);
    }

    @Test
    void failureRejectsTheRecordAndNamesTheNull() {
        try (FlowTestDriver driver = new FlowTestDriver(directory, derive("double", "x * 2.0"))) {
            driver.send("a", "{'id':'a','seq':1}");
            driver.settle();
            assertThat(driver.reasons()).containsExactly("expression_failed");
            assertThat(driver.rejects.get(0).problem().detail())
                    .startsWith("out: ")
                    .endsWith("(null here: x)");
        }
    }

    @Test
    void numberThatNoLongCanHoldDoesNotStopItsRecord() {
        try (FlowTestDriver driver = new FlowTestDriver(directory, derive("text", "tags.k"))) {
            driver.send("a", "{'id':'a','seq':1,'tags':{'k':'v','iccid':89014103211118510720,'far':1e999999999}}");
            driver.settle();
            assertThat(driver.written("out")).isEqualTo("v");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            text    # note.replace('', note)                      # steps for this record
            json    # note.split('').map(c, note)                 # steps for this record
            boolean # note.matches(tags.pattern)                  # a pattern may have at most
            decimal # tags.far + price                            # at most 1000 digits
            decimal # tags.wide * tags.wide                       # more than 1000 digits
            long    # int(tags.wide)                              # does not fit in 64 bits
            long    # seq + 9223372036854775807                   # overflow
            decimal # price / 0                                   # the result is Infinity
            """)
    void recordThatAnExpressionCannotTakeIsARejectAndTheNextGoesOn(String type, String expression, String complaint) {
        try (FlowTestDriver driver = new FlowTestDriver(
                directory, derive(type, "seq == 0 ? null : " + expression).replace("start: 1", "start: 0"))) {
            driver.send(
                    "a",
                    "{'id':'a','seq':1,'price':1,'note':'%s','tags':{'pattern':'((a{999}){999}){999}','far':1e999999999,'wide':%s}}"
                            .formatted("a".repeat(90_000), "9".repeat(900)));
            driver.send("b", "{'id':'b','seq':0}");
            driver.finish();
            assertThat(driver.reasons()).containsExactly("expression_failed");
            assertThat(driver.rejects.get(0).problem().detail()).contains(complaint);
            assertThat(driver.written("id")).isEqualTo("b");
        }
    }

    @Test
    void stackOverflowIsARejectToo() {
        try (FlowTestDriver driver = new FlowTestDriver(directory, derive("boolean", "id.matches(note)"))) {
            driver.send("a", "{'id':'a','seq':1,'note':'%s'}".formatted("(".repeat(45_000) + "a" + ")".repeat(45_000)));
            driver.send("a", "{'id':'a','seq':2,'note':'a'}");
            driver.settle();
            assertThat(driver.rejects.get(0).problem().detail()).contains("nested too deeply");
            assertThat(driver.written("seq")).isEqualTo("2");
        }
    }

    @Test
    void filterThatGivesNullSkipsTheRecordAndWarnsOnce() {
        try (FlowTestDriver driver = new FlowTestDriver(directory, RECORD + "filter: tags.on")) {
            driver.send("a", "{'id':'a','seq':1,'tags':{'on':null}}");
            driver.send("a", "{'id':'a','seq':2,'tags':{'on':null}}");
            driver.send("a", "{'id':'a','seq':3,'tags':{'on':true}}");
            driver.settle();
            assertThat(driver.written("seq")).isEqualTo("3");
            assertThat(driver.skipped).isEqualTo(2);
            assertThat(driver.warnings).singleElement().asString().contains("pipeline.yaml:5", "null", "skipped");
        }
    }

    @Test
    void runningTotalOfDecimalsStaysExactAcrossRestarts() {
        try (FlowTestDriver driver =
                new FlowTestDriver(directory, derive("decimal", "prev == null ? price : prev.out + price"))) {
            for (int seq = 1; seq <= 3; seq++) {
                driver.send("a", "{'id':'a','seq':" + seq + ",'price':0.10}");
                driver.settle();
                driver.crash();
            }
            assertThat(driver.written("out")).isEqualTo("0.1 0.2 0.3");
        }
    }

    @Test
    void prevSurvivesARestartAndPassesOverLateAndSkippedRecords() {
        String yaml =
                derive("long", "prev == null ? seq : prev.out + seq") + "\nfilter: prev == null || seq != prev.seq + 3";
        try (FlowTestDriver driver = new FlowTestDriver(directory, yaml)) {
            for (int seq : new int[] {1, 3, 2, 4, 7, 8}) {
                driver.send("a", "{'id':'a','seq':" + seq + "}");
                driver.live(Duration.ofSeconds(5));
                driver.deploy(yaml);
            }
            assertThat(driver.written("seq")).isEqualTo("1 3 2* 4 8");
            assertThat(driver.written("out")).isEqualTo("1 4 2* 8 16");
        }
    }
}
