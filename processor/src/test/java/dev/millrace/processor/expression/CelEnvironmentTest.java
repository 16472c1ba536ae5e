package dev.millrace.processor.expression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.processor.flow.FlowTestDriver;
import dev.millrace.schemas.field.FieldType;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Where Millrace goes beyond plain CEL: its numbers, its names and its warnings. */
class CelEnvironmentTest {
    private static final String YAML = """
            record:
              key: id
              fields: {id: text, m: long, qty: long, big: long, speed: double, a: decimal, b: decimal, wide: decimal,
                       doc: json, unit price: decimal, e-mail: text, in: long, größe: long, a.b: long, prev: long}
            derive:
              out:
                type: %s
                value: >-
                  %s
            """;
    private static final String RECORD = """
            {'id':'k','m':1500,'qty':3,'big':9007199254740993,'speed':80,'a':1.10,'b':2.20,'wide':12345678901234567890.12,
             'doc':{'iccid':89014103211118510720,'f':1.50,'n':7,'pi':3.14159265358979323846,'o':{'f':1.0,'s':'x','z':null}},
             'unit price':19.99,'e-mail':'x@example.com','in':4,'größe':5,'a.b':6,'prev':8}""".replace("\n", "");

    @TempDir
    Path directory;

    private String result(String type, String expression) {
        try (FlowTestDriver driver = new FlowTestDriver(directory, YAML.formatted(type, expression))) {
            driver.send("k", RECORD);
            driver.settle();
            assertThat(driver.rejects)
                    .extracting(reject -> reject.problem().detail())
                    .isEmpty();
            Object value = driver.column("out").get(0);
            return value == null ? null : FieldType.text(value);
        }
    }

    private List<String> doubts(String type, String expression) {
        return Expressions.compile(FlowTestDriver.pipeline(directory, YAML.formatted(type, expression)))
                .doubts();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '~', textBlock = """
            decimal # a + b                                  # 3.3
            double  # a + b                                  # 3.3
            boolean # a + b == 3.3                           # true
            boolean # a + b > 3.3                            # false
            boolean # a + b in [3.3]                         # true
            text    # string(a + b)                          # 3.3
            json    # {'sum': a + b}                         # {"sum":3.3}
            decimal # a * qty                                # 3.3
            decimal # a * (1.0 - 0.07)                       # 1.023
            decimal # wide + 0.01                            # 12345678901234567890.13
            decimal # -wide                                  # -12345678901234567890.12
            decimal # math.greatest(a, wide, 2)              # 12345678901234567890.12
            decimal # a / 3                                  # 0.3666666666666666666666666666666667
            decimal # math.round(1.005 * 100.0) / 100.0      # 1.01
            decimal # b % 1                                  # 0.2
            decimal # decimal('0.1') + doc.f                 # 1.6
            decimal # [a, b].map(x, x * qty)[1]              # 6.6
            long    # int(4.35 * 100.0 + a - a)              # 435
            """)
    void decimalsAreExact(String type, String expression, String expected) {
        assertThat(result(type, expression)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '~', textBlock = """
            text    # doc.iccid                              # 89014103211118510720
            text    # string(doc.iccid)                      # 89014103211118510720
            text    # string(doc['iccid'])                   # 89014103211118510720
            text    # string(doc['o']['f'])                  # 1.0
            long    # int(doc['pi']) + size(doc['o']['s'])   # 4
            decimal # doc.iccid + 1                          # 89014103211118510721
            boolean # doc.iccid == 89014103211118510720      # true
            boolean # doc.iccid == 89014103211118510721      # false
            boolean # doc.iccid > 0                          # true
            double  # doc.iccid                              # 8.901410321111851E19
            json    # [doc.iccid, doc.pi, doc.f]             # [89014103211118510720,3.14159265358979323846,1.5]
            """)
    void numbersInJsonKeepTheirDigits(String type, String expression, String expected) {
        assertThat(result(type, expression)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '~', textBlock = """
            boolean # speed == 80                            # true
            boolean # speed != 80                            # false
            boolean # qty == 3.0                             # true
            boolean # speed in [60, 80]                      # true
            boolean # qty in [2.5, 3.0]                      # true
            decimal # big * 1.0                              # 9007199254740993
            double  # speed % 7                              # 3.0
            double  # speed * qty                            # 240.0
            double  # m / 1000.0                             # 1.5
            double  # speed > 50 ? 1 : 0.5                   # 1.0
            double  # speed > 90 ? speed : null              #
            double  # doc.n * 1.5                            # 10.5
            double  # doc.f * 2                              # 3.0
            long    # math.abs(1 - doc.n)                    # 6
            double  # math.abs(doc.f - 2) + math.abs(a - b)  # 1.6
            text    # 'abc'.substring(doc['n'] % doc.n)      # abc
            double  # math.round(qty)                        # 3.0
            long    # int(distance(0, 0, 1, 0))              # 111195
            long    # m / 1000                               # 1
            """)
    void wholeNumbersMixWithFractions(String type, String expression, String expected) {
        assertThat(result(type, expression)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '~', textBlock = """
            text # doc.o                                     # {"f":1.0,"s":"x","z":null}
            text # [qty, doc.n]                              # [3,7]
            text # {'sum': a + b}                            # {"sum":3.3}
            text # doc.o.s                                   # x
            json # [bytes(id)]                               # ["aw=="]
            """)
    void objectOrListInATextFieldIsJson(String type, String expression, String expected) {
        assertThat(result(type, expression)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '~', textBlock = """
            decimal # `unit price` * qty                     # 59.97
            text    # `e-mail` + ' `e-mail`'                 # x@example.com `e-mail`
            long    # `in` + `größe` + `a.b` + `prev`        # 23
            decimal # prev == null ? a : prev.`unit price`   # 1.1
            """)
    void anyFieldCanBeNamedInBackquotes(String type, String expression, String expected) {
        assertThat(result(type, expression)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '~', textBlock = """
            unit price * qty     # `unit price` * qty
            size(e-mail)         # size(`e-mail`)
            größe + 1            # `größe` + 1
            in + 1               # `in` + 1
            """)
    void nameThatNeedsBackquotesIsShownWithThem(String expression, String spelling) {
        assertThatThrownBy(() -> doubts("double", expression)).hasMessageEndingWith(spelling);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '~', textBlock = """
            double  # m / 1000                     # double(m) / 1000.0                      # 1.5
            decimal # m / 1000 + qty               # double(m) / 1000.0 + qty                # 4.5
            double  # double(m / 1000)             # double(double(m) / 1000.0)              # 1.5
            double  # speed * (qty / `in`)         # speed * (double(qty) / double(`in`))    # 60.0
            double  # qty > 0 ? doc.n / 2 : 0      # (qty > 0) ? (double(doc.n) / 2.0) : 0   # 3.5
            boolean # m / 1000 > 1.2               # double(m) / 1000.0 > 1.2                # true
            """)
    void divisionThatLosesAWantedFractionWarnsWithASpellingThatKeepsIt(
            String type, String expression, String spelling, String expected) {
        assertThat(doubts(type, expression))
                .singleElement()
                .asString()
                .contains("pipeline.yaml:8: derive.out")
                .endsWith(spelling);
        assertThat(doubts(type, spelling)).isEmpty();
        assertThat(result(type, spelling)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', textBlock = """
            long    # m / 1000
            double  # int(m / 1000)
            double  # speed / 2
            boolean # m / 1000 == qty
            """)
    void divisionThatIsMeantToBeWholeOrHasAFractionDoesNotWarn(String type, String expression) {
        assertThat(doubts(type, expression)).isEmpty();
    }
}
