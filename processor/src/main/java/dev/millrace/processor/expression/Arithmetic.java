package dev.millrace.processor.expression;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.math.DoubleMath;
import com.google.common.primitives.UnsignedLong;
import dev.cel.runtime.CelFunctionBinding;
import dev.millrace.schemas.Problem;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.BinaryOperator;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.LongUnaryOperator;
import java.util.function.UnaryOperator;

/**
 * Extends CEL's operators and functions to a {@link Decimal}, and to numbers of two kinds. An operation with a double
 * in it is done in doubles, and any other exactly.
 */
@SuppressWarnings("Immutable") // CEL wants its functions immutable, and the operations that they close over are.
final class Arithmetic {
    /** Without a limit, a value that is carried through {@code prev} could gain digits with every record. */
    private static final int EXACT_DIGITS = 100;

    private static final int QUOTIENT_DIGITS = MathContext.DECIMAL128.getPrecision();

    /** From here on, no double has a fraction. */
    private static final double WHOLE_DOUBLES = 0x1p52;

    /** CEL's math library cannot be added to, so these of its functions have stand-ins, under these names. */
    static final Map<String, String> STAND_INS = Map.of(
            "math.abs", "@abs",
            "math.ceil", "@ceil",
            "math.floor", "@floor",
            "math.round", "@round",
            "math.trunc", "@trunc");

    private final ListMultimap<String, CelFunctionBinding> overloads = ArrayListMultimap.create();
    private final List<CelFunctionBinding> standIns = new ArrayList<>();

    Arithmetic() {
        operator("_+_", (a, b) -> a.add(b, digits(EXACT_DIGITS, a, b)), Double::sum);
        operator("_-_", (a, b) -> a.subtract(b, digits(EXACT_DIGITS, a, b)), (a, b) -> a - b);
        operator("_*_", (a, b) -> a.multiply(b, digits(EXACT_DIGITS, a, b)), (a, b) -> a * b);
        mixed("_/_", (a, b) -> divide(a, b, (x, y) -> x.divide(y, digits(QUOTIENT_DIGITS, x, y)), (x, y) -> x / y));
        mixed("_%_", (a, b) -> divide(a, b, BigDecimal::remainder, (x, y) -> x % y));
        overloads.put("_%_", CelFunctionBinding.from("_%_DoubleDouble", Double.class, Double.class, (a, b) -> a % b));
        comparison("_<_", sign -> sign < 0);
        comparison("_<=_", sign -> sign <= 0);
        comparison("_>_", sign -> sign > 0);
        comparison("_>=_", sign -> sign >= 0);
        unary("-_", value -> new Decimal(value.negate()));
        unary("int", Arithmetic::toLong);
        unary("string", value -> new Decimal(value).toString());
        standIn("@abs", BigDecimal::abs, Math::abs, Math::absExact);
        rounding("@ceil", RoundingMode.CEILING, Math::ceil);
        rounding("@floor", RoundingMode.FLOOR, Math::floor);
        rounding("@round", RoundingMode.HALF_UP, real -> round(real, RoundingMode.HALF_UP));
        rounding("@trunc", RoundingMode.DOWN, real -> round(real, RoundingMode.DOWN));
    }

    List<CelFunctionBinding> bindings() {
        List<CelFunctionBinding> bindings = new ArrayList<>(standIns);
        overloads
                .asMap()
                .forEach((function, added) -> bindings.addAll(CelFunctionBinding.fromOverloads(function, added)));
        return bindings;
    }

    /** Whether CEL's function of this name, or its stand-in, takes a {@link Decimal} as it is. */
    boolean extendsFunction(String function) {
        return overloads.containsKey(function) || STAND_INS.containsKey(function);
    }

    private void operator(String function, BinaryOperator<BigDecimal> exact, DoubleBinaryOperator rough) {
        mixed(function, (a, b) -> apply(a, b, exact, rough));
    }

    private void comparison(String function, IntPredicate holds) {
        withDecimal(function, (a, b) -> !isNaN(a) && !isNaN(b) && holds.test(compare(a, b)));
    }

    private void mixed(String function, BiFunction<Number, Number, Object> operation) {
        withDecimal(function, operation);
        binary(function, Long.class, Double.class, operation);
        binary(function, Double.class, Long.class, operation);
    }

