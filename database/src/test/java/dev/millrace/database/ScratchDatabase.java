package dev.millrace.database;

import static java.util.stream.Collectors.joining;

import dev.millrace.schemas.pipeline.DatabaseUrl;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;

/** A test's own database. Each statement runs on a new connection, and so sees only what has been committed. */
public record ScratchDatabase(String url) {
    public Database database() {
        return Database.at(DatabaseUrl.parse(url).orElseThrow());
    }

    public void execute(String sql) {
        rows(sql);
    }

    /** Each row of the result, with its values joined by bars. */
    public List<String> rows(String sql) {
        return query(sql, (row, column, type) -> row.getString(column)).stream()
                .map(row -> row.stream().map(String::valueOf).collect(joining("|")))
                .toList();
    }

    /** Each row of the result, as the dialect reads it. */
    public List<List<Object>> values(String sql) {
        return query(sql, database().dialect()::read);
    }

    public String value(String sql) {
        return rows(sql).get(0);
    }

    public long count(String from) {
        return Long.parseLong(value("select count(*) from " + from));
    }

    public String quote(String name) throws SQLException {
        try (Connection connection = database().connect()) {
            String mark = connection.getMetaData().getIdentifierQuoteString();
            return mark + name.replace(mark, mark + mark) + mark;
        }
    }

    public List<String> tables() throws SQLException {
        List<String> names = new ArrayList<>();
        try (Connection connection = database().connect();
                ResultSet tables = connection
                        .getMetaData()
                        .getTables(connection.getCatalog(), null, "%", new String[] {"TABLE"})) {
            while (tables.next()) {
                names.add(tables.getString("TABLE_NAME"));
            }
        }
        return names;
    }

    private interface ValueReader {
        Object read(ResultSet row, int column, String typeName) throws SQLException;
    }

    private List<List<Object>> query(String sql, ValueReader reader) {
        try (Connection connection = database().connect();
                Statement statement = connection.createStatement()) {
            List<List<Object>> rows = new ArrayList<>();
            if (statement.execute(sql)) {
                for (ResultSet result = statement.getResultSet(); result.next(); ) {
                    List<Object> row = new ArrayList<>();
                    for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
                        row.add(reader.read(result, i, result.getMetaData().getColumnTypeName(i)));
                    }
                    rows.add(row);
                }
            }
            return rows;
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }
}
