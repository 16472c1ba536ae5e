package dev.millrace.formats.csv;

import dev.millrace.schemas.field.ColumnDecimalMark;
import dev.millrace.schemas.field.NumberSpellings.Evidence;
import java.util.EnumSet;
import java.util.Set;

/** What the numbers in one CSV column have shown of its decimal mark. Once it has a mark, it keeps it. */
final class NumberColumn {
    final int index;
    /** Whether only whole numbers are read from it, so that one with decimals is a mistake and proves nothing. */
    final boolean whole;

    private final Set<Evidence> seen = EnumSet.noneOf(Evidence.class);
    private ColumnDecimalMark mark = ColumnDecimalMark.UNSEEN;
    private long points;
    private long commas;
    private boolean pointCameFirst;
    private String ambiguous = "";

    NumberColumn(int index, boolean whole) {
        this.index = index;
        this.whole = whole;
    }

    ColumnDecimalMark mark() {
        return mark;
    }

    boolean showsPoint() {
        return points > 0 && mark.isPoint();
    }

    boolean showsComma() {
        return commas > 0 && mark.isComma();
    }

    /** The first of its numbers that could mean two things. */
    String ambiguous() {
        return ambiguous;
    }

    /** Whether more numbers can change nothing. */
    boolean isSettled() {
        return mark == ColumnDecimalMark.POINT_GROUPED || mark == ColumnDecimalMark.COMMA_GROUPED;
    }

    /** Counts a number, and says whether it is the first of its kind. */
    boolean see(Evidence evidence, String text) {
        if (evidence == Evidence.POINT_GROUPED || (evidence == Evidence.POINT && !whole)) {
            pointCameFirst |= commas == 0;
            points++;
        } else if (evidence == Evidence.COMMA_GROUPED || (evidence == Evidence.COMMA && !whole)) {
            commas++;
        } else if (ambiguous.isEmpty()
                && (evidence == Evidence.POINT_OR_THOUSANDS || evidence == Evidence.COMMA_OR_THOUSANDS)) {
            ambiguous = text;
        }
        return seen.add(evidence);
    }

    /** Goes with the majority. The other mark is taken for thousands only if some number has used it so, and none not. */
    void decide() {
        if (!mark.isPoint() && !mark.isComma() && points + commas > 0) {
            mark = points > commas || (points == commas && pointCameFirst)
                    ? ColumnDecimalMark.POINT
                    : ColumnDecimalMark.COMMA;
        }
        if (mark == ColumnDecimalMark.POINT && commas == 0 && seen.contains(Evidence.POINT_GROUPED)) {
            mark = ColumnDecimalMark.POINT_GROUPED;
        } else if (mark == ColumnDecimalMark.COMMA && points == 0 && seen.contains(Evidence.COMMA_GROUPED)) {
            mark = ColumnDecimalMark.COMMA_GROUPED;
        }
    }

    /** Whether it has had a number that its mark does not settle. */
    boolean isInDoubt() {
        return !isSettled()
                && ((seen.contains(Evidence.POINT_OR_THOUSANDS) && !mark.isPoint())
                        || (seen.contains(Evidence.COMMA_OR_THOUSANDS) && !mark.isComma()));
    }

    /**
     * Chooses a mark for a column that has had only numbers which could mean two things.
     *
     * @param pointShown whether another column has a decimal point
     * @param commaShown whether another column has a decimal comma
     * @param commaUsual whether files with this delimiter mostly have decimal commas
     */
    void guess(boolean pointShown, boolean commaShown, boolean commaUsual) {
        boolean withPoint = seen.contains(Evidence.POINT_OR_THOUSANDS);
        boolean commaLikely = commaShown || (commaUsual && !pointShown);
        if ((withPoint && seen.contains(Evidence.COMMA_OR_THOUSANDS)) || (pointShown && commaShown)) {
            mark = ColumnDecimalMark.UNSURE;
        } else if (whole && withPoint) {
            mark = commaShown
                    ? ColumnDecimalMark.COMMA_GROUPED
                    : commaLikely ? ColumnDecimalMark.UNSURE : ColumnDecimalMark.POINT;
        } else if (whole) {
            mark = commaLikely ? ColumnDecimalMark.UNSURE : ColumnDecimalMark.POINT_GROUPED;
        } else if (withPoint) {
            mark = commaShown ? ColumnDecimalMark.UNSURE : ColumnDecimalMark.POINT;
        } else {
            mark = commaLikely ? ColumnDecimalMark.COMMA : ColumnDecimalMark.UNSURE;
        }
    }
}
