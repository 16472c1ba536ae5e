package dev.millrace.api;

import java.util.List;

/**
 * What a lookup is asked about: the values of its {@code key} fields, in the order that the pipeline file lists them.
 * Each is a {@code String}, {@code Long}, {@code Double}, {@code BigDecimal}, {@code Boolean}, {@code Instant},
 * {@code LocalDate} or {@code UUID}, and never null.
 */
public record Key(List<Object> values) {
    public Key {
        values = List.copyOf(values);
        if (values.isEmpty()) {
            throw new IllegalArgumentException("a key needs at least one value");
        }
    }

    public static Key of(Object... values) {
        return new Key(List.of(values));
    }

    /** The first value, which for most lookups is the only one. */
    public Object value() {
        return values.get(0);
    }
}
