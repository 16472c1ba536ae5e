package dev.millrace.schemas.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLEncoder;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Text with {@code {name}} placeholders. Other braces, such as those of JSON, are plain text. */
public record Template(String text) {
    private static final Pattern PLACEHOLDER = Pattern.compile("\\{([\\p{L}_][\\p{L}\\p{N}_]*)}");

    public List<String> placeholders() {
        return PLACEHOLDER.matcher(text).results().map(match -> match.group(1)).toList();
    }

    /** Text as it must stand in a URL, so that it cannot change the URL's shape. */
    public static String escapeForUrl(String text) {
        String escaped = URLEncoder.encode(text, UTF_8).replace("+", "%20").replace("*", "%2A");
        return text.equals(".") || text.equals("..") ? escaped.replace(".", "%2E") : escaped;
    }

    /** The text as an HTTP or HTTPS URL with no user name, if it is one. */
    public static Optional<URI> webAddress(String text) {
        try {
            URI address = new URI(text);
            return Optional.of(address)
                    .filter(unused -> text.matches("https?://[^/?#@]+([/?].*)?"))
                    .filter(unused -> address.getPort() <= 65_535);
        } catch (URISyntaxException e) {
            return Optional.empty();
        }
    }

    public String fill(UnaryOperator<String> values) {
        return PLACEHOLDER.matcher(text).replaceAll(match -> Matcher.quoteReplacement(values.apply(match.group(1))));
    }
}
