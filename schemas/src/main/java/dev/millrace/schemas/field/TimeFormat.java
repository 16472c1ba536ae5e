package dev.millrace.schemas.field;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.WrittenTime.Oddity;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.zone.ZoneOffsetTransition;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How a field spells times and dates.
 *
 * @param pattern the field's {@code format}; without one, any spelling that has a single meaning is read
 * @param zone applies to a time that has no offset, and settles what an abbreviation such as BST means
 * @param unit of a bare number; without one, it is told from the number's size
 */
public record TimeFormat(
        @Nullable DateTimeFormatter pattern,
        ZoneId zone,
        @Nullable Unit unit) {
    public static final TimeFormat ANY = new TimeFormat(null, ZoneOffset.UTC, null);

    static final Instant EARLIEST = Instant.parse("0001-01-01T00:00:00Z");
    static final Instant LATEST = Instant.parse("9999-12-31T23:59:59.999999Z");

    private static final int MAX_LENGTH = 100;
    /** From here on, POSIX takes a year of two digits for one of the last century. Java never does. */
    private static final int DOUBTFUL_YEAR = 2069;

    private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?([eE]\\+?\\d{1,2})?");
    private static final Pattern COMPACT_DATE = Pattern.compile("(19|20)\\d{6}(\\d{6})?");
    private static final Pattern ZERO_DATE = Pattern.compile(
            "(0000[-/.]00[-/.]00|00[-/.]00[-/.]0000|0{8})([T ]?00:?00(:?00(\\.0+)?)?)? ?(Z|UTC|\\+00(:?00)?)?");

    /** A unit of time since 1970. */
    public enum Unit {
        SECONDS("1000000"),
        MILLIS("1000"),
        MICROS("1"),
        NANOS("0.001"),
        DAYS("86400000000");

        private final BigDecimal micros;

        Unit(String micros) {
            this.micros = new BigDecimal(micros);
        }

        BigDecimal micros() {
            return micros;
        }
    }

    /**
     * Compiles a {@code format} setting. It is strict, so that 30 February is an error and not the 28th.
     *
     * @throws IllegalArgumentException with a complaint for the user, if it is no pattern or could read no time right
     */
    public static DateTimeFormatter compile(String pattern) {
        return TimePatterns.compile(pattern);
    }

    public static long toMicros(Instant time) {
        return time.getEpochSecond() * 1_000_000 + time.get(ChronoField.MICRO_OF_SECOND);
    }

    public static Instant ofMicros(long micros) {
        return Instant.ofEpochSecond(Math.floorDiv(micros, 1_000_000), Math.floorMod(micros, 1_000_000) * 1000L);
    }

    /** Whether it is a date of zeros, which MySQL and others write for none. */
    public boolean spellsNull(String text) {
        return text.startsWith("00")
                && ZERO_DATE.matcher(text).matches()
                && (unit == null || !NUMBER.matcher(text).matches());
    }

    Instant instant(String text, AmbiguityListener ambiguities) throws InvalidValueException {
        try {
            WrittenTime written = parse(text, ambiguities);
            ZoneId where = written.zone() != null
                    ? written.zone()
                    : written.abbreviation() != null ? ZoneNames.offset(written.abbreviation(), zone) : zone;
            if (written.time() == null || written.oddity() == Oddity.END_OF_DAY) {
                LocalDate day = written.date().plusDays(written.time() == null ? 0 : 1);
                return storable(day.atStartOfDay(where).toInstant());
            }
            Instant instant = place(written.date().atTime(written.time()), where, text, ambiguities);
            if (written.oddity() == Oddity.LEAP_SECOND
                    && !endsDay(written.time())
                    && !endsDay(LocalTime.ofInstant(instant, ZoneOffset.UTC))) {
                throw unfit(text);
            }
            return storable(instant);
        } catch (DateTimeException | ArithmeticException e) {
            throw unfit(text);
        }
    }

    /** The day as it was written, whatever time or offset follows it. */
    LocalDate date(String text, AmbiguityListener ambiguities) throws InvalidValueException {
        try {
            LocalDate date = parse(text, ambiguities).date();
            storable(date.atStartOfDay(ZoneOffset.UTC).toInstant());
            return date;
        } catch (DateTimeException | ArithmeticException e) {
            throw unfit(text);
        }
    }

    static Instant storable(Instant time) throws InvalidValueException {
        Instant micros = time.truncatedTo(ChronoUnit.MICROS);
        if (micros.isBefore(EARLIEST) || micros.isAfter(LATEST)) {
            throw new InvalidValueException(Reason.OUT_OF_RANGE, time + " is outside the years 1 to 9999");
        }
        return micros;
    }

    private InvalidValueException unfit(String text) {
        return InvalidValueException.invalid(
                text, pattern == null ? "is not a valid time" : "does not fit the field's format");
    }

    private static boolean endsDay(LocalTime time) {
        return time.getHour() == 23 && time.getMinute() == 59;
    }

    private static Instant place(LocalDateTime local, ZoneId where, String text, AmbiguityListener ambiguities) {
        if (where instanceof ZoneOffset offset) {
            return local.toInstant(offset);
        }
        ZoneOffsetTransition change = where.getRules().getTransition(local);
        if (change == null) {
            return local.toInstant(where.getRules().getOffset(local));
        }
        ambiguities.tell(
                "clocks changed at " + change.getInstant(),
                "%s %s in %s, where the clocks were changed; such times are read with the offset before the change, %s"
                        .formatted(
                                Problem.quote(text),
                                change.isGap() ? "never came" : "came twice",
                                where,
                                change.getOffsetBefore()));
        return local.toInstant(change.getOffsetBefore());
    }

    private WrittenTime parse(String text, AmbiguityListener ambiguities) throws InvalidValueException {
        if (text.length() > MAX_LENGTH) {
            throw InvalidValueException.invalid(text, "is too long for a time");
        }
        if (pattern != null) {
            WrittenTime written = TimePatterns.read(pattern, text);
            int year = written.date().getYear();
            if (year >= DOUBTFUL_YEAR && year < 2100 && !text.contains(Integer.toString(year))) {
                ambiguities.tell(
                        "century",
                        Problem.quote(text) + " is read as in " + year + ": a year of two digits is from 2000 to 2099");
            }
            return written;
        }
        WrittenTime iso = TimeSpellings.iso(text);
        if (iso != null) {
            return iso;
        }
        if (NUMBER.matcher(text).matches()
                && (unit != null || !COMPACT_DATE.matcher(text).matches())) {
            return sinceEpoch(EpochNumbers.read(text, unit));
        }
        return TimeSpellings.common(text, zone);
    }

    /** A count of days names a day of the calendar, which is the same in every zone. */
    private WrittenTime sinceEpoch(Instant instant) {
        if (unit != Unit.DAYS) {
            return WrittenTime.at(instant, zone);
        }
        LocalDateTime local = LocalDateTime.ofInstant(instant, ZoneOffset.UTC);
        return local.toLocalTime().equals(LocalTime.MIDNIGHT)
                ? WrittenTime.of(local.toLocalDate())
                : WrittenTime.of(local, null);
    }
}
