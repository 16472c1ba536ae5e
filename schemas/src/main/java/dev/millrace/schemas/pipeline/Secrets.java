package dev.millrace.schemas.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.schemas.field.Json;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.snakeyaml.engine.v2.nodes.ScalarNode;

/**
 * Whatever in a lookup's settings may be a secret, for taking out of text that a service sends back. The pipeline file
 * does not say what is secret, so it errs towards hiding too much.
 */
public final class Secrets {
    private static final String MASK = "***";
    private static final int SHORTEST = 4;
    private static final int TELLING_START = 12;
    private static final int SHORTEST_PATH_STEP = 7;
    private static final int LONGEST_PLAIN_WORD = 15;

    private static final String SECRET_NAME = "token|secret|passw(?:or)?d|credential|signature|api[-_]?key";
    private static final Pattern NAMES_A_SECRET = Pattern.compile("(?i)key|auth|pwd|" + SECRET_NAME);
    private static final Pattern LABELLED = Pattern.compile(
            "(?i)((?:" + SECRET_NAME + ")(?:\"\\s{0,9}:\\s{0,9}\"|=))[^\"&\\s]+|(://)[^/@\\s\"]{1,200}(?=@)");
    private static final Pattern VARIABLE = Pattern.compile("\\$\\{[^}]*}");
    private static final Pattern JSON_TEXT_VALUE = Pattern.compile(":\\s*\"([^\"]*)\"");
    private static final Set<String> PLAIN_WORDS = Set.of("Bearer", "Basic", "Token", "true", "false");

    /** The longest first, so that no part of one is left by hiding another. */
    private final Set<String> spellings =
            new TreeSet<>(Comparator.comparingInt(String::length).reversed().thenComparing(Comparator.naturalOrder()));

    private Secrets() {}

    /** The values in the query, the headers and the body, and steps of the path that are variables or look like tokens. */
    static Secrets ofRequest(Section lookup) {
        Secrets secrets = new Secrets();
        secrets.addUrl(lookup.require("http"));
        lookup.find("headers").ifPresent(headers -> headers.entries().values().forEach(secrets::addHeader));
        lookup.find("body").ifPresent(body -> {
            variables(body).forEach(secrets::add);
            JSON_TEXT_VALUE.matcher(body.text()).results().forEach(value -> secrets.add(value.group(1)));
        });
        return secrets;
    }

    /** The settings that are variables, or are named as secrets are. */
    static Secrets ofSettings(Map<String, Setting> settings) {
        Secrets secrets = new Secrets();
        settings.forEach((name, value) -> {
            variables(value).forEach(secrets::add);
            if (NAMES_A_SECRET.matcher(name).find()) {
                secrets.add(value.text());
            }
        });
        return secrets;
    }

    private void addUrl(Setting url) {
        String afterHost = url.text().replaceFirst("^[^/]*//[^/?]*", "");
        String[] pathAndQuery = afterHost.split("\\?", 2);
        variables(url).filter(afterHost::contains).forEach(this::add);
        Stream.of(pathAndQuery[0].split("/"))
                .filter(step -> !step.contains("{") && step.length() >= SHORTEST_PATH_STEP)
                .filter(step -> step.length() > LONGEST_PLAIN_WORD || !step.matches("[a-z._-]+"))
                .forEach(this::add);
        if (pathAndQuery.length > 1) {
            Stream.of(pathAndQuery[1].split("&")).forEach(pair -> add(pair.substring(pair.indexOf('=') + 1)));
        }
    }

    private void addHeader(Setting header) {
        String value = header.text();
        add(value);
        variables(header).forEach(this::add);
        Stream.of(value.split("[\\s;,=\"]+")).forEach(this::add);
        if (value.matches("(?i)basic +[a-z0-9+/]{4,}={0,2}")) {
            try {
                String pair = new String(Base64.getDecoder().decode(value.replaceFirst("\\S+ +", "")), UTF_8);
                Stream.of(pair.split(":", 2)).forEach(this::add);
            } catch (IllegalArgumentException notBase64) {
                add(value);
            }
        }
    }

    private static Stream<String> variables(Setting setting) {
        String written = setting.node() instanceof ScalarNode scalar ? scalar.getValue() : "";
        return VARIABLE.matcher(written.replace("$${", ""))
                .results()
                .map(MatchResult::group)
                .map(variable -> setting.file().substitute(variable, setting.location()));
    }

    private void add(String secret) {
        if (secret.length() < SHORTEST || PLAIN_WORDS.contains(secret)) {
            return;
        }
        for (String text : List.of(secret, decoded(secret))) {
            String json = Json.of(text);
            String inJson = json.substring(1, json.length() - 1);
            spellings.addAll(List.of(
                    text,
                    inJson,
                    inJson.replace("/", "\\/"),
                    inJson.replace("=", "\\u003d"),
                    text.replace("&", "&amp;"),
                    URLEncoder.encode(text, UTF_8),
                    Template.escapeForUrl(text)));
        }
    }

    private static String decoded(String text) {
        try {
            return URLDecoder.decode(text, UTF_8);
        } catch (IllegalArgumentException notEncoded) {
            return text;
        }
    }

    /** The text without the secrets, and without values that it labels as secret itself. Shorten it only afterwards. */
    public String hide(String text) {
        String hidden = text;
        for (String spelling : spellings) {
            hidden = hidden.replace(spelling, MASK);
        }
        for (String spelling : spellings) {
            hidden = hideStartOf(spelling, hidden);
        }
        return LABELLED.matcher(hidden).replaceAll("$1$2" + MASK);
    }

    /** A long secret may be quoted without its end. */
    private static String hideStartOf(String secret, String text) {
        if (secret.length() <= TELLING_START) {
            return text;
        }
        String start = secret.substring(0, TELLING_START);
        StringBuilder hidden = new StringBuilder(text);
        for (int at = hidden.indexOf(start); at >= 0; at = hidden.indexOf(start, at + MASK.length())) {
            int end = at + TELLING_START;
            while (end < hidden.length()
                    && end - at < secret.length()
                    && hidden.charAt(end) == secret.charAt(end - at)) {
                end++;
            }
            hidden.replace(at, end, MASK);
        }
        return hidden.toString();
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Secrets that && spellings.equals(that.spellings);
    }

    @Override
    public int hashCode() {
        return spellings.hashCode();
    }

    @Override
    public String toString() {
        return MASK;
    }
}
