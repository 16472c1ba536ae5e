package dev.millrace.database.postgres;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.schemas.field.FieldType;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.function.Predicate;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RoundingCheckTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            DECIMAL   | numeric     | numeric(6,2)  | 1.2500                    | 1.251
            DOUBLE    | numeric     | numeric(6,2)  | 0.07                      | 0.075
            TEXT      | numeric     | numeric(6,0)  | not a number              | 1.5
            LONG      | numeric     | numeric(6,-2) | 1200                      | 1250
            DOUBLE    | float4      | real          | 52.1                      | 52.12345678
            DOUBLE    | float4      | real          | 0                         | 1e-60
            LONG      | float4      | real          | 16777216                  | 16777217
            LONG      | float8      | float8        | 9007199254740992          | 9007199254740993
            DECIMAL   | float8      | float8        | 0.1                       | 0.12345678901234567891
            DECIMAL   | money       | money         | 1.25                      | 1.255
            TIMESTAMP | timestamptz | timestamp(3)  | 2024-06-10T08:00:00.123Z  | 2024-06-10T08:00:00.1234Z
            TEXT      | timestamp   | timestamp     | 2024-06-10 08:00:00+00:00 | 2024-06-10 08:00:00+02:00
            TEXT      | time        | time(1)       | 08:00:00.500              | 08:00:00.501
            TEXT      | date        | date          | 2024-06-10T00:00:00       | 2024-06-10T00:00:01
            TEXT      | varchar     | varchar(2)    | abc                       | 'ab  '
            TEXT      | char        | char          | a                         | ab
            """)
    void tellsAValueThatIsChangedFromOneThatIsKeptOrRefused(
            FieldType field, String base, String type, String unchanged, String changed) {
        Predicate<Object> isChanged = RoundingCheck.of(
                        field, new TableShape.Attribute("c", type, type, base, false, null, false, false))
                .orElseThrow();
        assertThat(isChanged).rejects(value(field, unchanged)).accepts(value(field, changed));
    }

    private static Object value(FieldType field, String text) {
        return switch (field) {
            case LONG -> Long.valueOf(text);
            case DOUBLE -> Double.valueOf(text);
            case DECIMAL -> new BigDecimal(text);
            case TIMESTAMP -> Instant.parse(text);
            default -> text;
        };
    }
}
