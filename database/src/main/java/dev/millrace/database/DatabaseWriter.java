package dev.millrace.database;

import dev.millrace.runtime.Outage;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.topic.Batch;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A database that takes a pipeline's batches. Its methods throw {@link Outage} for whatever may pass by itself, after
 * which it must be closed.
 */
public interface DatabaseWriter extends AutoCloseable {
    /** Creates or extends the tables, and fails if one does not fit the pipeline. */
    void prepare();

    /** Throws an {@link Outage} if {@link #prepare} found that a table is gone which the pipeline has written to. */
    void requireTables();

    /** Takes over partitions of the rows topic from whoever had them, and returns where each stands. One that is new goes on from the progress of the rows topic before it. */
    Map<Integer, Position> claim(String topicId, Collection<Integer> partitions);

    /** Moves a partition's offset over a stretch that holds no batch. False if it was not at {@code from}. */
    boolean pass(String topicId, int partition, long from, long to);

    /** Starts a load of batches that have these columns. It may be filled while another is being written. */
    Load newLoad(String topicId, List<Column> columns);

    /** Closes the connection. From another thread, that ends a write in progress. */
    @Override
    void close();

    /** A partition's next offset, and the progress of the last batch before it. */
    record Position(long offset, Batch.Progress progress) {}

    /** Batches that will be written in one transaction. */
    interface Load {
        /**
         * Encodes a batch.
         *
         * @param after the partition's next offset as it must be stored before this batch is
         * @param message what the batch was read from, which is smaller to keep
         */
        void add(int partition, long after, long offset, Batch batch, byte[] message);

        /**
         * Writes the rows, rejects, gaps, counts and offsets, all or none. A row that the database refuses becomes a
         * reject.
         *
         * @return what was added to the ledger; nothing if the offsets or tables are not as they were, and nothing was written
         */
        Optional<OutcomeCounts> write();
    }
}
