package dev.millrace.schemas.pipeline;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Text with {@code {name}} placeholders. Other braces, such as those of JSON, are plain text. */
public record Template(String text) {
    private static final Pattern PLACEHOLDER = Pattern.compile("\\{([\\p{L}_][\\p{L}\\p{N}_]*)}");

    public List<String> placeholders() {
        return PLACEHOLDER.matcher(text).results().map(match -> match.group(1)).toList();
    }

    public String fill(UnaryOperator<String> values) {
        return PLACEHOLDER.matcher(text).replaceAll(match -> Matcher.quoteReplacement(values.apply(match.group(1))));
    }
}