    private void withDecimal(String function, BiFunction<Number, Number, Object> operation) {
        binary(function, Decimal.class, Number.class, operation);
        for (Class<? extends Number> other : List.of(Long.class, Double.class, UnsignedLong.class)) {
            binary(function, other, Decimal.class, operation);
        }
    }

    private <A extends Number, B extends Number> void binary(
            String function, Class<A> left, Class<B> right, BiFunction<Number, Number, Object> operation) {
        String id = function + left.getSimpleName() + right.getSimpleName();
        overloads.put(function, CelFunctionBinding.from(id, left, right, operation::apply));
    }

    /** There are two overloads, since CEL takes a lone one as the whole function and refuses to merge it with its own. */
    private void unary(String function, Function<BigDecimal, Object> operation) {
        overloads.put(
                function,
                CelFunctionBinding.from(
                        function + "Decimal", Decimal.class, decimal -> operation.apply(decimal.value())));
        overloads.put(function, CelFunctionBinding.from(function + "BigDecimal", BigDecimal.class, operation::apply));
    }

    private void rounding(String name, RoundingMode mode, DoubleUnaryOperator rough) {
        standIn(name, value -> value.setScale(0, mode), rough, whole -> whole);
    }

    private void standIn(
            String name, UnaryOperator<BigDecimal> exact, DoubleUnaryOperator rough, LongUnaryOperator onWhole) {
        standIns.add(CelFunctionBinding.from(name, Number.class, number -> {
            if (number instanceof Decimal decimal) {
                return new Decimal(exact.apply(decimal.value()));
            }
            if (number instanceof Double real) {
                return rough.applyAsDouble(real);
            }
            return number instanceof Long whole ? (Object) onWhole.applyAsLong(whole) : number;
        }));
    }

    private static double round(double real, RoundingMode mode) {
        return Math.abs(real) < WHOLE_DOUBLES ? (double) DoubleMath.roundToLong(real, mode) : real;
    }

    private static long toLong(BigDecimal value) {
        BigInteger whole = value.toBigInteger();
        if (whole.bitLength() >= Long.SIZE) {
            throw new ArithmeticException(Problem.quote(whole.toString()) + " does not fit in 64 bits");
        }
        return whole.longValue();
    }

    /** Dividing by zero gives what it does in doubles, which an expression can test for and no field takes. */
    private static Number divide(Number a, Number b, BinaryOperator<BigDecimal> exact, DoubleBinaryOperator rough) {
        if (!(b instanceof Double) && Decimal.valueOf(b).signum() == 0) {
            return rough.applyAsDouble(a.doubleValue(), 0);
        }
        return apply(a, b, exact, rough);
    }

    private static Number apply(Number a, Number b, BinaryOperator<BigDecimal> exact, DoubleBinaryOperator rough) {
        if (a instanceof Double || b instanceof Double) {
            return rough.applyAsDouble(a.doubleValue(), b.doubleValue());
        }
        return new Decimal(bounded(exact.apply(Decimal.valueOf(a), Decimal.valueOf(b))));
    }

    private static MathContext digits(int atLeast, BigDecimal a, BigDecimal b) {
        return new MathContext(Math.max(atLeast, Math.max(a.precision(), b.precision())), RoundingMode.HALF_EVEN);
    }

    private static BigDecimal bounded(BigDecimal result) {
        if (result.signum() == 0) {
            return BigDecimal.ZERO;
        }
        if (result.precision() - result.scale() > Decimal.MAX_DIGITS) {
            throw new ArithmeticException("a result has more than " + Decimal.MAX_DIGITS + " digits");
        }
        return result.scale() > Decimal.MAX_DIGITS
                ? result.setScale(Decimal.MAX_DIGITS, RoundingMode.HALF_EVEN)
                : result;
    }

    static boolean isNaN(Number number) {
        return number instanceof Double real && real.isNaN();
    }

    /** Neither may be NaN. */
    static int compare(Number a, Number b) {
        if (a instanceof Double || b instanceof Double) {
            return Double.compare(a.doubleValue() + 0.0, b.doubleValue() + 0.0); // The sum turns -0.0 into 0.0.
        }
        return a instanceof Long x && b instanceof Long y
                ? Long.compare(x, y)
                : Decimal.valueOf(a).compareTo(Decimal.valueOf(b));
    }
}
