package dev.millrace.system.harness;

import static java.util.stream.Collectors.joining;

import dev.millrace.database.postgres.PostgresUrl;
import dev.millrace.embedded.LeaseMode;
import dev.millrace.embedded.ServerLease;
import dev.millrace.runtime.StopSignal;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** Runs a test's own statements, each on a new connection. */
public record Database(PostgresUrl url) {
    /** The database that runs in a data directory. */
    public static Database embeddedIn(Path dataDir) {
        try (ServerLease lease = ServerLease.onDatabase(dataDir, LeaseMode.GUEST, 0, new StopSignal())) {
            return new Database(new PostgresUrl(lease.address(), "postgres", Map.of("user", "postgres")));
        }
    }

    /** Creates another database on the same server. */
    public Database create(String name) {
        execute("create database " + name);
        return new Database(new PostgresUrl(url.hosts(), name, url.properties()));
    }

    public Database at(String hosts) {
        return new Database(new PostgresUrl(hosts, url.database(), url.properties()));
    }

    /** The URL as a user would write it. */
    public String address() {
        return "postgres://" + url
                + url.properties().entrySet().stream().map(Object::toString).collect(joining("&", "?", ""));
    }

    public void execute(String sql) {
        rows(sql);
    }

    /** Each row of the result, with its values joined by bars. */
    public List<String> rows(String sql) {
        try (Connection connection = url.connect();
                Statement statement = connection.createStatement()) {
            List<String> rows = new ArrayList<>();
            statement.execute("set timezone = 'UTC'");
            if (statement.execute(sql)) {
                for (ResultSet result = statement.getResultSet(); result.next(); ) {
                    StringJoiner row = new StringJoiner("|");
                    for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
                        row.add(result.getString(i));
                    }
                    rows.add(row.toString());
                }
            }
            return rows;
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    public String value(String sql) {
        return rows(sql).get(0);
    }

    public long count(String from) {
        return Long.parseLong(value("select count(*) from " + from));
    }

    /** The rows that the ledger counts as written. It is cheaper than counting them, and zero before the first start. */
    public long written() {
        return value("select to_regclass('millrace_offsets')").equals("null")
                ? 0
                : Long.parseLong(value("select coalesce(sum(written), 0) from millrace_offsets"));
    }

    /** How many rows that are not late come, by position, after one that should follow them. */
    public long outOfOrder(String table, String key, String order) {
        return count(
                "(select (%3$s) < lag((%3$s)) over (partition by %2$s order by _position) as wrong from %1$s where not _late) t where wrong"
                        .formatted(table, key, order));
    }
}
