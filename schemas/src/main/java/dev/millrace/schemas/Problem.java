package dev.millrace.schemas;

/** What is wrong with one record. */
public record Problem(Reason reason, String detail) {
    /** Ends the detail of a reject whose raw bytes are not the whole record. */
    public static final String ONLY_START_KEPT = "; only its start is kept here";

    private static final int MAX_QUOTED = 80;
    private static final int MAX_LINE = 500;
    private static final int MAX_DETAIL = 4000;
    private static final int KEPT_AT_END = 200;

    /** A detail that is too long loses its middle, since the end often says what to do. */
    public Problem {
        if (detail.length() > MAX_DETAIL) {
            int tail = detail.length() - KEPT_AT_END;
            detail = start(detail, MAX_DETAIL - KEPT_AT_END - 3) + "..."
                    + detail.substring(Character.isLowSurrogate(detail.charAt(tail)) ? tail + 1 : tail);
        }
    }

    /** A library's or a service's message, which may echo users' text, as one line of bounded length. */
    public static String oneLine(String message) {
        String line = start(message.strip(), MAX_DETAIL).replaceAll("\\s*\\p{Cntrl}+\\s*", " ");
        return line.length() <= MAX_LINE ? line : start(line, MAX_LINE) + "...";
    }

    /** At most this much of a text, without cutting a character in two. */
    private static String start(String text, int length) {
        return text.length() <= length
                ? text
                : text.substring(0, Character.isHighSurrogate(text.charAt(length - 1)) ? length - 1 : length);
    }

    /** Users' text as it may appear in a message: short, in quotes, and free of control characters. */
    public static String quote(String text) {
        StringBuilder quoted = new StringBuilder("\"");
        text.codePoints().limit(MAX_QUOTED).forEach(c -> {
            if (Character.isISOControl(c) || Character.getType(c) == Character.SURROGATE) {
                quoted.append("\\u%04x".formatted(c));
            } else {
                quoted.appendCodePoint(c);
            }
        });
        boolean cut = text.codePointCount(0, text.length()) > MAX_QUOTED;
        return quoted.append(cut ? "...\"" : "\"").toString();
    }
}
