package dev.millrace.database.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.schemas.field.FieldType;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Knows which values a column takes without an error, but does not store as they are. */
final class RoundingCheck {
    private static final Pattern LAST_MODIFIER = Pattern.compile("(-?\\d+)\\)");
    private static final Pattern TIME_OF_DAY =
            Pattern.compile("\\d[ T](?!00:00(?::00(?:\\.0+)?)?(?![\\d:.]))\\d\\d?:\\d\\d");
    private static final Pattern OFFSET =
            Pattern.compile(":\\d\\d(?:\\.\\d+)? ?[+-](?!00(?::?00)?$)\\d\\d(?::?\\d\\d)?$");
    private static final int MAX_NUMBER_LENGTH = 1000;
    private static final int MONEY_SCALE = 2;
    private static final int MICROS = 6;
    private static final int NAME_BYTES = 63;

    private RoundingCheck() {}

    /** A test for the values that the column changes, if a field of this type can have any. */
    static Optional<Predicate<Object>> of(FieldType field, TableShape.Attribute column) {
        Matcher last = LAST_MODIFIER.matcher(column.underlying());
        Optional<Integer> modifier = last.find() ? Optional.of(Integer.parseInt(last.group(1))) : Optional.empty();
        return switch (column.base()) {
            case "numeric" ->
                modifier.filter(scale -> field != FieldType.LONG || scale < 0)
                        .map(scale -> value -> exceedsScale(value, scale));
            case "float4" -> Optional.of(RoundingCheck::exceedsFloat);
            case "float8" -> field == FieldType.DOUBLE ? Optional.empty() : Optional.of(RoundingCheck::exceedsDouble);
            case "money" -> Optional.of(value -> exceedsScale(value, MONEY_SCALE));
            case "timestamp" ->
                field == FieldType.TEXT
                        ? Optional.of(finerThan(modifier.orElse(MICROS))
                                .or(value -> OFFSET.matcher((String) value).find()))
                        : modifier.map(RoundingCheck::finerThan);
            case "timestamptz", "time", "timetz", "interval" ->
                field == FieldType.TEXT
                        ? Optional.of(finerThan(modifier.orElse(MICROS)))
                        : modifier.map(RoundingCheck::finerThan);
            case "name" -> Optional.of(value -> value.toString().getBytes(UTF_8).length > NAME_BYTES);
            case "char" -> Optional.of(value -> value.toString().getBytes(UTF_8).length > 1);
            case "date" ->
                field == FieldType.TEXT
                        ? Optional.of(
                                value -> TIME_OF_DAY.matcher((String) value).find())
                        : Optional.empty();
            // Too long a value is refused, unless all that is too much is spaces.
            case "varchar" ->
                modifier.map(length -> value -> value instanceof String text
                        && text.length() > length
                        && text.codePointCount(0, text.length()) > length
                        && text.substring(text.offsetByCodePoints(0, length))
                                .chars()
                                .allMatch(c -> c == ' '));
            default -> Optional.empty();
        };
    }

    private static Predicate<Object> finerThan(int digits) {
        int step = (int) Math.pow(10, 9 - digits);
        Pattern finer = Pattern.compile(":\\d\\d\\.\\d{" + digits + "}0*[1-9]");
        return value -> value instanceof Instant time
                ? time.get(ChronoField.NANO_OF_SECOND) % step != 0
                : value instanceof String text && finer.matcher(text).find();
    }

    private static boolean exceedsScale(Object value, int scale) {
        if (value instanceof Double number && scale >= 0 && scale < 16) {
            double factor = Math.pow(10, scale);
            if (Math.rint(number * factor) / factor == number) {
                return false;
            }
        }
        return exact(value)
                .filter(number -> number.scale() > scale
                        && number.signum() != 0
                        && number.stripTrailingZeros().scale() > scale)
                .isPresent();
    }

    /** A value counts as kept if it prints the same, as 0.1 does. */
    private static boolean exceedsFloat(Object value) {
        if (value instanceof Double number) {
            float stored = number.floatValue();
            return stored != number && Float.isFinite(stored) && Double.parseDouble(Float.toString(stored)) != number;
        }
        return exact(value)
                .filter(number -> number.precision() > 6 && printsOtherwise(number, number.floatValue()))
                .isPresent();
    }

    private static boolean exceedsDouble(Object value) {
        return exact(value)
                .filter(number -> number.precision() > 15 && printsOtherwise(number, number.doubleValue()))
                .isPresent();
    }

    private static boolean printsOtherwise(BigDecimal number, Number stored) {
        return exact(stored).filter(read -> read.compareTo(number) != 0).isPresent();
    }

    /** Empty for what is no number, of which the server is the judge. */
    private static Optional<BigDecimal> exact(Object value) {
        if (value instanceof BigDecimal number) {
            return Optional.of(number);
        }
        if (value instanceof Long number) {
            return Optional.of(BigDecimal.valueOf(number));
        }
        try {
            return Optional.of(value.toString().strip())
                    .filter(text -> text.length() <= MAX_NUMBER_LENGTH)
                    .map(BigDecimal::new);
        } catch (NumberFormatException e) {
            return Optional.empty();
        }
    }
}
