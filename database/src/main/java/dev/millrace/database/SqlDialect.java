package dev.millrace.database;

import dev.millrace.schemas.pipeline.LookupSpec;
import dev.millrace.schemas.pipeline.SinkSpec;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How one kind of database takes the SQL that users write, in lookups and in {@code millrace sql}. */
public interface SqlDialect {
    enum ErrorKind {
        /** There is no connection to be had. */
        UNREACHABLE,
        TIMEOUT,
        /** A parameter's value does not suit the statement. */
        BAD_VALUE,
        /** Anything else that may pass by itself, such as a deadlock. */
        TRANSIENT,
        /** The statement is at fault. */
        REFUSED
    }

    ErrorKind classify(SQLException e);

    /** The server's message, on one line. */
    String message(SQLException e);

    /** The ways to turn a lookup's {@code :keys} into parameters. The first that the server accepts is used. */
    List<KeyedQuery> keyedQueries(LookupSpec spec, String sql);

    /** Whether a statement refuses to run in a transaction. */
    boolean needsAutoCommit(String sql);

    /** Whether columns of a type, as the driver names it, hold JSON. */
    boolean isJson(String typeName);

    /** A value of a result, to print: a field's value, a list of them, or else the server's text. */
    @Nullable
    Object read(ResultSet row, int column, String typeName) throws SQLException;

    /** A query for a few of a table's rows, as a person would type it. */
    String selectFirst(int rows, SinkSpec.Table table);
}
