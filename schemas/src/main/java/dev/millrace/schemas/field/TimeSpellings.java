package dev.millrace.schemas.field;

import static java.util.Objects.requireNonNullElse;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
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
    private static final String TIME = "(?:(?:t|,? +)(?<hour>\\d\\d?):(?<minute>\\d\\d)"
            + "(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)? ?(?<half>[ap]m)?";
    private static final String COMPACT_TIME =
            "(?:t?(?<hour>\\d\\d)(?<minute>\\d\\d)(?<second>\\d\\d)(?:\\.(?<fraction>\\d{1,9}))?(?<half>[ap]m)?";
    private static final String OFFSET = " ?(?<offset>z|utc|gmt|[+-]\\d\\d(?::?\\d\\d)?)?(?:\\[[\\w/+-]+])?)?";
    private static final Pattern EITHER_ORDER =
            spelling("(?<day>\\d\\d?)[/-](?<month>\\d\\d?)[/-](?<year>\\d{4})" + TIME);
    private static final List<Pattern> SPELLINGS = List.of(
            spelling("(?<year>\\d{4})[-/.](?<month>\\d\\d?)[-/.](?<day>\\d\\d?)" + TIME),
            spelling("(?<year>\\d{4})(?<month>\\d\\d)(?<day>\\d\\d)" + COMPACT_TIME),
            spelling("(?<day>\\d\\d?)\\.(?<month>\\d\\d?)\\.(?<year>\\d{4})" + TIME),
            spelling(WEEKDAY + "(?<day>\\d\\d?)[ /-](?<month>[a-z]{3,9})\\.?[ /-](?<year>\\d{4})" + TIME),
            spelling(WEEKDAY + "(?<month>[a-z]{3,9})\\.? (?<day>\\d\\d?),? (?<year>\\d{4})" + TIME),
            EITHER_ORDER);

    private TimeSpellings() {}

    private static Pattern spelling(String dateAndTime) {
        return Pattern.compile(dateAndTime + OFFSET);
    }

    /** Reads the usual form, {@code 2024-06-10T06:13:20.5+02:00}, without a regular expression. Null for others. */
    static @Nullable Temporal iso(String text) {
        int length = text.length();
        if (length < 19
                || text.charAt(4) != '-'
                || text.charAt(7) != '-'
                || (text.charAt(10) != 'T' && text.charAt(10) != ' ')
                || text.charAt(13) != ':'
                || text.charAt(16) != ':') {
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
            return local;
        }
        char mark = text.charAt(end);
        if (mark == 'Z' && end + 1 == length) {
            return local.atOffset(ZoneOffset.UTC);
        }
        if ((mark == '+' || mark == '-') && end + 6 == length && text.charAt(end + 3) == ':') {
            int sign = mark == '+' ? 1 : -1;
            return local.atOffset(ZoneOffset.ofHoursMinutes(sign * pair(text, end + 1), sign * pair(text, end + 4)));
        }
        return null;
    }

    static Temporal common(String text) throws BadValue {
        String lower = text.toLowerCase(Locale.ROOT);
        for (Pattern spelling : SPELLINGS) {
            Matcher parts = spelling.matcher(lower);
            if (parts.matches()) {
                return withTime(date(parts, spelling.equals(EITHER_ORDER), text), parts);
            }
        }
        throw BadValue.invalid(text, "is not a known spelling of a time; set the field's format");
    }

    private static LocalDate date(Matcher parts, boolean eitherOrder, String text) throws BadValue {
        int year = number(parts, "year");
        int month = month(parts.group("month"));
        int day = number(parts, "day");
        if (eitherOrder && month > 12) {
            return LocalDate.of(year, /* month= */ day, /* dayOfMonth= */ month);
        }
        if (eitherOrder && day <= 12 && day != month) {
            throw BadValue.invalid(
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
            if (MONTHS.get(i).startsWith(text)) {
                return i + 1;
            }
        }
        throw new DateTimeException("no such month");
    }

    private static Temporal withTime(LocalDate date, Matcher parts) {
        if (parts.group("hour") == null) {
            return date;
        }
        int hour = number(parts, "hour");
        String half = parts.group("half");
        if (half != null) {
            hour = ChronoField.CLOCK_HOUR_OF_AMPM.checkValidIntValue(hour) % 12 + (half.equals("pm") ? 12 : 0);
        }
        int nanos = Integer.parseInt((requireNonNullElse(parts.group("fraction"), "") + "000000000").substring(0, 9));
        LocalDateTime local = date.atTime(hour, number(parts, "minute"), number(parts, "second"), nanos);
        String offset = parts.group("offset");
        if (offset == null) {
            return local;
        }
        return local.atOffset(Character.isLetter(offset.charAt(0)) ? ZoneOffset.UTC : ZoneOffset.of(offset));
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
