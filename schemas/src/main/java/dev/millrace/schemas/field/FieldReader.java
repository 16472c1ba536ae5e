package dev.millrace.schemas.field;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.io.NumberInput;

/** Turns input into one field's value, and checks it against the field's limits. */
public final class FieldReader {
    /** More digits than this, on either side of the point, are refused before they cost time or memory. */
    private static final int MAX_DIGITS = 1000;

    private static final Set<String> NULLS = Set.of("", "null", "nil", "none", "na", "n/a", "#n/a", "nan", "-", "\\n");
    private static final Set<String> TRUE = Set.of("true", "t", "yes", "y", "1", "on");
    private static final Set<String> FALSE = Set.of("false", "f", "no", "n", "0", "off");
    private static final Pattern UUID_TEXT = Pattern.compile("\\p{XDigit}{8}-(\\p{XDigit}{4}-){3}\\p{XDigit}{12}");

    private final Field field;
    private final boolean commaLikely;
    private final boolean isTime;
    private final double min;
    private final double max;

    public FieldReader(Field field) {
        this(field, false);
    }

    /** With {@code commaLikely}, the input has shown that it uses decimal commas. */
    public FieldReader(Field field, boolean commaLikely) {
        this.commaLikely = commaLikely;
        this.field = field;
        this.isTime = field.type() == FieldType.TIMESTAMP || field.type() == FieldType.DATE;
        this.min = field.min() == null ? Double.NEGATIVE_INFINITY : field.min().doubleValue();
        this.max = field.max() == null ? Double.POSITIVE_INFINITY : field.max().doubleValue();
    }

    public Field field() {
        return field;
    }

    /** Text is taken as it is. For other types, surrounding space is dropped and the usual spellings of null count. */
    public @Nullable Object fromText(String input) throws InvalidValueException {
        if (field.type() == FieldType.TEXT) {
            return input;
        }
        String text = input.strip();
        if (spellsNull(text) || (isTime && field.time().spellsNull(text))) {
            return null;
        }
        return fromPlain(
                Number.class.isAssignableFrom(field.type().valueClass()) && text.length() <= MAX_DIGITS
                        ? NumberSpellings.plain(text, field, commaLikely)
                        : text);
    }

    /** Takes text that is not null, and if it is a number is spelled as programs spell them. */
    public Object fromPlain(String text) throws InvalidValueException {
        return switch (field.type()) {
            case TEXT -> text;
            case LONG -> inRange(whole(text));
            case DOUBLE -> inRange(real(text));
            case DECIMAL -> inRange(decimal(text));
            case BOOLEAN -> truth(text);
            case TIMESTAMP -> field.time().instant(text, field.ambiguities());
            case DATE -> field.time().date(text, field.ambiguities());
            case UUID -> uuid(text);
            case JSON ->
                Json.whole(Json.compact(text).orElseThrow(() -> InvalidValueException.invalid(text, "is not JSON")));
        };
    }

    /** A short cut for a long or a double in its plainest spelling, and well within range. Null means to take the long way. */
    public @Nullable Number fromPlainNumber(byte[] bytes, int start, int end) {
        boolean whole = field.type() == FieldType.LONG;
        boolean applies = whole || (field.type() == FieldType.DOUBLE && field.decimalMark() != Field.DecimalMark.COMMA);
        Number value = applies ? PlainNumbers.read(bytes, start, end, whole) : null;
        return value != null && value.doubleValue() > min && value.doubleValue() < max ? value : null;
    }

    public static boolean isPlainNumber(byte[] bytes, int start, int end) {
        return PlainNumbers.read(bytes, start, end, false) != null;
    }

    /** The value, or the field's default in place of null. */
    public @Nullable Object orDefault(@Nullable Object value) {
        return value != null ? value : field.defaultValue();
    }

    /** Takes a value that a database or a plugin gave. Null gives the field's default. */
    public @Nullable Object fromObject(@Nullable Object value) throws InvalidValueException {
        return orDefault(value == null ? null : converted(value));
    }

