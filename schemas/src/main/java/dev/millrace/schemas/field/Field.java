package dev.millrace.schemas.field;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * A column that is read from input, with the rules for reading it.
 *
 * @param from the input's name for it: a CSV heading, or a dotted path into JSON
 */
public record Field(
        String name,
        FieldType type,
        String from,
        boolean required,
        @Nullable BigDecimal min,
        @Nullable BigDecimal max,
        TimeFormat time,
        DecimalMark decimalMark) {
    /** What sets off a number's decimals in text. With {@code EITHER}, a number that could mean two things is refused. */
    public enum DecimalMark {
        EITHER,
        POINT,
        COMMA
    }

    public static Field of(String name, FieldType type) {
        return new Field(name, type, name, false, null, null, TimeFormat.ANY, DecimalMark.EITHER);
    }

    public Field asRequired() {
        return new Field(name, type, from, true, min, max, time, decimalMark);
    }

    public Column column() {
        return new Column(name, type);
    }
}
