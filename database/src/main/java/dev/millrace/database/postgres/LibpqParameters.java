package dev.millrace.database.postgres;

import static java.util.Map.entry;

import java.util.HashMap;
import java.util.Map;

/** Turns the parameters of a {@code postgres://} URL, as psql reads them, into the JDBC driver's properties. */
final class LibpqParameters {
    private static final Map<String, String> RENAMED = Map.ofEntries(
            entry("application_name", "ApplicationName"),
            entry("channel_binding", "channelBinding"),
            entry("gssencmode", "gssEncMode"),
            entry("krbsrvname", "kerberosServerName"),
            entry("require_auth", "requireAuth"),
            entry("sslnegotiation", "sslNegotiation"));

    private static final Map<String, String> SERVER_TYPES = Map.of(
            "read-write", "primary",
            "read-only", "secondary",
            "standby", "secondary",
            "prefer-standby", "preferSecondary");

    private LibpqParameters() {}

    /** What is not libpq's is passed on as it is, and wins where both name the same thing. */
    static Map<String, String> toDriver(Map<String, String> parameters, int hosts) {
        Map<String, String> translated = new HashMap<>();
        Map<String, String> untouched = new HashMap<>();
        parameters.forEach((name, value) -> {
            Map<String, String> properties = translate(name, value, hosts);
            translated.putAll(properties);
            if (properties.isEmpty()) {
                untouched.put(name, value);
            }
        });
        translated.putAll(untouched);
        return translated;
    }

    private static Map<String, String> translate(String name, String value, int hosts) {
        return switch (name) {
            case "target_session_attrs" -> Map.of("targetServerType", SERVER_TYPES.getOrDefault(value, value));
            case "connect_timeout" -> value.matches("\\d{1,5}") ? timeouts(Integer.parseInt(value), hosts) : Map.of();
            case "keepalives" -> Map.of("tcpKeepAlive", String.valueOf(!value.equals("0")));
            case "load_balance_hosts" -> Map.of("loadBalanceHosts", String.valueOf(value.equals("random")));
            case "sslrootcert" ->
                value.equals("system")
                        ? Map.of("sslfactory", "org.postgresql.ssl.DefaultJavaSSLFactory", "sslmode", "verify-full")
                        : Map.of();
            default -> RENAMED.containsKey(name) ? Map.of(RENAMED.getOrDefault(name, name), value) : Map.of();
        };
    }

    /** For libpq it bounds all of logging in to one host. The driver bounds two steps of that, and the sum for all hosts. */
    private static Map<String, String> timeouts(int seconds, int hosts) {
        return Map.of(
                "connectTimeout", String.valueOf(seconds),
                "sslResponseTimeout", String.valueOf(seconds * 1000),
                "loginTimeout", String.valueOf((long) seconds * hosts));
    }
}
