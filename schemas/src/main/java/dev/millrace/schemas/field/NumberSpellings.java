package dev.millrace.schemas.field;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Numbers as people write them: with a decimal comma, or with their thousands set apart. */
final class NumberSpellings {
    private static final Pattern COULD_BE_THOUSANDS = Pattern.compile("[+-]?[1-9]\\d{0,2}[.,]\\d{3}");
    private static final Pattern WITH_POINT = spelling("\\.", "[,'’\\h]");
    private static final Pattern WITH_COMMA = spelling(",", "[.'’\\h]");
    private static final Pattern NOT_PART_OF_VALUE = Pattern.compile("[^\\deE+-]");

    private NumberSpellings() {}

    private static Pattern spelling(String mark, String separator) {
        return Pattern.compile(
                "(?<whole>[+-]?(?:\\d*|[1-9]\\d{0,2}(?:%s\\d{2,3}){0,8}%1$s\\d{3}))(?:%s(?<rest>\\d+(?:[eE][+-]?\\d+)?))?"
                        .formatted(separator, mark));
    }

    /**
     * The number as Java spells it. Text that is no number comes back as it is.
     *
     * @param commaLikely whether the record's file has shown that it uses decimal commas
     */
    static String plain(String input, Field field, boolean commaLikely) throws BadValue {
        if (isPlain(
                input,
                field.decimalMark() == Field.DecimalMark.COMMA || (commaLikely && field.type() == FieldType.LONG))) {
            return input;
        }
        String text = input.replace('\u2212', '-');
        Field.DecimalMark mark = field.decimalMark();
        if (mark == Field.DecimalMark.EITHER && COULD_BE_THOUSANDS.matcher(text).matches()) {
            mark = guess(text, field, commaLikely);
        }
        Matcher point = WITH_POINT.matcher(text);
        Matcher comma = WITH_COMMA.matcher(text);
        Matcher parts = mark != Field.DecimalMark.COMMA && point.matches()
                ? point
                : mark != Field.DecimalMark.POINT && comma.matches() ? comma : null;
        if (parts == null && mark == Field.DecimalMark.COMMA && text.contains(".")) {
            throw BadValue.invalid(text, "is not a number with a decimal comma");
        }
        return parts == null
                ? text
                : NOT_PART_OF_VALUE.matcher(parts.group("whole")).replaceAll("")
                        + (parts.group("rest") == null ? "" : "." + parts.group("rest"));
    }

    private static boolean isPlain(String text, boolean pointIsSuspect) {
        int points = 0;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == '.' ? pointIsSuspect || ++points > 1 : (c < '0' || c > '9') && c != '-') {
                return false;
            }
        }
        return true;
    }

    private static Field.DecimalMark guess(String text, Field field, boolean commaLikely) throws BadValue {
        boolean whole = field.type() == FieldType.LONG;
        if (text.contains(",") && (commaLikely != whole)) {
            return commaLikely ? Field.DecimalMark.COMMA : Field.DecimalMark.POINT;
        }
        if (text.contains(".") && !(commaLikely && whole)) {
            return Field.DecimalMark.POINT;
        }
        throw BadValue.invalid(
                text,
                "is ambiguous: the mark may set off decimals or thousands; set the field's decimal_mark to point or comma");
    }
}
