package dev.millrace.schemas.field;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Locale;

/** The types of a field, each with the Java class of its values. */
public enum FieldType {
    TEXT(String.class),
    LONG(Long.class),
    DOUBLE(Double.class),
    DECIMAL(BigDecimal.class),
    BOOLEAN(Boolean.class),
    /** An instant, to the microsecond. */
    TIMESTAMP(Instant.class),
    DATE(LocalDate.class),
    UUID(java.util.UUID.class),
    /** Any JSON value, as its text. */
    JSON(String.class);

    private final Class<?> valueClass;

    FieldType(Class<?> valueClass) {
        this.valueClass = valueClass;
    }

    public Class<?> valueClass() {
        return valueClass;
    }

    /** The one spelling of a value of any type. Keys are compared and partitioned by it, so it never changes. */
    public static String text(Object value) {
        if (value instanceof BigDecimal decimal) {
            return decimal.stripTrailingZeros().toPlainString();
        }
        return value.toString();
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
