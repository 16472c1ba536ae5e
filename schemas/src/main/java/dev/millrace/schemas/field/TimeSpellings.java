package dev.millrace.schemas.field;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.schemas.field.WrittenTime.Oddity;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The spellings of a time that are read with no {@code format}. One that could mean two days is refused. */
final class TimeSpellings {
    private static final List<String> MONTHS = Arrays.stream(Month.values())
            .map(month -> month.name().toLowerCase(Locale.ROOT))
            .toList();
    private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?";
    private static final String HALF = "(?<half>[ap]m(?!s?t))?";
    private static final String CLOCK =
            "(?<hour>\\d\\d?):(?<minute>\\d\\d)" + "(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d+))?)?[ \u202F]?" + HALF;
    private static final String COMPACT_CLOCK =
            "(?<hour>\\d\\d)(?<minute>\\d\\d)(?<second>\\d\\d)(?:\\.(?<fraction>\\d+))?" + HALF;
    private static final String REGION = "[a-z][\\w/+-]*";
    /** An offset, a name, or both. After an offset Go repeats it, and JavaScript describes it in brackets. */
    private static final String ZONE = " ?(?:(?:utc|gmt)?(?<offset>[+-](?:\\d|\\d\\d(?::?\\d\\d){0,2}))"
            + "(?: [a-z]{1,5}| [+-]\\d{2,4}| \\([^()]+\\))?(?: m=[+-][\\d.]+)?"
            + "|(?<name>[a-z]{1,5}|[a-z]+/" + REGION + "))?(?:\\[(?<region>[\\w/+:-]+)])?";

    private static final String TIME = "(?:(?:t|:|,? +)" + CLOCK + ZONE + ")?";
    private static final String MONTH_NAME = "(?<month>[a-z]{3,9})\\.?";
    private static final Pattern EITHER_ORDER =
            spelling("(?<day>\\d\\d?)[/-](?<month>\\d\\d?)[/-](?<year>\\d{4})" + TIME);
    private static final List<Pattern> SPELLINGS = List.of(
            spelling("(?<year>\\d{4})[-/.](?<month>\\d\\d?)[-/.](?<day>\\d\\d?)" + TIME),
            spelling("(?<year>\\d{4})(?<month>\\d\\d)(?<day>\\d\\d)(?:t?" + COMPACT_CLOCK + ZONE + ")?"),
            spelling("(?<day>\\d\\d?)\\.(?<month>\\d\\d?)\\.(?<year>\\d{4})" + TIME),
            spelling(WEEKDAY + "(?<day>\\d\\d?)[ /-]" + MONTH_NAME + "[ /-](?<year>\\d{4})" + TIME),
            spelling(WEEKDAY + MONTH_NAME + " (?<day>\\d\\d?),? (?<year>\\d{4})" + TIME),
            EITHER_ORDER,
            spelling(WEEKDAY + MONTH_NAME + " +(?<day>\\d\\d?) " + CLOCK + ZONE + " (?<year>\\d{4})"));

    /** As .NET writes a time in JSON: milliseconds since 1970, and perhaps the offset of the writer's clock. */
    private static final Pattern DOT_NET = spelling("\\\\?/date\\((?<millis>-?\\d+)(?<offset>[+-]\\d{4})?\\)\\\\?/");

    private TimeSpellings() {}

    private static Pattern spelling(String regex) {
        return Pattern.compile(regex, Pattern.CASE_INSENSITIVE);
    }

    /** Reads the usual form, {@code 2024-06-10T06:13:20.5+02:00}, without a regular expression. Null for others. */
    static @Nullable WrittenTime iso(String text) {
        int length = text.length();
        if (length < 19
                || text.charAt(4) != '-'
                || text.charAt(7) != '-'
                || (text.charAt(10) != 'T' && text.charAt(10) != ' ')
                || text.charAt(13) != ':'
                || text.charAt(16) != ':'
                || pair(text, 11) == 24
                || pair(text, 17) == 60) {
            return null;
        }
        int end = 19;
        int nanos = 0;
        if (length > 20 && text.charAt(end) == '.') {
            end++;
            for (int weight = 100_000_000; end < length && isDigit(text.charAt(end)); weight /= 10) {
                nanos += weight * (text.charAt(end++) - '0');
            }
        }
        LocalDateTime local = LocalDateTime.of(
                pair(text, 0) * 100 + pair(text, 2),
                pair(text, 5),
                pair(text, 8),
                pair(text, 11),
                pair(text, 14),
                pair(text, 17),
                nanos);
        if (end == length) {
            return WrittenTime.of(local, null);
        }
        char mark = text.charAt(end);
        if (mark == 'Z' && end + 1 == length) {
            return WrittenTime.of(local, ZoneOffset.UTC);
        }
        if ((mark == '+' || mark == '-') && end + 6 == length && text.charAt(end + 3) == ':') {
            int sign = mark == '+' ? 1 : -1;
            return WrittenTime.of(
                    local, ZoneOffset.ofHoursMinutes(sign * pair(text, end + 1), sign * pair(text, end + 4)));
        }
        return null;
    }

