package dev.millrace.schemas.field;

import dev.millrace.schemas.field.WrittenTime.Oddity;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.DateTimeParseException;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.Locale;
import java.util.Optional;
import java.util.TimeZone;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Checks a field's {@code format}, and reads times by it. */
final class TimePatterns {
    private static final int MAX_LENGTH = 500;
    private static final ZonedDateTime SAMPLE = ZonedDateTime.of(2023, 11, 23, 15, 47, 58, 0, ZoneId.of("Asia/Tokyo"));
    private static final Pattern WORD = Pattern.compile("(?<![A-Za-z/_])[A-Za-z]{2,4}(?![A-Za-z/_]|[+-]?\\d)");
    private static final Pattern END_OF_DAY = Pattern.compile("(?<![\\d:+])24(?=:00(?!:?0*[1-9]))");
    private static final Pattern LEAP_SECOND = Pattern.compile("(?<=\\d:\\d\\d:)60(?!\\d)");
    private static final Pattern STRFTIME = Pattern.compile(".*%[YymdHMS].*%[YymdHMS].*");

    /** Java resolves these to a zone that has no summer time. */
    private static final Pattern TAKEN_FOR_GMT = Pattern.compile("(?i)british summer time|irish standard time");

    private TimePatterns() {}

    /** As {@link TimeFormat#compile}. */
    static DateTimeFormatter compile(String pattern) {
        if (pattern.length() > MAX_LENGTH) {
            throw new IllegalArgumentException("may have at most " + MAX_LENGTH + " characters");
        }
        if (STRFTIME.matcher(pattern).matches()) {
            throw new IllegalArgumentException("takes Java's letters and no %, as in yyyy-MM-dd HH:mm:ss");
        }
        DateTimeFormatter formatter = formatter(pattern);
        String meant = PatternMistakes.corrected(pattern);
        if (!meant.equals(pattern)) {
            throw new IllegalArgumentException("has letters that mean something else here; did you mean " + meant
                    + "? (y is the year, M the month, d its day, H the hour, h the hour before an a for AM or PM, "
                    + "m the minute, s the second and S its fraction)");
        }
        // Optional parts may be alternatives, which are never all in one text.
        if (!pattern.contains("[") && !readsWhatItWrites(formatter)) {
            throw new IllegalArgumentException("can fit no time: it needs a year, a month and a day, "
                    + "and any time of day must start with the hour, as in dd/MM/yyyy HH:mm:ss");
        }
        return formatter;
    }

    private static DateTimeFormatter formatter(String pattern) {
        DateTimeFormatterBuilder builder = new DateTimeFormatterBuilder().parseCaseInsensitive();
        try {
            builder.appendPattern(pattern);
        } catch (IllegalArgumentException | ClassCastException e) { // The second comes from padding next to a number.
            throw new IllegalArgumentException(
                    "is not a pattern such as dd/MM/yyyy HH:mm:ss (" + e.getMessage() + ")", e);
        }
        if (pattern.contains("y")) {
            builder.parseDefaulting(ChronoField.ERA, 1);
        }
        return builder.toFormatter(Locale.ENGLISH).withResolverStyle(ResolverStyle.STRICT);
    }

    private static boolean readsWhatItWrites(DateTimeFormatter formatter) {
        try {
            return read(formatter, formatter.format(SAMPLE)).date().equals(SAMPLE.toLocalDate());
        } catch (RuntimeException e) { // For some runs of letters, the JDK's own arrays are too short.
            return false;
        }
    }

    static WrittenTime read(DateTimeFormatter pattern, String text) {
        try {
            return read(pattern, text, Oddity.NONE);
        } catch (DateTimeParseException e) {
            Matcher midnight = END_OF_DAY.matcher(text);
            if (midnight.find()) {
                return read(pattern, midnight.replaceFirst("00"), Oddity.END_OF_DAY);
            }
            Matcher leap = LEAP_SECOND.matcher(text);
            if (leap.find()) {
                return read(pattern, leap.replaceFirst("59"), Oddity.LEAP_SECOND);
            }
            throw e;
        }
    }

    private static WrittenTime read(DateTimeFormatter pattern, String text, Oddity oddity) {
        TemporalAccessor parsed = parse(pattern, text);
        LocalDate date = LocalDate.from(parsed);
        boolean hasTime = parsed.isSupported(ChronoField.HOUR_OF_AMPM)
                || parsed.isSupported(ChronoField.HOUR_OF_DAY)
                || parsed.isSupported(ChronoField.MINUTE_OF_HOUR);
        LocalTime time = hasTime ? LocalTime.from(parsed) : null;
        if (oddity == Oddity.END_OF_DAY && !LocalTime.MIDNIGHT.equals(time)) {
            throw new DateTimeException("past the end of the day");
        }
        ZoneOffset offset = parsed.query(TemporalQueries.offset());
        ZoneId region = parsed.query(TemporalQueries.zoneId());
        if (offset != null || region == null) {
            return new WrittenTime(date, time, oddity, offset, null);
        }
        return abbreviationIn(text)
                .map(word -> new WrittenTime(date, time, oddity, null, word.group()))
                .orElseGet(() -> new WrittenTime(date, time, oddity, named(region, text, date), null));
    }

    /** Which abbreviations Java knows depends on its version, so one that it refuses is tried as UTC. */
    private static TemporalAccessor parse(DateTimeFormatter pattern, String text) {
        try {
            return pattern.parse(text);
        } catch (DateTimeParseException e) {
            MatchResult word = abbreviationIn(text).orElseThrow(() -> e);
            TemporalAccessor parsed =
                    pattern.parse(text.substring(0, word.start()) + "UTC" + text.substring(word.end()));
            if (parsed.query(TemporalQueries.zoneId()) == null) {
                throw e;
            }
            return parsed;
        }
    }

    private static Optional<MatchResult> abbreviationIn(String text) {
        return WORD.matcher(text)
                .results()
                .filter(word -> ZoneNames.isKnown(word.group()))
                .findFirst();
    }

    /** Java takes "Pacific Standard Time" for the whole region. Such a name is one of the region's offsets. */
    private static ZoneId named(ZoneId region, String text, LocalDate date) {
        if (text.contains(region.getId())) {
            return region;
        }
        if (TAKEN_FOR_GMT.matcher(text).find()) {
            return ZoneOffset.ofHours(1);
        }
        ZoneOffset standard =
                region.getRules().getStandardOffset(date.atStartOfDay(region).toInstant());
        TimeZone names = TimeZone.getTimeZone(region);
        if (hasName(text, names, /* daylight= */ false)) {
            return standard;
        }
        Duration saving = names.useDaylightTime() ? Duration.ofMillis(names.getDSTSavings()) : Duration.ofHours(1);
        return hasName(text, names, /* daylight= */ true)
                ? ZoneOffset.ofTotalSeconds(standard.getTotalSeconds() + (int) saving.toSeconds())
                : region;
    }

    private static boolean hasName(String text, TimeZone zone, boolean daylight) {
        String words = " " + text.toLowerCase(Locale.ROOT).replaceAll("[^a-z]+", " ") + " ";
        return Stream.of(TimeZone.SHORT, TimeZone.LONG)
                .map(style -> zone.getDisplayName(daylight, style, Locale.ENGLISH))
                .anyMatch(name -> words.contains(" " + name.toLowerCase(Locale.ROOT) + " "));
    }
}
