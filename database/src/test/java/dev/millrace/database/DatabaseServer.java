package dev.millrace.database;

import java.util.Optional;

/** A real server of one kind of database, and the little that {@link DatabaseContract} cannot say in portable SQL. */
public interface DatabaseServer {
    /** Creates an empty database, and returns its URL as a user would write it. */
    String createDatabase();

    void dropDatabase(String url);

    /** The URL of a database at {@code host:port}, with this password. Empty for a kind that has no server. */
    Optional<String> urlAt(String address, String password);

    /** A lookup's condition that a column is one of {@code :keys}. */
    String isAmongKeys(String column);

    /** A condition that takes over a minute to judge. */
    String slowCondition();
}
