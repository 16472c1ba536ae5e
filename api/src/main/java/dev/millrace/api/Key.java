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

    // The engine compares and hashes keys several times a record, and a list would make iterators to do it.

    @Override
    public boolean equals(Object other) {
        if (!(other instanceof Key key) || key.values.size() != values.size()) {
            return false;
        }
        for (int i = 0; i < values.size(); i++) {
            if (!values.get(i).equals(key.values.get(i))) {
                return false;
            }
        }
        return true;
    }

    @Override
    public int hashCode() {
        int hash = 1;
        for (int i = 0; i < values.size(); i++) {
            hash = 31 * hash + values.get(i).hashCode();
        }
        return hash;
    }
}
