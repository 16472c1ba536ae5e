package dev.millrace.formats.form;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.millrace.formats.NamedValuesParser;
import dev.millrace.formats.TextDecoding;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import java.net.URLDecoder;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Query parameters, as in a URL or a posted form. */
final class FormValues {
    private static final int MAX_PARAMETERS = 1000;

    private FormValues() {}

    static @Nullable Problem read(byte[] record, BiConsumer<String, String> values) {
        String[] parameters = new String(record, ISO_8859_1).strip().split("&", MAX_PARAMETERS + 1);
        if (parameters.length > MAX_PARAMETERS) {
            return new Problem(Reason.TOO_LARGE, "the record has more than " + MAX_PARAMETERS + " parameters");
        }
        Problem problem = null;
        for (String parameter : parameters) {
            String[] parts = parameter.split("=", 2);
            try {
                values.accept(decode(parts[0]), parts.length == 2 ? decode(parts[1]) : "");
            } catch (IllegalArgumentException e) {
                problem = new Problem(
                        Reason.MALFORMED,
                        Problem.quote(parameter) + " has a % that is not followed by two hexadecimal digits");
            }
        }
        return problem;
    }

    /** Takes a character for each byte. What the escapes stand for is in the same encodings as any other input. */
    private static String decode(String escaped) {
        byte[] bytes = URLDecoder.decode(escaped, ISO_8859_1).getBytes(ISO_8859_1);
        return requireNonNullElse(TextDecoding.sureText(bytes, 0, bytes.length), NamedValuesParser.UNREADABLE);
    }
}
