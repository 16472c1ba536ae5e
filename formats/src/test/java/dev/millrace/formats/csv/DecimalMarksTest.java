package dev.millrace.formats.csv;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.formats.Dialect;
import dev.millrace.formats.Format;
import dev.millrace.formats.ParsedInput;
import dev.millrace.formats.ReadResult;
import dev.millrace.formats.RecordParsers;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.TimeFormat;
import dev.millrace.schemas.record.Layout;
import dev.millrace.schemas.record.Origin;
import dev.millrace.schemas.record.RawRecord;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DecimalMarksTest {
    private static final Dialect CSV = Dialect.ANY.withFormat(Format.CSV);

    private static ReadResult column(String delimiter, String type, String values) {
        StringBuilder file = new StringBuilder("id" + delimiter + "v");
        for (String value : values.split(" ", -1)) {
            file.append("\nx").append(delimiter).append(delimiter.equals(",") ? "'" + value + "'" : value);
        }
        return ReadResult.of(file.toString(), CSV, "v:" + type);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ; | double  | 1.200 1.234,50     | 1200.0 1234.5
            ; | decimal | 1.234,50 1.200 7   | 1234.50 1200 7
            , | double  | 1.200 1.234,50     | 1200.0 1234.5
            ; | double  | 1,200 1,234.50     | 1200.0 1234.5
            , | double  | 1,200 1,234,567 NA | 1200.0 1234567.0 null
            ; | long    | 1.000 1.234.567    | 1000 1234567
            , | long    | 1,000 950          | 1000 950
            ; | double  | 1.200 3.5          | 1.2 3.5
            ; | double  | 1,200 3,125        | 1.2 3.125
            , | double  | 1,200 3,5          | 1.2 3.5
            , | double  | 1.200 3.125        | 1.2 3.125
            ; | double  | 1\u00A0234,567     | 1234.567
            """)
    void restOfItsColumnSettlesANumber(String delimiter, String type, String values, String expected) {
        assertThat(column(delimiter, type, values).cleanRows()).containsExactly(expected.split(" "));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ; | 1.5 2,5 3,5 7           | 2.5 3.5 7.0 | 2: v: "1.5" is written with a decimal point
            , | 1.5 2,5                 | 1.5        | 3: v: "2,5" is written with a decimal comma
            ; | 1.200 2,5               | 2.5        | 2: v: "1.200" is ambiguous
            , | 1,200 2.5               | 2.5        | 2: v: "1,200" is ambiguous
            ; | 1.200 1.234,5 2.5 3,5   | 1234.5 3.5 | 2: v: "1.200" is ambiguous
            ; | 1.200 1,200 7           | 7.0        | 2: v: "1.200" is ambiguous
            """)
    void columnNeverHasBothMarks(String delimiter, String values, String expected, String reject) {
        ReadResult reading = column(delimiter, "double", values);
        assertThat(reading.rows()).containsExactly(expected.split(" "));
        assertThat(reading.rejects()).first().asString().startsWith(reject).contains("decimal_mark");
    }

    @Test
    void eachColumnHasItsOwnMark() {
        ReadResult reading = ReadResult.of("a;b;n\n1.200;1.200;1.200\n1.234,5;52.12345;7\n", CSV, "a:double b:double");
        assertThat(reading.cleanRows()).containsExactly("1200.0|1.2", "1234.5|52.12345");
    }

    @Test
    void otherColumnsSettleOnlyAWholeNumber() {
        assertThat(ReadResult.of("a;n\n3,5;1.000\n", CSV, "a:double n:long").cleanRows())
                .containsExactly("3.5|1000");
        assertThat(ReadResult.of("a;n\n3,5;1.000\n", CSV, "a:double n:double").rejects())
                .singleElement()
                .asString()
                .contains("is ambiguous");
    }

    @Test
    void evidenceIsLookedForFarBelow() {
        String file = "id;v\n" + "x;7\n".repeat(10_000) + "x;1.200\n".repeat(50_000) + "x;1.234,50";
        assertThat(ReadResult.of(file, CSV, "v:double").cleanRows()).containsOnly("7.0", "1200.0", "1234.5");
        assertThat(ReadResult.of(file.getBytes(UTF_16LE), CSV, "v:double").cleanRows())
                .hasSize(60_001)
                .containsOnly("7.0", "1200.0", "1234.5");
    }

    @Test
    void guessIsWarnedOfAndThenKept() {
        ReadResult reading = ReadResult.ofLines(CSV, "v:double", "id;v", "x;1.200", "x;1.300", "x;1.234,50");
        assertThat(reading.rows()).containsExactly("1.2", "1.3");
        assertThat(reading.warnings()).singleElement().asString().contains("\"1.200\" in column \"v\"", "decimal_mark");
        assertThat(reading.rejects()).singleElement().asString().contains("its column is read with a decimal point");
    }

    @Test
    void fieldsOwnMarkWinsOverThatStoredWithTheRecord() throws IOException {
        RawRecord stored = firstRecord("id;v\nx;1.200\nx;2,5\n");
        Field comma = new Field("v", FieldType.DOUBLE, "v", false, null, null, TimeFormat.ANY, Field.DecimalMark.COMMA);
        Object[] values = new Object[1];
        assertThat(new RecordParsers(List.of(comma)).parse(stored, values)).isNull();
        assertThat(values).containsExactly(1200.0);
    }

    @Test
    void layoutHasMarksOnlyWhereTheyAreNeeded() throws IOException {
        assertThat(firstRecord("id,v\nx,1.200\nx,2.5\n").origin().layout())
                .isEqualTo(new Layout("csv", ",.", List.of("id", "v")));
        assertThat(firstRecord("id;v\nx;1.234,5\n").origin().layout())
                .isEqualTo(new Layout("csv2", ";,q-C", List.of("id", "v")));
        assertThat(CsvLayout.of(new Layout("csv2", ";,q-X", List.of("id", "v"))))
                .isEmpty();
    }

    @Test
    void decimalCommaOutsideAColumnIsWarnedOf() {
        List<String> warnings = new ArrayList<>();
        Object[] values = new Object[1];
        new RecordParsers(ParsedInput.fields("v:double"), new Warnings(warnings::add))
                .parse(new RawRecord(new Origin("in", Layout.JSON), 1, ReadResult.bytes("{'v':'1.234,5'}")), values);
        assertThat(values).containsExactly(1234.5);
        assertThat(warnings).singleElement().asString().contains("decimal_mark");
    }

    private static RawRecord firstRecord(String file) throws IOException {
        return CSV.framer(
                        new ByteArrayInputStream(ReadResult.bytes(file)),
                        "in",
                        ParsedInput.fields("v:double"),
                        ParsedInput.MAX_SIZE)
                .next()
                .record();
    }
}
