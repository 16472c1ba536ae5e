package dev.millrace.processor.expression;

import dev.cel.runtime.CelFunctionBinding;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The functions that turn one kind of number into another. All but {@code decimal()} let any other value pass. */
final class Conversions {
    /** The one that users call. */
    static final String DECIMAL = "decimal";

    /** A literal's text to its exact value. */
    static final String LITERAL = "@literal";

    /** A double to a decimal, for arithmetic that must be exact. */
    static final String EXACT = "@exact";

    /** A decimal to the nearest double, for a function that takes nothing else. */
    static final String APPROXIMATE = "@approximate";

    /** The same, and in lists and maps too. */
    static final String APPROXIMATE_ALL = "@approximateAll";

    /** A whole number to a double, or to a decimal if a double cannot hold it. */
    static final String WIDEN = "@widen";

    /** A whole number to a decimal. */
    static final String WIDEN_EXACTLY = "@widenExactly";

    private static final long LARGEST_EXACT_DOUBLE = 1L << 53;

    private Conversions() {}

    static List<CelFunctionBinding> bindings() {
        return List.of(
                CelFunctionBinding.from(DECIMAL, Object.class, Conversions::decimal),
                CelFunctionBinding.from(LITERAL, String.class, text -> new Decimal(Decimal.parse(text))),
                CelFunctionBinding.from(EXACT, Object.class, Conversions::exact),
                CelFunctionBinding.from(APPROXIMATE, Object.class, Conversions::approximate),
                CelFunctionBinding.from(APPROXIMATE_ALL, Object.class, Conversions::approximateAll),
                CelFunctionBinding.from(WIDEN, Object.class, Conversions::widen),
                CelFunctionBinding.from(WIDEN_EXACTLY, Object.class, Conversions::widenExactly));
    }

    private static Object decimal(Object value) {
        if (value instanceof String text) {
            return new Decimal(Decimal.parse(text.strip()));
        }
        if (value instanceof Number) {
            return exact(widenExactly(value));
        }
        throw new IllegalArgumentException("decimal() takes a number or text");
    }

    private static Object exact(Object value) {
        return value instanceof Double real && Double.isFinite(real) ? new Decimal(Decimal.valueOf(real)) : value;
    }

    private static Object approximateAll(Object value) {
        if (value instanceof Map<?, ?> map) {
            Map<Object, Object> copy = new LinkedHashMap<>();
            map.forEach((name, item) -> copy.put(name, approximateAll(item)));
            return copy;
        }
        return value instanceof List<?> list
                ? list.stream().map(Conversions::approximateAll).toList()
                : approximate(value);
    }

    private static Object approximate(Object value) {
        return value instanceof Decimal decimal ? (Object) decimal.doubleValue() : value;
    }

    private static Object widen(Object value) {
        if (value instanceof List<?> list) {
            return list.stream().map(Conversions::widen).toList();
        }
        if (value instanceof Long whole && whole >= -LARGEST_EXACT_DOUBLE && whole <= LARGEST_EXACT_DOUBLE) {
            return whole.doubleValue();
        }
        return widenExactly(value);
    }

    private static Object widenExactly(Object value) {
        if (value instanceof List<?> list) {
            return list.stream().map(Conversions::widenExactly).toList();
        }
        return value instanceof Long whole ? new Decimal(BigDecimal.valueOf(whole)) : value;
    }
}
