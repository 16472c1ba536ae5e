package dev.millrace.schemas.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.schemas.Warnings;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimesTest {
    private final List<String> warnings = new ArrayList<>();
    private final Warnings once = new Warnings(warnings::add);

    private String read(FieldType type, String text, String format, String zone, TimeFormat.Unit unit)
            throws InvalidValueException {
        TimeFormat time = new TimeFormat(
                format == null ? null : TimeFormat.compile(format), ZoneId.of(zone == null ? "Z" : zone), unit);
        Field field = new Field("at", type, "at", false, null, null, time, Field.DecimalMark.EITHER);
        return Objects.toString(new FieldReader(field.warningTo(once)).fromText(text), null);
    }

    private String instant(String text, String format, String zone) throws InvalidValueException {
        return read(FieldType.TIMESTAMP, text, format, zone, null);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            2024-06-10 09:00:00 BST              | Europe/London    | 2024-06-10T08:00:00Z
            2024-01-10 09:00:00 BST              | Europe/London    | 2024-01-10T08:00:00Z
            2024-06-10 09:00:00 BST              | Asia/Dhaka       | 2024-06-10T03:00:00Z
            2024-06-10 09:00:00 BST              | +01:00           | 2024-06-10T08:00:00Z
            2024-06-10 09:00:00 IST              | UTC+05:30        | 2024-06-10T03:30:00Z
            2024-06-10 09:00:00 GMT              | Europe/London    | 2024-06-10T09:00:00Z
            2024-06-10 09:00:00 IST              | Asia/Kolkata     | 2024-06-10T03:30:00Z
            2024-06-10 09:00:00 IST              | Europe/Dublin    | 2024-06-10T08:00:00Z
            2024-06-10 09:00:00 CST              | America/New_York | 2024-06-10T15:00:00Z
            2024-06-10 09:00:00 CST              | Asia/Shanghai    | 2024-06-10T01:00:00Z
            2024-06-10 09:00:00 CET              |                  | 2024-06-10T08:00:00Z
            2024-01-10 09:00:00 CEST             |                  | 2024-01-10T07:00:00Z
            2024-06-10 09:00:00 MESZ             |                  | 2024-06-10T07:00:00Z
            2024-06-10 09:00:00 est              |                  | 2024-06-10T14:00:00Z
            2024-11-03 01:30:00 PDT              |                  | 2024-11-03T08:30:00Z
            2024-11-03 01:30:00 PST              |                  | 2024-11-03T09:30:00Z
            2024-06-10 09:00:00 PST              | Asia/Manila      | 2024-06-10T01:00:00Z
            2024-06-10 09:00:00 Europe/London    |                  | 2024-06-10T08:00:00Z
            2024-06-10 09:00:00 GMT+02:00        |                  | 2024-06-10T07:00:00Z
            2016-12-31 23:59:60 UTC              |                  | 2016-12-31T23:59:59Z
            2017-01-01 00:59:60 CET              |                  | 2016-12-31T23:59:59Z
            2024-06-10 24:00:00 CEST             |                  | 2024-06-10T22:00:00Z
            """)
    void zoneIsReadAlikeWithAndWithoutAFormat(String text, String zone, String expected) throws InvalidValueException {
        assertThat(instant(text, "yyyy-MM-dd HH:mm:ss z", zone)).isEqualTo(expected);
        assertThat(instant(text, null, zone)).isEqualTo(expected);
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"BST,", "IST,", "CST,", "AST,", "BST,America/Chicago", "IST,Europe/Berlin"})
    void abbreviationThatTheZoneDoesNotSettleIsAmbiguous(String name, String zone) throws InvalidValueException {
        String text = "2024-06-10 09:00:00 " + name;
        for (String format : new String[] {null, "yyyy-MM-dd HH:mm:ss z"}) {
            assertThatThrownBy(() -> instant(text, format, zone)).hasMessageContainingAll(name, "ambiguous", "zone");
            assertThat(read(FieldType.DATE, text, format, zone, null)).isEqualTo("2024-06-10");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            /Date(1718006400000)/                                   | 2024-06-10T08:00:00Z
            \\/Date(1718006400000+0200)\\/                          | 2024-06-10T08:00:00Z
            /Date(-86400000)/                                       | 1969-12-31T00:00:00Z
            2024-06-10 08:00:00 +0000 UTC                           | 2024-06-10T08:00:00Z
            2024-06-10 09:00:00.5 +0100 BST m=+0.000012             | 2024-06-10T08:00:00.500Z
            2024-06-10 11:00:00 +0300 +03                           | 2024-06-10T08:00:00Z
            Mon Jun 10 2024 09:00:00 GMT+0100 (British Summer Time) | 2024-06-10T08:00:00Z
            Mon Jun 10 10:00:00 CEST 2024                           | 2024-06-10T08:00:00Z
            Mon Jun  3 08:00:00 2024                                | 2024-06-03T08:00:00Z
            10/Jun/2024:10:00:00 +0200                              | 2024-06-10T08:00:00Z
            2024-06-10T10:00:00[Europe/Paris]                       | 2024-06-10T08:00:00Z
            2024-06-10T10:00:00+02:00[Europe/Paris]                 | 2024-06-10T08:00:00Z
            2024-06-10T08:00:00Z[UTC]                               | 2024-06-10T08:00:00Z
            2016-12-31T23:59:60Z                                    | 2016-12-31T23:59:59Z
            20161231T235960.5Z                                      | 2016-12-31T23:59:59.500Z
            2024-12-31T24:00:00                                     | 2025-01-01T00:00:00Z
            2024-06-10 24:00+02:00                                  | 2024-06-10T22:00:00Z
            0000-00-00 00:00:00                                     |
            0000-00-00T00:00:00.000Z                                |
            0000-00-00                                              |
            00000000                                                |
            100000000                                               | 1973-03-03T09:46:40Z
            946684800000                                            | 2000-01-01T00:00:00Z
            4102444800000                                           | 2100-01-01T00:00:00Z
            1718006400000001                                        | 2024-06-10T08:00:00.000001Z
            1718006400000001999                                     | 2024-06-10T08:00:00.000001Z
            """)
    void readsWhatProgramsWrite(String text, String expected) throws InvalidValueException {
        assertThat(instant(text, null, null)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            253402300799000              | set the field's unit
            253402300799                 | set the field's unit
            253402300799000000           | set the field's unit
            9999999999                   | set the field's unit
            9223372036854775807          | set the field's unit
            638536032000000000           | set the field's unit
            133624800000000000           | set the field's unit
            202406100800                 | set the field's unit
            2024-06-10T24:00:01Z         | not a valid time
            2024-06-10T12:30:60Z         | not a valid time
            2024-00-00                   | not a valid time
            2024-06-10 09:00:00 XYZ      | not a known abbreviation
            2024-06-10 09:00:00 AMT      | ambiguous
            /Date(99999999999999999999)/ | outside the years
            """)
    void refusesWhatItWouldHaveToGuess(String text, String complaint) {
        assertThatThrownBy(() -> instant(text, null, null)).hasMessageContaining(complaint);
    }

    @ParameterizedTest
    @CsvSource({
        "TIMESTAMP, MILLIS, 253402300799000, , 9999-12-31T23:59:59Z",
        "TIMESTAMP, SECONDS, 00000000, , 1970-01-01T00:00:00Z",
        "TIMESTAMP, DAYS, 19884, , 2024-06-10T00:00:00Z",
        "TIMESTAMP, DAYS, 19884.25, , 2024-06-10T06:00:00Z",
        "TIMESTAMP, DAYS, 19884, Europe/Berlin, 2024-06-09T22:00:00Z",
        "DATE, DAYS, 19884, America/Chicago, 2024-06-10",
        "DATE, DAYS, -1, , 1969-12-31",
        "DATE, SECONDS, 1717977600, America/Chicago, 2024-06-09"
    })
    void unitSettlesANumber(FieldType type, TimeFormat.Unit unit, String text, String zone, String expected)
            throws InvalidValueException {
        assertThat(read(type, text, null, zone, unit)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            DD/MM/YYYY                 | dd/MM/yyyy
            YYYY-MM-dd                 | yyyy-MM-dd
            yyyy-MM-DD                 | yyyy-MM-dd
            dd.mm.yy                   | dd.MM.yy
            yyyy-MM-dd hh:mm           | yyyy-MM-dd HH:mm
            yyyy-MM-dd HH:MM           | yyyy-MM-dd HH:mm
            yyyy-mm-dd HH:MM:SS        | yyyy-MM-dd HH:mm:ss
            YYYYMMDDHHMMSS             | yyyyMMddHHmmss
            MM/DD/YYYY h:mm A          | MM/dd/yyyy h:mm a
            YYYY-MM-DD['T'HH:mm]       | yyyy-MM-dd['T'HH:mm]
            yyyy-MM-dd HH:mm:ss.nnn    | yyyy-MM-dd HH:mm:ss.SSS
            %Y-%m-%d                   | no %
            HH:mm:ss                   | needs a year, a month and a day
            MMM d HH:mm:ss             | needs a year, a month and a day
            yyyy-MM-ddTHH              | is not a pattern
            """)
    void formatThatMeansSomethingElseIsRefused(String format, String advice) {
        assertThatThrownBy(() -> TimeFormat.compile(format))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(advice);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            yyyy-DDD                    | 2024-162                               | 2024-06-10T00:00:00Z
            yyyyDDD HH:mm               | 2024162 08:00                          | 2024-06-10T08:00:00Z
            YYYY-'W'ww-e                | 2024-W24-2                             | 2024-06-10T00:00:00Z
            M/d/yy h:mm a               | 6/10/24 8:00 pm                        | 2024-06-10T20:00:00Z
            yyyyMMddHH                  | 2024061008                             | 2024-06-10T08:00:00Z
            HH:mm MM/dd/yyyy            | 08:00 06/10/2024                       | 2024-06-10T08:00:00Z
            'Day' d 'of' MMMM uuuu      | Day 10 of June 2024                    | 2024-06-10T00:00:00Z
            [d/M/yyyy][d-M-yyyy]        | 10-6-2024                              | 2024-06-10T00:00:00Z
            yyyy-MM-ddXXX               | 2024-06-10+02:00                       | 2024-06-09T22:00:00Z
            yyyy-MM-dd HH:mm Z z        | 2024-06-10 09:00 +0100 BST             | 2024-06-10T08:00:00Z
            yyyy-MM-dd HH:mm VV         | 2024-06-10 04:00 EST5EDT               | 2024-06-10T08:00:00Z
            yyyy-MM-dd HH:mm zzzz       | 2024-06-10 09:00 British Summer Time   | 2024-06-10T08:00:00Z
            yyyy-MM-dd HH:mm zzzz       | 2024-11-03 01:30 Pacific Standard Time | 2024-11-03T09:30:00Z
            EEE MMM dd HH:mm:ss z yyyy  | Mon Jun 10 04:00:00 EDT 2024           | 2024-06-10T08:00:00Z
            dd/MM/yyyy HH:mm            | 10/06/2024 24:00                       | 2024-06-11T00:00:00Z
            dd/MM/yyyy                  | 00/00/0000                             |
            """)
    void unusualFormatThatWorksIsKept(String format, String text, String expected) throws InvalidValueException {
        assertThat(instant(text, format, null)).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(strings = {"10/06/2024 24:00:01", "10/06/2024 24:30:00", "10/06/2024 08:24:60"})
    void formatTakesNoOtherHourOrSecondThatIsTooLarge(String text) {
        assertThatThrownBy(() -> instant(text, "dd/MM/yyyy HH:mm:ss", null)).hasMessageContaining("does not fit");
    }

    @Test
    void localTimeAtAChangeOfTheClocksIsToldOnceForEachChange() throws InvalidValueException {
        assertThat(instant("2024-10-27 02:30:00", null, "Europe/Berlin")).isEqualTo("2024-10-27T00:30:00Z");
        assertThat(instant("2024-10-27 02:45:00", null, "Europe/Berlin")).isEqualTo("2024-10-27T00:45:00Z");
        assertThat(instant("2024-03-31 02:30:00", null, "Europe/Berlin")).isEqualTo("2024-03-31T01:30:00Z");
        assertThat(instant("1729992600", null, "Europe/Berlin")).isEqualTo("2024-10-27T01:30:00Z");

        assertThat(warnings)
                .satisfiesExactly(
                        warning -> assertThat(warning).contains("at: ", "02:30:00", "came twice", "+02:00"),
                        warning -> assertThat(warning).contains("never came", "+01:00"));
    }

    @Test
    void yearOfTwoDigitsThatMayBeOfTheLastCenturyIsTold() throws InvalidValueException {
        assertThat(instant("31/12/2099", "dd/MM/yyyy", null)).startsWith("2099");
        assertThat(instant("31/12/24", "dd/MM/yy", null)).startsWith("2024");
        assertThat(warnings).isEmpty();

        assertThat(instant("31/12/99", "dd/MM/yy", null)).startsWith("2099");
        assertThat(warnings).singleElement().asString().contains("31/12/99", "2099");
    }
}
