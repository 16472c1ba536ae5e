package dev.millrace.schemas.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.net.URL;
import java.net.URLDecoder;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The address of a PostgreSQL database. Credentials are kept apart from the URL, so that printing it is safe. */
public record DatabaseUrl(String hosts, String database, Map<String, String> properties) {
    private static final Pattern URL = Pattern.compile("(?:jdbc:)?postgres(?:ql)?://"
            + "(?:(?<user>[^:/?]*)(?::(?<password>[^/?]*))?@)?"
            + "(?<hosts>(?:(?:[\\w.-]+|\\[[\\p{XDigit}:.]+])(?::\\d{1,5})?(?:,|(?![^/?])))+)"
            + "(?:/(?<database>[^?@]*))?(?:\\?(?<query>.*))?");

    /** Reads {@code jdbc:postgresql://…} or {@code postgres://…}. */
    public static Optional<DatabaseUrl> parse(String text) {
        Matcher url = URL.matcher(text);
        if (!url.matches()) {
            return Optional.empty();
        }
        Map<String, String> properties = new HashMap<>();
        try {
            for (String name : List.of("user", "password")) {
                if (url.group(name) != null) {
                    properties.put(name, URLDecoder.decode(url.group(name).replace("+", "%2B"), UTF_8));
                }
            }
            for (String parameter : requireNonNullElse(url.group("query"), "").split("&", -1)) {
                String[] parts = parameter.split("=", 2);
                if (!parameter.isEmpty()) {
                    properties.put(parts[0], parts.length == 2 ? URLDecoder.decode(parts[1], UTF_8) : "");
                }
            }
        } catch (IllegalArgumentException badEscape) {
            return Optional.empty();
        }
        String database = requireNonNullElse(url.group("database"), "");
        return Optional.of(new DatabaseUrl(url.group("hosts"), database, Map.copyOf(properties)));
    }

    public String jdbcUrl() {
        return "jdbc:postgresql://" + this;
    }

    /** The driver's properties: Millrace's defaults under whatever the URL sets. */
    public Properties jdbcProperties() {
        Properties all = new Properties();
        all.setProperty("ApplicationName", "millrace");
        all.setProperty("connectTimeout", "5");
        all.setProperty("loginTimeout", "10");
        all.setProperty("tcpKeepAlive", "true");
        all.setProperty("prepareThreshold", "0"); // A pooler may give each transaction another server connection.
        all.putAll(properties);
        return all;
    }

    public Connection connect() throws SQLException {
        return DriverManager.getConnection(jdbcUrl(), jdbcProperties());
    }

    @Override
    public String toString() {
        return hosts + "/" + database;
    }
}
