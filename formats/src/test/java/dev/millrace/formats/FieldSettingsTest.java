package dev.millrace.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.InvalidValueException;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.PipelineException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FieldSettingsTest {
    @TempDir
    Path directory;

    private List<Field> fields(String yaml) throws IOException {
        String pipeline = "name: p\nsinks: [{table: t}]\nrecord:\n  fields: {" + yaml + "}\n";
        return Pipeline.read(Files.writeString(directory.resolve("p.yaml"), pipeline), Map.of())
                .record()
                .fields();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            type: long, default: 0                                 | 0
            type: text, default: 007                               | 007
            type: text, default: ""                                | ``
            type: double, decimal_mark: comma, default: 1.5        | 1.5
            type: boolean, default: false                          | false
            type: date, format: dd/MM/yyyy, default: 03/04/2021    | 2021-04-03
            type: date, format: dd/MM/yyyy, default: 2021-04-03    | 2021-04-03
            type: date, unit: days, default: 1                     | 1970-01-02
            type: json, default: {a: [1, x, true, null]}           | {"a":[1,"x",true,null]}
            type: json, default: '[ ]'                             | []
            """)
    void defaultIsAValueOfTheFieldsType(String settings, String expected) throws IOException, InvalidValueException {
        Field field = fields("f: {" + settings + "}").get(0);
        assertThat(field.defaultValue()).isInstanceOf(field.type().valueClass()).hasToString(expected);
        assertThat(new FieldReader(field).fromObject(null)).hasToString(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            type: long, default: x           | f.default: "x" is not a whole number
            type: long, min: 1, default: 0   | f.default: 0 is below the minimum
            type: long, default: NA          | is read as null
            type: long, default: null        | needs a value
            type: text, default: [a]         | must be a single value
            type: date, format: DD/MM/YYYY   | did you mean dd/MM/yyyy?
            type: long, max: 1e999999999     | at most 1000 digits
            """)
    void faultIsReportedWithItsLine(String settings, String complaint) {
        assertThatThrownBy(() -> fields("f: {" + settings + "}"))
                .isInstanceOf(PipelineException.class)
                .hasMessageContainingAll("p.yaml:4: ", complaint);
    }

    /** A record that is rejected for another field still gets it, so that it takes its turn in its key's sequence. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            JSON | {"course":1}                                         | 0 | true
            JSON | {"course":1,"seq":null}                              | 0 | true
            JSON | {"course":1,"seq":"NA","x":[]}                       | 0 | true
            JSON | {"course":1,"seq":7}                                 | 7 | true
            JSON | {"course":"x"}                                       | 0 | false
            JSON | {"course":1,"seq":"x"}                               |   | false
            JSON | {"course":1,"se                                      |   | false
            CSV  | course,seq;1,                                        | 0 | true
            CSV  | course,other;1,2                                     | 0 | true
            CSV  | course,seq;1,x                                       |   | false
            FORM | course=1&seq=                                        | 0 | true
            FORM | course=x                                             | 0 | false
            NMEA | $GPRMC,061320,A,5230.00,S,00415.00,W,1.5,1,100624,,  | 0 | true
            """)
    void defaultStandsInOnlyForWhatIsAbsentOrNull(Format format, String input, Long expected, boolean accepted)
            throws IOException {
        List<Field> fields = fields("seq: {type: long, default: 0, required: true}, course: long");
        byte[] bytes = (input.replace(';', '\n') + "\n").getBytes(UTF_8);
        Object[] values = new Object[2];

        var frame = Dialect.ANY
                .withFormat(format)
                .framer(new ByteArrayInputStream(bytes), "in", fields, ByteSize.megabytes(1))
                .next();

        assertThat(new RecordParsers(fields).parse(Objects.requireNonNull(frame).record(), values) == null)
                .isEqualTo(accepted);
        assertThat(values[0]).isEqualTo(expected);
    }

    @Test
    void pathHasALimit() {
        assertThatThrownBy(() -> fields("f: {type: text, from: " + "a.".repeat(100) + "a}"))
                .hasMessageContaining("64 steps");
    }
}