    /** Reads any other spelling. The {@code zone} gives the day of one that is only a count. */
    static WrittenTime common(String text, ZoneId zone) throws InvalidValueException {
        for (Pattern spelling : SPELLINGS) {
            Matcher parts = spelling.matcher(text);
            if (parts.matches()) {
                return withTime(date(parts, spelling.equals(EITHER_ORDER), text), parts);
            }
        }
        Matcher count = DOT_NET.matcher(text);
        if (count.matches()) {
            return WrittenTime.at(
                    EpochNumbers.read(count.group("millis"), TimeFormat.Unit.MILLIS),
                    count.group("offset") == null ? zone : ZoneOffset.of(count.group("offset")));
        }
        throw InvalidValueException.invalid(text, "is not a known spelling of a time; set the field's format");
    }

    private static LocalDate date(Matcher parts, boolean eitherOrder, String text) throws InvalidValueException {
        int year = number(parts, "year");
        int month = month(parts.group("month"));
        int day = number(parts, "day");
        if (eitherOrder && month > 12) {
            return LocalDate.of(year, /* month= */ day, /* dayOfMonth= */ month);
        }
        if (eitherOrder && day <= 12 && day != month) {
            throw InvalidValueException.invalid(
                    text,
                    "is ambiguous: the day or the month may come first; "
                            + "set the field's format, such as dd/MM/yyyy or MM/dd/yyyy");
        }
        return LocalDate.of(year, month, day);
    }

    private static int month(String text) {
        if (isDigit(text.charAt(0))) {
            return Integer.parseInt(text);
        }
        for (int i = 0; i < MONTHS.size(); i++) {
            if (MONTHS.get(i).startsWith(text.toLowerCase(Locale.ROOT))) {
                return i + 1;
            }
        }
        throw new DateTimeException("no such month");
    }

    private static WrittenTime withTime(LocalDate date, Matcher parts) {
        if (parts.group("hour") == null) {
            return WrittenTime.of(date);
        }
        int hour = number(parts, "hour");
        String half = parts.group("half");
        if (half != null) {
            hour = ChronoField.CLOCK_HOUR_OF_AMPM.checkValidIntValue(hour) % 12
                    + (half.equalsIgnoreCase("pm") ? 12 : 0);
        }
        int minute = number(parts, "minute");
        int second = number(parts, "second");
        int nanos = Integer.parseInt((requireNonNullElse(parts.group("fraction"), "") + "000000000").substring(0, 9));
        Oddity oddity = hour == 24 && minute == 0 && second == 0 && nanos == 0
                ? Oddity.END_OF_DAY
                : second == 60 ? Oddity.LEAP_SECOND : Oddity.NONE;
        LocalTime time = switch (oddity) {
            case END_OF_DAY -> LocalTime.MIDNIGHT;
            case LEAP_SECOND -> LocalTime.of(hour, minute, 59, nanos);
            case NONE -> LocalTime.of(hour, minute, second, nanos);
        };
        return new WrittenTime(date, time, oddity, zone(parts), parts.group("name"));
    }

    /** The offset or the region that is written, or null if there is at most an abbreviation. */
    private static @Nullable ZoneId zone(Matcher parts) {
        String name = parts.group("name");
        if (parts.group("offset") != null) {
            return ZoneOffset.of(parts.group("offset"));
        }
        if (name != null) {
            return name.contains("/") ? ZoneId.of(name) : null;
        }
        return parts.group("region") == null ? null : ZoneId.of(parts.group("region"));
    }

    private static int number(Matcher parts, String group) {
        return Integer.parseInt(requireNonNullElse(parts.group(group), "0"));
    }

    private static int pair(String text, int at) {
        if (!isDigit(text.charAt(at)) || !isDigit(text.charAt(at + 1))) {
            throw new DateTimeException("not a number");
        }
        return (text.charAt(at) - '0') * 10 + text.charAt(at + 1) - '0';
    }

    private static boolean isDigit(char c) {
        return c >= '0' && c <= '9';
    }
}
