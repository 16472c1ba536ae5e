package dev.millrace.schemas;

/** What is wrong with one record. */
public record Problem(Reason reason, String detail) {
    /** Ends the detail of a reject whose raw bytes are not the whole record. */
    public static final String ONLY_START_KEPT = "; only its start is kept here";

    private static final int MAX_QUOTED = 80;
    private static final int MAX_LINE = 500;

    /** A library's or a service's message, which may echo users' text, as one line of bounded length. */
    public static String oneLine(String message) {
        String line = message.strip().replaceAll("\\s*\\p{Cntrl}+\\s*", " ");
        return line.length() <= MAX_LINE ? line : line.substring(0, MAX_LINE) + "...";
    }

    /** Users' text as it may appear in a message: short, in quotes, and free of control characters. */
    public static String quote(String text) {
        StringBuilder quoted = new StringBuilder("\"");
        text.codePoints().limit(MAX_QUOTED).forEach(c -> {
            if (Character.isISOControl(c)) {
                quoted.append("\\u%04x".formatted(c));
            } else {
                quoted.appendCodePoint(c);
            }
        });
        boolean cut = text.codePointCount(0, text.length()) > MAX_QUOTED;
        return quoted.append(cut ? "...\"" : "\"").toString();
    }
}
