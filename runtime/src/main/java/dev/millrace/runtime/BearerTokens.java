package dev.millrace.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.net.URLEncoder;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks the tokens that HTTP clients show, in a time that does not tell how much of one was right. */
public final class BearerTokens {
    private static final String BEARER = "Bearer ";

    private BearerTokens() {}

    public static boolean isBearer(@Nullable String authorization, String token) {
        return authorization != null
                && authorization.regionMatches(true, 0, BEARER, 0, BEARER.length())
                && same(authorization.substring(BEARER.length()).strip(), token);
    }

    /** Whether the token is the password of HTTP's Basic scheme, which is what a browser asks its user for. */
    public static boolean isBasic(@Nullable String authorization, String token) {
        try {
            String login = new String(
                    Base64.getDecoder()
                            .decode(requireNonNullElse(authorization, "").replaceFirst("(?i)^Basic +", "")),
                    UTF_8);
            return login.contains(":") && same(login.substring(login.indexOf(':') + 1), token);
        } catch (IllegalArgumentException notBasic) {
            return false;
        }
    }

    /** Whether a raw query has the token as this parameter, escaped or not. */
    public static boolean isInQuery(@Nullable String query, String parameter, String token) {
        return Stream.of(requireNonNullElse(query, "").split("&"))
                .anyMatch(pair -> same(pair, parameter + "=" + token)
                        || same(pair, parameter + "=" + URLEncoder.encode(token, UTF_8)));
    }

    private static boolean same(String given, String expected) {
        return MessageDigest.isEqual(given.getBytes(UTF_8), expected.getBytes(UTF_8));
    }
}
