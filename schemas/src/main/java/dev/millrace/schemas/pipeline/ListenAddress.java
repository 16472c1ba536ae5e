package dev.millrace.schemas.pipeline;

import static java.util.Objects.requireNonNullElse;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where to listen. Port zero stands for any free port. */
public record ListenAddress(String host, int port) {
    private static final Pattern TEXT = Pattern.compile("(?:(?:([\\w.-]+)|\\[([\\p{XDigit}:.]+)])?:)?(\\d{1,5})");

    /** Reads {@code HOST:PORT}. A port alone is one on loopback. */
    public static Optional<ListenAddress> parse(String text) {
        Matcher parts = TEXT.matcher(text);
        if (!parts.matches() || Integer.parseInt(parts.group(3)) > 65_535) {
            return Optional.empty();
        }
        String host = requireNonNullElse(parts.group(1), requireNonNullElse(parts.group(2), "127.0.0.1"));
        return Optional.of(new ListenAddress(host, Integer.parseInt(parts.group(3))));
    }

    /** Judged by its spelling, so that a name which may resolve to anything does not count. */
    public boolean isLoopback() {
        return host.matches("(?i)localhost|127(\\.\\d{1,3}){3}|::1");
    }

    public ListenAddress withPort(int actual) {
        return new ListenAddress(host, actual);
    }

    @Override
    public String toString() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
