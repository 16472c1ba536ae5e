package dev.millrace.processor.lookup;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.pipeline.Secrets;
import org.jspecify.annotations.Nullable;

/** What a web service sent back, and how to speak of it without giving a secret away. */
record HttpReply(
        int status, @Nullable String retryAfter, @Nullable String location, byte[] body) {
    private static final int BYTES_SEARCHED = 16 * 1024;
    private static final int CHARACTERS_SHOWN = 200;

    /** The status, where a redirect leads, and the start of the body. */
    String describe(Secrets secrets) {
        String answered = "the service answered HTTP " + status;
        if (status / 100 != 3 || location == null) {
            return answered + bodyAfterColon(secrets);
        }
        // A query may hold tokens that the service has made itself.
        String target = secrets.hide(location.replaceFirst("[?#;].*", ""));
        return answered + ", a redirect that is not followed, to Location " + shortened(target);
    }

    /** The start of the body, for the end of a sentence. Nothing if there is none. */
    String bodyAfterColon(Secrets secrets) {
        String start = new String(body, 0, Math.min(body.length, BYTES_SEARCHED), UTF_8);
        return start.isBlank() ? "" : ": " + shortened(secrets.hide(start));
    }

    private static String shortened(String text) {
        String line = Problem.oneLine(text.replaceAll("\\s+", " "));
        return line.codePointCount(0, line.length()) <= CHARACTERS_SHOWN
                ? line
                : line.substring(0, line.offsetByCodePoints(0, CHARACTERS_SHOWN)) + "...";
    }
}
