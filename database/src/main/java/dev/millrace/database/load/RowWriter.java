package dev.millrace.database.load;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.topic.Batch;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/**
 * Collects one load's rows, numbered from zero, and writes them to all the tables in the load's transaction.
 *
 * @param <E> how the database's driver reports a failure
 */
public interface RowWriter<E extends Exception> {
    /** Adds a row, or else says why no database need be asked to know that it is refused. */
    @Nullable
    Problem add(Batch.Row row);

    /** Writes the rows with these numbers. Returns the numbers of those refused, each with the reason. */
    SortedMap<Integer, Problem> write(int[] rows) throws E;
}
