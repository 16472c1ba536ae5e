package dev.millrace.schemas.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import java.net.URLDecoder;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Query parameters. Of several with one name, the first counts. */
final class FormValues {
    private static final int MAX_PARAMETERS = 1000;

    private FormValues() {}

    static @Nullable Problem read(byte[] record, Map<String, String> values) {
        String[] parameters = Decoding.text(record, 0, record.length).strip().split("&", MAX_PARAMETERS + 1);
        if (parameters.length > MAX_PARAMETERS) {
            return new Problem(Reason.TOO_LARGE, "the record has more than " + MAX_PARAMETERS + " parameters");
        }
        Problem problem = null;
        for (String parameter : parameters) {
            String[] parts = parameter.split("=", 2);
            try {
                values.putIfAbsent(
                        URLDecoder.decode(parts[0], UTF_8),
                        parts.length == 2 ? URLDecoder.decode(parts[1], UTF_8) : "");
            } catch (IllegalArgumentException e) {
                problem = new Problem(
                        Reason.MALFORMED,
                        Problem.quote(parameter) + " has a % that is not followed by two hexadecimal digits");
            }
        }
        return problem;
    }
}
