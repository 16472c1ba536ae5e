package dev.millrace.database.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Warnings;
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
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The address of a PostgreSQL database. Credentials are kept apart from the URL, so that printing it is safe. */
public record PostgresUrl(String hosts, String database, Map<String, String> properties) {
    private static final String SERVER_TYPE = "targetServerType";
    private static final Pattern URL = Pattern.compile("(?:jdbc:)?postgres(?:ql)?://"
            + "(?:(?<user>[^:/?]*)(?::(?<password>[^/?]*))?@)?"
            + "(?<hosts>(?:(?:[\\w.-]+|\\[[\\p{XDigit}:.]+])(?::\\d{1,5})?(?:,|(?![^/?])))+)"
            + "(?:/(?<database>[^?@]*))?(?:\\?(?<query>.*))?");

    /** Reads {@code jdbc:postgresql://…} or {@code postgres://…}. */
    public static Optional<PostgresUrl> parse(String text) {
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
        return Optional.of(new PostgresUrl(url.group("hosts"), database, Map.copyOf(properties)));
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
        all.putAll(driverProperties());
        return all;
    }

    private Map<String, String> driverProperties() {
        return LibpqParameters.toDriver(properties, hosts.split(",", -1).length);
    }

    /** The same database, reached only at its primary, unless the URL says that any server will do. */
    PostgresUrl forWriting() {
        return "any".equals(driverProperties().get(SERVER_TYPE)) ? this : with(SERVER_TYPE, "primary");
    }

    /** The same database, reached at its primary if that is one of several hosts, unless the URL says otherwise. */
    PostgresUrl preferringPrimary() {
        return hosts.contains(",") && !driverProperties().containsKey(SERVER_TYPE)
                ? with(SERVER_TYPE, "preferPrimary")
                : this;
    }

    private PostgresUrl with(String name, String value) {
        Map<String, String> changed = new HashMap<>(properties);
        changed.put(name, value);
        return new PostgresUrl(hosts, database, Map.copyOf(changed));
    }

    /** Warns of each parameter that has no effect. It never shows a value, or what may be part of a password. */
    void warnOfIgnoredParameters(Warnings warnings) {
        Map<String, String> ignored = new TreeMap<>(driverProperties());
        ignored.keySet().removeAll(List.of("user", "password"));
        if (!ignored.isEmpty()) {
            ignored.keySet().removeAll(knownToDriver());
        }
        ignored.forEach((name, value) -> warnings.once(
                value.isEmpty() || !name.matches("[A-Za-z_]{1,40}")
                        ? "the URL of the database at " + this
                                + " has a part that is no parameter, and is ignored; in a value, write & as %26"
                        : "the URL of the database at " + this + " has the unknown parameter " + name
                                + ", which is ignored"));
    }

    private List<String> knownToDriver() {
        try {
            return Stream.of(DriverManager.getDriver(jdbcUrl()).getPropertyInfo(jdbcUrl(), new Properties()))
                    .map(property -> property.name)
                    .toList();
        } catch (SQLException e) {
            throw new MillraceException("the driver cannot read the address " + this, e);
        }
    }

    public Connection connect() throws SQLException {
        return DriverManager.getConnection(jdbcUrl(), jdbcProperties());
    }

    @Override
    public String toString() {
        return hosts + "/" + database;
    }
}
