package dev.millrace.processor.enrich;

import dev.millrace.api.Key;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.InvalidValueException;
import dev.millrace.schemas.pipeline.LookupSpec;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes lookup keys from values, so that a record's key equals that of its result. */
public final class LookupKeys {
    private LookupKeys() {}

    /** The key in a result's first values, or null if a part of it is null. */
    public static @Nullable Key leading(@Nullable Object[] values, int parts) {
        int[] columns = new int[parts];
        Arrays.setAll(columns, i -> i);
        return of(values, columns);
    }

    static @Nullable Key of(@Nullable Object[] values, int[] columns) {
        Object[] parts = new Object[columns.length];
        for (int i = 0; i < columns.length; i++) {
            Object value = values[columns[i]];
            if (value == null) {
                return null;
            }
            parts[i] = canonical(value);
        }
        return Key.of(parts);
    }

    /** Equal numbers are one key, whatever their scale or the sign of their zero. */
    private static Object canonical(Object value) {
        if (value instanceof BigDecimal) {
            return new BigDecimal(FieldType.text(value));
        }
        return value instanceof Double real && real == 0 ? Double.valueOf(0) : value;
    }

    /** The key as it may appear in a message. */
    public static String quote(Key key) {
        return Problem.quote(String.join(", ", texts(key)));
    }

    public static List<String> texts(Key key) {
        return key.values().stream().map(FieldType::text).toList();
    }

    /** The reverse of {@link #texts}, or null if the texts do not fit the lookup's key as it is now. */
    public static @Nullable Key parse(LookupSpec spec, List<String> texts) {
        if (texts.size() != spec.match().size()) {
            return null;
        }
        @Nullable Object[] values = new Object[texts.size()];
        try {
            for (int i = 0; i < values.length; i++) {
                values[i] = new FieldReader(spec.match().get(i)).fromText(texts.get(i));
            }
        } catch (InvalidValueException e) {
            return null;
        }
        return leading(values, values.length);
    }

    /** The bytes of memory that a cached answer takes with its key, roughly. */
    public static int weigh(Key key, LookupAnswer answer) {
        int weight = 160;
        for (Object part : key.values()) {
            weight += weigh(part);
        }
        if (answer instanceof LookupAnswer.Found found) {
            for (Object value : found.values()) {
                weight += weigh(value);
            }
        }
        return weight;
    }

    private static int weigh(@Nullable Object value) {
        return value instanceof String text ? 48 + text.length() : 28;
    }
}
