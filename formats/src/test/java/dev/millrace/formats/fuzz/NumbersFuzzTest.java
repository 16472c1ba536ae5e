package dev.millrace.formats.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.Field.DecimalMark;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.InvalidValueException;
import dev.millrace.schemas.field.TimeFormat;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.regex.Pattern;

/** A number keeps its digits, is the same in each type that takes it, and is not changed by the short cut. */
class NumbersFuzzTest extends FuzzTarget {
    private static final Pattern AS_PROGRAMS_WRITE = Pattern.compile("-?\\d{1,400}(\\.\\d{1,400})?([eE][+-]?\\d\\d?)?");

    @Override
    List<String> seeds() {
        return List.of(
                "-12",
                "52.37021",
                "0.1234567890123456",
                "9223372036854775807",
                "-9223372036854775808.0",
                "1.5E+3",
                "4.9e-324",
                "1,234",
                "1.200",
                "1.234.567,50",
                "+12,34,567.5",
                " \u22121\u00a0234,5 ",
                "1'000",
                "0x1p3",
                "1f",
                "\u0663,\u0665",
                ".5e-0",
                "NaN");
    }

    @Override
    void check(byte[] input) {
        String text = new String(input, UTF_8);
        for (DecimalMark mark : DecimalMark.values()) {
            Object decimal = read(input, FieldType.DECIMAL, mark);
            Object real = read(input, FieldType.DOUBLE, mark);
            Object whole = read(input, FieldType.LONG, mark);
            if (mark != DecimalMark.COMMA && AS_PROGRAMS_WRITE.matcher(text).matches()) {
                assertThat(decimal).isEqualTo(new BigDecimal(text));
            }
            if (real instanceof Double value) {
                assertThat(value).isFinite();
            }
            if (decimal instanceof BigDecimal exact) {
                assertThat(exact.unscaledValue().abs()).isEqualTo(digitsOf(text));
                if (real instanceof Double value) {
                    assertThat(value + 0.0).isEqualTo(exact.doubleValue());
                    assertThat(value == 0).isEqualTo(exact.signum() == 0);
                }
                if (whole instanceof Long value) {
                    assertThat(BigDecimal.valueOf(value)).isEqualByComparingTo(exact);
                }
            }
        }
    }

    private static BigInteger digitsOf(String text) {
        return new BigInteger(text.split("[eE]", 2)[0].replaceAll("\\P{Nd}", ""));
    }

    /** The value, or the complaint. */
    private static Object read(byte[] input, FieldType type, DecimalMark mark) {
        FieldReader reader = new FieldReader(new Field("n", type, "n", false, null, null, TimeFormat.ANY, mark));
        Object value;
        try {
            value = reader.fromText(new String(input, UTF_8));
        } catch (InvalidValueException e) {
            value = e;
        }
        Number quick = reader.fromPlainNumber(input, 0, input.length);
        if (quick != null) {
            assertThat(value).isEqualTo(quick);
        }
        return value;
    }
}
