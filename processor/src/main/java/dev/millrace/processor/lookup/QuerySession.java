package dev.millrace.processor.lookup;

import dev.millrace.database.SqlDialect;
import java.sql.Connection;

/** A connection on which lookups' queries are tried, and the dialect of its database. */
public record QuerySession(SqlDialect dialect, Connection connection) {}
