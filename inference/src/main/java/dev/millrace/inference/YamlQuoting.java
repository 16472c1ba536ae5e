package dev.millrace.inference;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Spells users' text so that a pipeline file gives it back as it was, and takes none of it for a setting. */
final class YamlQuoting {
    private static final Pattern PLAIN = Pattern.compile("[\\p{L}/_][\\p{L}\\p{N}/_.-]*");
    private static final Pattern VARIABLE = Pattern.compile("\\$\\{[A-Za-z_]\\w*(:-[^}]*)?}");
    private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\p{Cs}\\u2028\\u2029\\uFEFF\\uFFFE\\uFFFF]");

    private YamlQuoting() {}

    static String scalar(String text) {
        if (PLAIN.matcher(text).matches() && !text.equalsIgnoreCase("null")) {
            return text;
        }
        String literal = VARIABLE.matcher(text).replaceAll("\\$$0");
        return literal.contains("\"") && !UNPRINTABLE.matcher(literal).find()
                ? "'" + literal.replace("'", "''") + "'"
                : '"' + printable(literal.replace("\\", "\\\\").replace("\"", "\\\"")) + '"';
    }

    static String list(List<String> items) {
        return items.stream().map(YamlQuoting::scalar).collect(joining(", ", "[", "]"));
    }

    static String comment(String text) {
        return "# " + printable(text);
    }

    private static String printable(String text) {
        return UNPRINTABLE
                .matcher(text)
                .replaceAll(found -> Matcher.quoteReplacement(
                        "\\u%04x".formatted((int) found.group().charAt(0))));
    }
}
