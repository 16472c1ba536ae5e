package dev.millrace.schemas.field;

import dev.millrace.schemas.Reason;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.Temporal;
import java.time.temporal.TemporalAccessor;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How a field spells times and dates.
 *
 * @param pattern the field's {@code format}; without one, any spelling that has a single meaning is read
 * @param zone applies to a time that has no offset
 * @param unit of a bare number; without one, it is told from the number's size
 */
public record TimeFormat(
        @Nullable DateTimeFormatter pattern,
        ZoneId zone,
        @Nullable Unit unit) {
    public static final TimeFormat ANY = new TimeFormat(null, ZoneOffset.UTC, null);

    private static final int MAX_LENGTH = 100;
    private static final Instant EARLIEST = Instant.parse("0001-01-01T00:00:00Z");
    private static final Instant LATEST = Instant.parse("9999-12-31T23:59:59.999999Z");
    private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?([eE]\\+?\\d{1,2})?");
    private static final Pattern COMPACT_DATE = Pattern.compile("(19|20)\\d{6}(\\d{6})?");

    /** A unit of time since 1970. */
    public enum Unit {
        SECONDS(0),
        MILLIS(3),
        MICROS(6),
        NANOS(9);

        private final int decimals;

        Unit(int decimals) {
            this.decimals = decimals;
        }
    }

    /** Compiles a {@code format} setting. It is strict, so that 30 February is an error and not the 28th. */
    public static DateTimeFormatter compile(String pattern) {
        DateTimeFormatterBuilder builder =
                new DateTimeFormatterBuilder().parseCaseInsensitive().appendPattern(pattern);
        if (pattern.contains("y")) {
            builder.parseDefaulting(ChronoField.ERA, 1);
        }
        return builder.toFormatter(Locale.ENGLISH).withResolverStyle(ResolverStyle.STRICT);
    }

    public static long toMicros(Instant time) {
        return time.getEpochSecond() * 1_000_000 + time.get(ChronoField.MICRO_OF_SECOND);
    }

    public static Instant ofMicros(long micros) {
        return Instant.ofEpochSecond(Math.floorDiv(micros, 1_000_000), Math.floorMod(micros, 1_000_000) * 1000L);
    }

    Instant instant(String text) throws BadValue {
        Temporal time = parse(text);
        if (time instanceof LocalDate date) {
            return storable(date.atStartOfDay(zone).toInstant());
        }
        return storable(time instanceof LocalDateTime local ? local.atZone(zone).toInstant() : Instant.from(time));
    }

    /** The day as it was written, whatever time or offset follows it. */
    LocalDate date(String text) throws BadValue {
        Temporal time = parse(text);
        LocalDate date = LocalDate.from(
                time instanceof Instant instant ? storable(instant).atZone(zone) : time);
        storable(date.atStartOfDay(ZoneOffset.UTC).toInstant());
        return date;
    }

    static Instant storable(Instant time) throws BadValue {
        Instant micros = time.truncatedTo(ChronoUnit.MICROS);
        if (micros.isBefore(EARLIEST) || micros.isAfter(LATEST)) {
            throw new BadValue(Reason.OUT_OF_RANGE, time + " is outside the years 1 to 9999");
        }
        return micros;
    }

    private Temporal parse(String text) throws BadValue {
        if (text.length() > MAX_LENGTH) {
            throw BadValue.invalid(text, "is too long for a time");
        }
        try {
            if (pattern != null) {
                return byPattern(pattern, text);
            }
            Temporal iso = TimeSpellings.iso(text);
            if (iso != null) {
                return iso;
            }
            boolean number = NUMBER.matcher(text).matches();
            return number && (unit != null || !COMPACT_DATE.matcher(text).matches())
                    ? sinceEpoch(text)
                    : TimeSpellings.common(text);
        } catch (DateTimeException | ArithmeticException e) {
            throw BadValue.invalid(text, pattern == null ? "is not a valid time" : "does not fit the field's format");
        }
    }

    private static Temporal byPattern(DateTimeFormatter pattern, String text) {
        TemporalAccessor parsed = pattern.parse(text);
        if (parsed.isSupported(ChronoField.INSTANT_SECONDS)) {
            return ZonedDateTime.from(parsed);
        }
        boolean hasTime =
                parsed.isSupported(ChronoField.HOUR_OF_AMPM) || parsed.isSupported(ChronoField.MINUTE_OF_HOUR);
        return hasTime ? LocalDateTime.from(parsed) : LocalDate.from(parsed);
    }

    private Instant sinceEpoch(String text) throws BadValue {
        BigDecimal number = new BigDecimal(text);
        Unit known = unit != null ? unit : unitOf(number, text);
        return ofMicros(number.movePointRight(6 - known.decimals)
                .setScale(0, RoundingMode.FLOOR)
                .longValueExact());
    }

    /** The unit that puts the number between 1973 and 2286. At most one does. */
    private static Unit unitOf(BigDecimal number, String text) throws BadValue {
        int digits = number.precision() - number.scale();
        for (Unit unit : Unit.values()) {
            if (number.signum() > 0 && (digits - unit.decimals == 9 || digits - unit.decimals == 10)) {
                return unit;
            }
        }
        throw BadValue.invalid(text, "is not a recent time in any unit; set the field's unit or format");
    }
}
