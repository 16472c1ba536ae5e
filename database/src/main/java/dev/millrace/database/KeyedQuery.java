package dev.millrace.database;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;

/** A lookup's SQL, with parameters in place of {@code :keys}. Keys never become part of its text. */
public interface KeyedQuery {
    /** A statement for these keys, each given as its fields' values, that keeps to the lookup's timeout. */
    PreparedStatement prepare(Connection connection, List<List<Object>> keys) throws SQLException;
}
