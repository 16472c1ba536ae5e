package dev.millrace.console;

import static java.util.Objects.requireNonNullElse;

import dev.millrace.runtime.BearerTokens;
import dev.millrace.schemas.pipeline.ListenAddress;
import org.jspecify.annotations.Nullable;

/** Who may see the console, which shows records. With no token, only this machine may. */
record ConsoleAccess(ListenAddress address, String token) {
    /** The HTTP status for a request with these headers: 200, 401 or 403. */
    int statusFor(@Nullable String host, @Nullable String authorization) {
        if (!token.isEmpty()) {
            return BearerTokens.isBearer(authorization, token) || BearerTokens.isBasic(authorization, token)
                    ? 200
                    : 401;
        }
        // A web page can point its own name at 127.0.0.1, so the name that was asked for must be loopback too.
        String asked = requireNonNullElse(host, "localhost").replaceFirst(":\\d+$", "") + ":0";
        return address.isLoopback()
                        && ListenAddress.parse(asked)
                                .filter(ListenAddress::isLoopback)
                                .isPresent()
                ? 200
                : 403;
    }
}
