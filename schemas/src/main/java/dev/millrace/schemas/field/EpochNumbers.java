package dev.millrace.schemas.field;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.TimeFormat.Unit;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Times that are written as a count since 1970. */
final class EpochNumbers {
    private static final BigDecimal EARLIEST = BigDecimal.valueOf(TimeFormat.toMicros(TimeFormat.EARLIEST));
    private static final BigDecimal LATEST = BigDecimal.valueOf(TimeFormat.toMicros(TimeFormat.LATEST));

    /** Before this, a count is also one of the next larger unit, up to the 9999-12-31 that stands for "never". */
    private static final String NO_LARGER_UNIT = "1978-01-12";

    private static final String UNLIKELY = "2101-01-01";

    /** The numbers whose unit is told from their size. The hole in the nanoseconds is where .NET's ticks fall. */
    private static final List<Span> LIKELY = List.of(
            Span.of(Unit.SECONDS, "1973-03-03", UNLIKELY),
            Span.of(Unit.MILLIS, NO_LARGER_UNIT, UNLIKELY),
            Span.of(Unit.MICROS, NO_LARGER_UNIT, UNLIKELY),
            Span.of(Unit.NANOS, "1991-01-01", UNLIKELY),
            Span.of(Unit.NANOS, NO_LARGER_UNIT, "1989-01-01"));

    private record Span(Unit unit, BigDecimal from, BigDecimal to) {
        static Span of(Unit unit, String from, String to) {
            return new Span(unit, count(unit, from), count(unit, to));
        }

        private static BigDecimal count(Unit unit, String day) {
            return BigDecimal.valueOf(TimeFormat.toMicros(Instant.parse(day + "T00:00:00Z")))
                    .divide(unit.micros(), 0, RoundingMode.UNNECESSARY);
        }
    }

    private EpochNumbers() {}

    static Instant read(String text, @Nullable Unit unit) throws InvalidValueException {
        BigDecimal number = new BigDecimal(text);
        BigDecimal micros = number.multiply((unit != null ? unit : unitOf(number, text)).micros())
                .setScale(0, RoundingMode.FLOOR);
        if (micros.compareTo(EARLIEST) < 0 || micros.compareTo(LATEST) > 0) {
            throw new InvalidValueException(
                    Reason.OUT_OF_RANGE,
                    Problem.quote(text) + " is outside the years 1 to 9999; check the field's unit");
        }
        return TimeFormat.ofMicros(micros.longValueExact());
    }

    private static Unit unitOf(BigDecimal number, String text) throws InvalidValueException {
        for (Span span : LIKELY) {
            if (number.compareTo(span.from()) >= 0 && number.compareTo(span.to()) < 0) {
                return span.unit();
            }
        }
        throw InvalidValueException.invalid(
                text, "is not a likely time in just one unit; set the field's unit or format");
    }
}
