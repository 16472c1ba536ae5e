package dev.millrace.cli.infer;

import dev.millrace.schemas.field.BadValue;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.field.FieldType;
import dev.millrace.schemas.field.TimeFormat;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** What one column's values have in common. */
final class Guess {
    private static final Pattern NAMES_A_THING =
            Pattern.compile("(.*_)?(id|zip|zipcode|postcode|phone|imei|isbn|code)");
    private static final Pattern NAMES_A_TIME = Pattern.compile(".*(time|date|epoch).*|(.*_)?(ts|at)");
    private static final Pattern LEADING_ZERO = Pattern.compile("0\\d+|\\+\\d+|\\d{19,}|\\d+[eE]\\d+");
    private static final Pattern TRUTH = Pattern.compile("(?i)true|false|yes|no");
    private static final Pattern DIGITS = Pattern.compile("[\\d.-]{1,7}|\\d+(\\.\\d+)?");
    private static final Pattern TIME_OF_DAY = Pattern.compile(".*(\\d:\\d|\\d[T ]?\\d{6}).*|\\d{9,}.*");
    private static final List<String> DATE_FORMATS = List.of("d/M/yyyy", "M/d/yyyy", "d-M-yyyy", "M-d-yyyy");
    private static final int DIGITS_IN_A_DOUBLE = 17;

    /** A way to read the column. {@code format} is empty where none is needed. */
    record Reading(FieldType type, String format, FieldReader reader, Predicate<String> plausible) {
        boolean reads(String text) {
            try {
                return plausible.test(text) && reader.fromText(text) != null;
            } catch (BadValue e) {
                return false;
            }
        }
    }

    final String name;
    final String from;

    private final List<Reading> readings = new ArrayList<>();
    private final boolean decimalComma;
    private boolean hasValue;
    private boolean hasStructure;

    Guess(String name, String from, boolean decimalComma) {
        this.name = name;
        this.from = from;
        this.decimalComma = decimalComma;
        Predicate<String> timeLike = text ->
                NAMES_A_TIME.matcher(name).matches() || !DIGITS.matcher(text).matches();
        Predicate<String> number = text -> !NAMES_A_THING.matcher(name).matches()
                && !LEADING_ZERO.matcher(text).matches();
        offer(FieldType.BOOLEAN, "", TRUTH.asMatchPredicate());
        offer(FieldType.DATE, "", timeLike.and(TIME_OF_DAY.asMatchPredicate().negate()));
        offer(FieldType.TIMESTAMP, "", timeLike);
        offer(FieldType.LONG, "", number.and(text -> text.matches("-?\\d+")));
        offer(
                FieldType.DOUBLE,
                "",
                number.and(text -> text.replaceFirst("[eE].*", "")
                                .replaceAll("^[-0.,]+|\\D", "")
                                .length()
                        <= DIGITS_IN_A_DOUBLE));
        offer(FieldType.DECIMAL, "", number);
        offer(FieldType.UUID, "", text -> true);
        for (String format : DATE_FORMATS) {
            offer(FieldType.DATE, format, text -> true);
            offer(FieldType.TIMESTAMP, format + " H:mm[:ss]", text -> true);
            offer(FieldType.TIMESTAMP, format + " h:mm[:ss] a", text -> true);
        }
    }

    private void offer(FieldType type, String format, Predicate<String> plausible) {
        TimeFormat time =
                format.isEmpty() ? TimeFormat.ANY : new TimeFormat(TimeFormat.compile(format), ZoneOffset.UTC, null);
        readings.add(new Reading(
                type,
                format,
                new FieldReader(
                        new Field(name, type, from, false, null, null, time, Field.DecimalMark.EITHER), decimalComma),
                plausible));
    }

    void see(String value) {
        String text = value.strip();
        if (!FieldReader.spellsNull(text)) {
            hasValue = true;
            readings.removeIf(reading -> !reading.reads(text));
        }
    }

    void seeStructure() {
        hasStructure = true;
    }

    /** Whether the values are dates, and none of them shows whether the day or the month comes first. */
    boolean isAmbiguousDate() {
        return hasValue && readings.size() > 1 && !readings.get(0).format().isEmpty();
    }

    FieldType type() {
        return hasStructure
                ? FieldType.JSON
                : !hasValue || readings.isEmpty() || isAmbiguousDate()
                        ? FieldType.TEXT
                        : readings.get(0).type();
    }

    /** The {@code format} that the type needs, or empty. */
    String format() {
        return type() == FieldType.DATE || type() == FieldType.TIMESTAMP
                ? readings.get(0).format()
                : "";
    }
}
