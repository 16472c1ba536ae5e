package dev.millrace.processor.expression;

import dev.millrace.schemas.Problem;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.io.NumberOutput;

/** An exact number inside an expression. One that came as text keeps its spelling, and is parsed only if it is used. */
final class Decimal extends Number {
    /** The most digits that arithmetic takes on either side of the point. */
    static final int MAX_DIGITS = 1000;

    private static final long serialVersionUID = 1;
    private static final int DIGITS_WITH_A_POINT = 7;

    private final @Nullable String spelling;
    private @Nullable BigDecimal value;

    Decimal(BigDecimal value) {
        this.spelling = null;
        this.value = value;
    }

    /** Takes a number as JSON spells it. */
    Decimal(String spelling) {
        this.spelling = spelling;
    }

    /** A finite number's value. A double stands for its shortest spelling, so 0.1 is one tenth. */
    static BigDecimal valueOf(Number number) {
        if (number instanceof Decimal decimal) {
            return decimal.value();
        }
        if (number instanceof Long whole) {
            return BigDecimal.valueOf(whole);
        }
        return new BigDecimal(number instanceof Double real ? shortest(real) : number.toString());
    }

    static String shortest(double real) {
        return NumberOutput.toString(real, true);
    }

    BigDecimal value() {
        if (value == null) {
            value = parse(toString());
        }
        return value;
    }

    static BigDecimal parse(String text) {
        try {
            if (text.length() <= 2 * MAX_DIGITS) {
                BigDecimal parsed = new BigDecimal(text);
                if (Math.abs((long) parsed.scale()) <= MAX_DIGITS) {
                    return parsed;
                }
            }
        } catch (NumberFormatException e) {
            throw new ArithmeticException(Problem.quote(text) + " is not a number");
        }
        throw new ArithmeticException(Problem.quote(text) + " is not a number of at most " + MAX_DIGITS + " digits");
    }

    /** Whether a double would stand for the same number. */
    boolean fitsDouble() {
        double real = doubleValue();
        try {
            return Double.isFinite(real) && valueOf(real).compareTo(value()) == 0;
        } catch (ArithmeticException tooManyDigits) {
            return false;
        }
    }

    /** The value with the digits that a double would show: no trailing zeros, but 3.0 for a whole number below 1e7. */
    BigDecimal normalized() {
        BigDecimal stripped = value().stripTrailingZeros();
        if (stripped.scale() > 0) {
            return stripped;
        }
        return stripped.setScale(stripped.precision() - stripped.scale() <= DIGITS_WITH_A_POINT ? 1 : 0);
    }

    /** Roughly the characters in its spelling. */
    long length() {
        return spelling != null ? spelling.length() : value().precision() + Math.abs((long) value().scale());
    }

    @Override
    public double doubleValue() {
        return spelling != null ? Double.parseDouble(spelling) : value().doubleValue();
    }

    @Override
    public float floatValue() {
        return (float) doubleValue();
    }

    @Override
    public long longValue() {
        return value().longValue();
    }

    @Override
    public int intValue() {
        return value().intValue();
    }

    @Override
    public String toString() {
        return spelling != null ? spelling : normalized().toPlainString();
    }
}
