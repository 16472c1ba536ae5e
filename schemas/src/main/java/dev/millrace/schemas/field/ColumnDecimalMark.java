package dev.millrace.schemas.field;

import java.util.Optional;
import java.util.stream.Stream;

/** What a column of a file has shown of its decimal mark. The codes are stored with records, so they never change. */
public enum ColumnDecimalMark {
    /** Nothing, so each number is judged by itself. */
    UNSEEN('-'),
    /** Only numbers such as {@code 1,234}, and nothing else in the file settles them. */
    UNSURE('?'),
    POINT('p'),
    /** A point, and commas between the thousands. */
    POINT_GROUPED('P'),
    COMMA('c'),
    /** A comma, and points between the thousands. */
    COMMA_GROUPED('C');

    private final char code;

    ColumnDecimalMark(char code) {
        this.code = code;
    }

    public char code() {
        return code;
    }

    public static Optional<ColumnDecimalMark> ofCode(int code) {
        return Stream.of(values()).filter(mark -> mark.code == code).findFirst();
    }

    public boolean isPoint() {
        return this == POINT || this == POINT_GROUPED;
    }

    public boolean isComma() {
        return this == COMMA || this == COMMA_GROUPED;
    }
}
