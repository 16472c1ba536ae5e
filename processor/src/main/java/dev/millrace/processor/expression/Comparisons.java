package dev.millrace.processor.expression;

import dev.cel.runtime.CelFunctionBinding;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Stands in for the functions of CEL that compare numbers inside lists and maps, where it knows no {@link Decimal}. */
final class Comparisons {
    /** The name of each stand-in, by CEL's name for the function. */
    static final Map<String, String> STAND_INS = Map.of(
            "_==_", "@equal",
            "_!=_", "@unequal",
            "@in", "@member",
            "math.@max", "@greatest",
            "math.@min", "@least");

    private Comparisons() {}

    static List<CelFunctionBinding> bindings() {
        return List.of(
                CelFunctionBinding.from("@equal", Object.class, Object.class, Comparisons::equal),
                CelFunctionBinding.from("@unequal", Object.class, Object.class, (a, b) -> !equal(a, b)),
                CelFunctionBinding.from("@member", Object.class, Object.class, Comparisons::member),
                CelFunctionBinding.from("@greatest", Object.class, numbers -> extreme(numbers, sign -> sign > 0)),
                CelFunctionBinding.from("@least", Object.class, numbers -> extreme(numbers, sign -> sign < 0)));
    }

    private static boolean equal(@Nullable Object a, @Nullable Object b) {
        if (a instanceof Number x && b instanceof Number y) {
            return !Arithmetic.isNaN(x) && !Arithmetic.isNaN(y) && Arithmetic.compare(x, y) == 0;
        }
        if (a instanceof List<?> x && b instanceof List<?> y) {
            Iterator<?> others = y.iterator();
            return x.size() == y.size() && x.stream().allMatch(item -> equal(item, others.next()));
        }
        if (a instanceof Map<?, ?> x && b instanceof Map<?, ?> y) {
            return x.size() == y.size()
                    && x.entrySet().stream().allMatch(entry -> equal(entry.getValue(), find(y, entry.getKey())));
        }
        return a != null && a.equals(b);
    }

    private static @Nullable Object find(Map<?, ?> map, Object key) {
        Object value = map.get(key);
        if (value != null || !(key instanceof Number)) {
            return value;
        }
        return map.entrySet().stream()
                .filter(entry -> equal(entry.getKey(), key))
                .findFirst()
                .map(Map.Entry::getValue)
                .orElse(null);
    }

    private static boolean member(Object item, Object container) {
        if (container instanceof Map<?, ?> map) {
            return find(map, item) != null;
        }
        if (container instanceof Collection<?> items) {
            return items.stream().anyMatch(other -> equal(item, other));
        }
        throw new IllegalArgumentException("\"in\" needs a list or a map");
    }

    private static Object extreme(Object numbers, IntPredicate wins) {
        Object best = null;
        for (Object item : numbers instanceof List<?> list ? list : List.of(numbers)) {
            if (best == null) {
                best = item;
            } else if (item instanceof Number number && best instanceof Number rival) {
                best = wins.test(Arithmetic.compare(number, rival)) ? number : rival;
            } else {
                throw new IllegalArgumentException("math.greatest and math.least take only numbers");
            }
        }
        if (best == null) {
            throw new IllegalArgumentException("math.greatest and math.least need at least one number");
        }
        return best;
    }
}
