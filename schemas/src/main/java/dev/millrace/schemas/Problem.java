package dev.millrace.schemas;

/** What is wrong with one record. */
public record Problem(Reason reason, String detail) {
    private static final int MAX_QUOTED = 80;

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
