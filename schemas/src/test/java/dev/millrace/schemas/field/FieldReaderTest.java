package dev.millrace.schemas.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.time.ZoneId;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FieldReaderTest {
    private static Object read(FieldType type, String text) throws InvalidValueException {
        return new FieldReader(Field.of("f", type)).fromText(text);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            TEXT      | 007                          | 007
            TEXT      | null                         | null
            LONG      | 1.0e3                        | 1000
            LONG      | N/A                          |
            DOUBLE    | -.5                          | -0.5
            DECIMAL   | 1.50                         | 1.50
            DOUBLE    | 52,3                         | 52.3
            DOUBLE    | 0,125                        | 0.125
            DOUBLE    | 1.234,5                      | 1234.5
            DOUBLE    | 1,234.5                      | 1234.5
            LONG      | 1 234 567                    | 1234567
            LONG      | 1,234                        | 1234
            BOOLEAN   | Yes                          | true
            TIMESTAMP | 1718000000                   | 2024-06-10T06:13:20Z
            TIMESTAMP | 1718000000000                | 2024-06-10T06:13:20Z
            TIMESTAMP | 2024-06-10 08:13:20.25+02    | 2024-06-10T06:13:20.250Z
            TIMESTAMP | Mon, 10 Jun 2024 6:13 PM GMT | 2024-06-10T18:13:00Z
            DATE      | 13/04/2021                   | 2021-04-13
            DATE      | 3.4.2021                     | 2021-04-03
            DATE      | 2021-04-03T23:30:00-05:00    | 2021-04-03
            JSON      | { "a": 1.10 }                | {"a":1.10}
            UUID      | 123E4567-E89B-12D3-A456-426614174000 | 123e4567-e89b-12d3-a456-426614174000
            """)
    void readsTheUsualSpellings(FieldType type, String text, String expected) throws InvalidValueException {
        assertThat(Objects.toString(read(type, text), null)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            LONG      | 1.5                  | not a whole number
            LONG      | 9223372036854775808  | fits in 64 bits
            DOUBLE    | 1f                   | not a number
            DOUBLE    | 1,234                | set the field's decimal_mark
            DOUBLE    | 1,2,3                | not a number
            DOUBLE    | 1e999                | not a number
            DECIMAL   | 1e999999999          | at most 1000 digits
            DATE      | 03/04/2021           | is ambiguous
            DATE      | 2021-02-30           | not a valid time
            TIMESTAMP | 17                   | set the field's unit
            UUID      | 1-2-3-4-5            | not a UUID
            """)
    void refusesWhatItWouldHaveToGuess(FieldType type, String text, String complaint) {
        assertThatThrownBy(() -> read(type, text))
                .isInstanceOf(InvalidValueException.class)
                .hasMessageContaining(complaint);
    }

    @Test
    void formatAndZoneSettleALocalTime() throws InvalidValueException {
        TimeFormat format = new TimeFormat(TimeFormat.compile("dd/MM/yyyy HH:mm"), ZoneId.of("Europe/Berlin"), null);
        assertThat(new FieldReader(new Field(
                                "f", FieldType.TIMESTAMP, "f", false, null, null, format, Field.DecimalMark.EITHER))
                        .fromText("03/04/2021 12:00"))
                .isEqualTo(Instant.parse("2021-04-03T10:00:00Z"));
    }
}
