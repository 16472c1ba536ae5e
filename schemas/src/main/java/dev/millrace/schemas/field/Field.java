package dev.millrace.schemas.field;

import dev.millrace.schemas.Warnings;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * A column that is read from input, with the rules for reading it.
 *
 * @param from the input's name for it: a CSV heading, or a {@link JsonPath}
 * @param required whether the input must have a value, which it need not if there is a default
 * @param defaultValue of the field's type; it stands in for a value that is absent or null
 */
public record Field(
        String name,
        FieldType type,
        String from,
        boolean required,
        @Nullable BigDecimal min,
        @Nullable BigDecimal max,
        TimeFormat time,
        DecimalMark decimalMark,
        @Nullable Object defaultValue,
        AmbiguityListener ambiguities) {
    /** What sets off a number's decimals in text. With {@code EITHER}, a number that could mean two things is refused. */
    public enum DecimalMark {
        EITHER,
        POINT,
        COMMA
    }

    public Field {
        required = required && defaultValue == null;
    }

    public Field(
            String name,
            FieldType type,
            String from,
            boolean required,
            @Nullable BigDecimal min,
            @Nullable BigDecimal max,
            TimeFormat time,
            DecimalMark decimalMark) {
        this(name, type, from, required, min, max, time, decimalMark, null, AmbiguityListener.IGNORED);
    }

    public static Field of(String name, FieldType type) {
        return new Field(name, type, name, false, null, null, TimeFormat.ANY, DecimalMark.EITHER);
    }

    public Field asRequired() {
        return new Field(name, type, from, true, min, max, time, decimalMark, defaultValue, ambiguities);
    }

    public Field withDefault(Object value) {
        return new Field(name, type, from, required, min, max, time, decimalMark, value, ambiguities);
    }

    /** The same field, whose readers give a warning for each kind of doubt that they have. */
    public Field warningTo(Warnings warnings) {
        AmbiguityListener told =
                (cause, warning) -> warnings.once("field " + name + ": " + cause, () -> name + ": " + warning);
        return new Field(name, type, from, required, min, max, time, decimalMark, defaultValue, told);
    }

    public Column column() {
        return new Column(name, type);
    }
}
