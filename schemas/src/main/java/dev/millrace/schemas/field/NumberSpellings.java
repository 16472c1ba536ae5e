package dev.millrace.schemas.field;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.field.Field.DecimalMark;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Numbers as people write them: with a decimal comma, or with their thousands set apart. */
public final class NumberSpellings {
    private static final int MAX_LENGTH = 1000;
    private static final Pattern COULD_BE_THOUSANDS = Pattern.compile("[+-]?[1-9]\\d{0,2}[.,]\\d{3}");
    private static final Pattern WITH_POINT = spelling("\\.", ",");
    private static final Pattern WITH_COMMA = spelling(",", "\\.");
    private static final Pattern NOT_PART_OF_VALUE = Pattern.compile("[^\\deE+-]");
    private static final String SET_THE_MARK = "set the field's decimal_mark to point or comma";

    /** What one number shows of its writer's decimal mark. */
    public enum Evidence {
        NONE,
        /** As in {@code 1.5}. */
        POINT,
        /** As in {@code 1,234.5} or {@code 1,234,567}. */
        POINT_GROUPED,
        /** As in {@code 1.234}. */
        POINT_OR_THOUSANDS,
        COMMA,
        COMMA_GROUPED,
        COMMA_OR_THOUSANDS
    }

    private NumberSpellings() {}

    /** Thousands are set apart by the other mark throughout, or else by spaces and apostrophes. */
    private static Pattern spelling(String mark, String otherMark) {
        String grouped = "[1-9]\\d{0,2}(?:%s\\d{2,3}){0,8}%1$s\\d{3}";
        return Pattern.compile("(?<whole>[+-]?(?:\\d*|%s|%s))(?:%s(?<rest>\\d+(?:[eE][+-]?\\d+)?))?"
                .formatted(grouped.formatted(otherMark), grouped.formatted("['’\\h]"), mark));
    }

    public static Evidence evidenceIn(String input) {
        String text = input.replace('\u2212', '-');
        boolean hasPoint = text.contains(".");
        boolean hasComma = text.contains(",");
        if ((!hasPoint && !hasComma) || text.length() > MAX_LENGTH) {
            return Evidence.NONE;
        }
        if (COULD_BE_THOUSANDS.matcher(text).matches()) {
            return hasPoint ? Evidence.POINT_OR_THOUSANDS : Evidence.COMMA_OR_THOUSANDS;
        }
        if (WITH_POINT.matcher(text).matches()) {
            return hasComma ? Evidence.POINT_GROUPED : Evidence.POINT;
        }
        if (WITH_COMMA.matcher(text).matches()) {
            return hasPoint ? Evidence.COMMA_GROUPED : Evidence.COMMA;
        }
        return Evidence.NONE;
    }

    /** A number from a column with this mark, as Java spells it. Text that is no number comes back as it is. */
    public static String plain(String text, ColumnDecimalMark column) throws InvalidValueException {
        if (text.length() > MAX_LENGTH || isPlain(text, !column.isPoint())) {
            return text;
        }
        boolean comma = switch (evidenceIn(text)) {
            case NONE -> false;
            case POINT, POINT_GROUPED -> {
                refuseIf(column.isComma(), text, "point", "comma");
                yield false;
            }
            case COMMA, COMMA_GROUPED -> {
                refuseIf(column.isPoint(), text, "comma", "point");
                yield true;
            }
            case POINT_OR_THOUSANDS -> {
                if (!column.isPoint() && column != ColumnDecimalMark.COMMA_GROUPED) {
                    throw ambiguous(text);
                }
                yield column.isComma();
            }
            case COMMA_OR_THOUSANDS -> {
                if (!column.isComma() && column != ColumnDecimalMark.POINT_GROUPED) {
                    throw ambiguous(text);
                }
                yield column.isComma();
            }
        };
        Matcher parts = (comma ? WITH_COMMA : WITH_POINT).matcher(text.replace('\u2212', '-'));
        return parts.matches() ? joined(parts) : text.replace('\u2212', '-');
    }

    private static void refuseIf(boolean mixed, String text, String own, String columns) throws InvalidValueException {
        if (mixed) {
            throw InvalidValueException.invalid(
                    text,
                    "is written with a decimal %s, but its column is read with a decimal %s; correct it, or %s"
                            .formatted(own, columns, SET_THE_MARK));
        }
    }

    /**
     * A number that is judged by itself, as Java spells it. Text that is no number comes back as it is.
     *
     * @param commaLikely whether the record's file is of a kind that has decimal commas
     */
    static String plain(String input, Field field, boolean commaLikely) throws InvalidValueException {
        DecimalMark mark = field.decimalMark();
        if (isPlain(input, mark == DecimalMark.COMMA || (commaLikely && field.type() == FieldType.LONG))) {
            return input;
        }
        String text = input.replace('\u2212', '-');
        if (mark == DecimalMark.EITHER && COULD_BE_THOUSANDS.matcher(text).matches()) {
            mark = guess(text, field, commaLikely);
        }
        Matcher point = WITH_POINT.matcher(text);
        if (mark != DecimalMark.COMMA && point.matches()) {
            return joined(point);
        }
        Matcher comma = WITH_COMMA.matcher(text);
        if (mark != DecimalMark.POINT && comma.matches()) {
            if (mark == DecimalMark.EITHER && !commaLikely) {
                field.ambiguities()
                        .tell(
                                "decimal mark",
                                Problem.quote(text) + " is read with a decimal comma, but \"1.200\" would be read with"
                                        + " a decimal point; " + SET_THE_MARK);
            }
            return joined(comma);
        }
        if (mark == DecimalMark.COMMA && text.contains(".")) {
            throw InvalidValueException.invalid(text, "is not a number with a decimal comma");
        }
        return text;
    }

    private static String joined(Matcher parts) {
        return NOT_PART_OF_VALUE.matcher(parts.group("whole")).replaceAll("")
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

    private static DecimalMark guess(String text, Field field, boolean commaLikely) throws InvalidValueException {
        boolean whole = field.type() == FieldType.LONG;
        if (text.contains(",") && (commaLikely != whole)) {
            return commaLikely ? DecimalMark.COMMA : DecimalMark.POINT;
        }
        if (text.contains(".") && !(commaLikely && whole)) {
            return DecimalMark.POINT;
        }
        throw ambiguous(text);
    }

    private static InvalidValueException ambiguous(String text) {
        return InvalidValueException.invalid(
                text, "is ambiguous: the mark may set off decimals or thousands; " + SET_THE_MARK);
    }
}