    private @Nullable Object converted(Object value) throws InvalidValueException {
        if (field.type() == FieldType.JSON && !(value instanceof String)) {
            return Json.of(value);
        }
        if (value instanceof Instant instant && field.type() == FieldType.TIMESTAMP) {
            return TimeFormat.storable(instant);
        }
        if (value instanceof LocalDate && field.type() == FieldType.DATE) {
            return TimeFormat.ANY.date(value.toString(), field.ambiguities());
        }
        return value instanceof Number number && !Double.isNaN(number.doubleValue())
                ? fromPlain(value instanceof BigDecimal decimal ? decimal.toPlainString() : value.toString())
                : fromText(value.toString());
    }

    public static boolean spellsNull(String text) {
        if (text.length() > 4 || (!text.isEmpty() && Character.isDigit(text.charAt(0)))) {
            return false;
        }
        return NULLS.contains(text.toLowerCase(Locale.ROOT));
    }

    /** Checks a value of this field's type against {@code min} and {@code max}. */
    public Number inRange(Number value) throws InvalidValueException {
        double rough = value.doubleValue();
        if (rough > min && rough < max) {
            return value;
        }
        BigDecimal exact = new BigDecimal(value.toString());
        if (field.min() != null && exact.compareTo(field.min()) < 0) {
            throw new InvalidValueException(Reason.OUT_OF_RANGE, value + " is below the minimum of " + field.min());
        }
        if (field.max() != null && exact.compareTo(field.max()) > 0) {
            throw new InvalidValueException(Reason.OUT_OF_RANGE, value + " is above the maximum of " + field.max());
        }
        return value;
    }

    private static long whole(String text) throws InvalidValueException {
        try {
            return Long.parseLong(text);
        } catch (NumberFormatException notPlain) {
            try {
                return decimal(text).longValueExact();
            } catch (ArithmeticException | InvalidValueException e) {
                throw InvalidValueException.invalid(text, "is not a whole number that fits in 64 bits");
            }
        }
    }

    private static double real(String text) throws InvalidValueException {
        // Java's own grammar also takes "1f", "2d" and hexadecimal, which in data are mistakes.
        char last = text.isEmpty() ? ' ' : text.charAt(text.length() - 1);
        if (text.length() <= MAX_DIGITS && (Character.isDigit(last) || last == '.') && !hexadecimal(text)) {
            try {
                double value = NumberInput.parseDouble(text, true);
                if (value == 0 && isNotZero(text)) {
                    throw new InvalidValueException(
                            Reason.OUT_OF_RANGE,
                            Problem.quote(text) + " is too close to zero for a double; use the type decimal");
                }
                if (Double.isFinite(value)) {
                    return value;
                }
            } catch (NumberFormatException e) {
                throw InvalidValueException.invalid(text, "is not a number");
            }
        }
        throw InvalidValueException.invalid(text, "is not a number");
    }

    private static boolean isNotZero(String number) {
        for (int i = 0; i < number.length() && Character.toLowerCase(number.charAt(i)) != 'e'; i++) {
            if (number.charAt(i) >= '1' && number.charAt(i) <= '9') {
                return true;
            }
        }
        return false;
    }

    private static boolean hexadecimal(String text) {
        return text.indexOf('x') >= 0 || text.indexOf('X') >= 0;
    }

    private static BigDecimal decimal(String text) throws InvalidValueException {
        if (text.length() <= MAX_DIGITS) {
            try {
                BigDecimal value = new BigDecimal(text);
                if (Math.abs((long) value.scale()) <= MAX_DIGITS) {
                    return value;
                }
            } catch (NumberFormatException e) {
                throw InvalidValueException.invalid(text, "is not a number");
            }
        }
        throw InvalidValueException.invalid(text, "is not a number of at most " + MAX_DIGITS + " digits");
    }

    private static boolean truth(String text) throws InvalidValueException {
        String lower = text.toLowerCase(Locale.ROOT);
        if (!TRUE.contains(lower) && !FALSE.contains(lower)) {
            throw InvalidValueException.invalid(text, "is neither true nor false");
        }
        return TRUE.contains(lower);
    }

    private static UUID uuid(String text) throws InvalidValueException {
        if (!UUID_TEXT.matcher(text).matches()) {
            throw InvalidValueException.invalid(text, "is not a UUID");
        }
        return UUID.fromString(text);
    }
}
