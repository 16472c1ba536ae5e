package dev.millrace.database.postgres;

import dev.millrace.database.DatabaseWriter;
import dev.millrace.database.WriterState;
import dev.millrace.database.load.LoadOutcomes;
import dev.millrace.database.load.RowWriter;
import dev.millrace.runtime.Outage;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.pipeline.Pipeline;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A PostgreSQL database, over one connection to its primary. */
final class PostgresWriter implements DatabaseWriter {
    private static final Logger LOG = LoggerFactory.getLogger(PostgresWriter.class);

    private final Pipeline pipeline;
    private final PostgresUrl url;
    private final WriterState state;
    private final SqlSession sql;
    private final RefusedRowFinder refusedRows;
    private @Nullable SinkTables tables;

    PostgresWriter(Pipeline pipeline, PostgresUrl url, WriterState state) {
        this.pipeline = pipeline;
        this.url = url;
        this.state = state;
        this.sql = SqlSession.connect(url.forWriting());
        this.refusedRows = new RefusedRowFinder(state);
    }

    @Override
    public void prepare() {
        try {
            SinkTables prepared = SinkTables.setUp(sql, pipeline, state.warnings());
            sql.connection().commit();
            prepared.changes().forEach(change -> LOG.info("{} in the database at {}", change, url));
            tables = prepared;
        } catch (SQLException e) {
            throw PostgresErrors.explain(url, "set up the tables", e);
        }
    }

    @Override
    public void requireTables() {
        List<String> missing = tables().missing();
        if (!missing.isEmpty()) {
            throw new Outage(missing.get(0));
        }
    }

    private SinkTables tables() {
        if (tables == null) {
            throw new IllegalStateException("the tables have not been prepared");
        }
        return tables;
    }

    @Override
    public Map<Integer, Position> claim(String topicId, Collection<Integer> partitions) {
        try {
            Map<Integer, Position> offsets = new OffsetsTable(sql, pipeline.name(), topicId).claim(partitions);
            sql.connection().commit();
            return offsets;
        } catch (SQLException e) {
            throw Outage.of(PostgresErrors.explain(url, "read the offsets", e));
        }
    }

    @Override
    public boolean pass(String topicId, int partition, long from, long to) {
        try {
            boolean moved = new OffsetsTable(sql, pipeline.name(), topicId).pass(partition, from, to);
            sql.connection().commit();
            return moved;
        } catch (SQLException e) {
            throw Outage.of(PostgresErrors.explain(url, "store an offset", e));
        }
    }

    @Override
    public Load newLoad(String topicId, List<Column> columns) {
        requireTables();
        SinkTables current = tables();
        return new PostgresLoad(
                new PostgresLoad.Context(sql, url, pipeline.name(), current.shapes(), state.size()),
                topicId,
                new LoadOutcomes<>(
                        columns,
                        fields -> rowWriter(current, fields),
                        pipeline.record().key()));
    }

    private RowWriter<SQLException> rowWriter(SinkTables current, List<Column> fields) {
        return new EncodedRows(sql, refusedRows, state, current.writersFor(fields));
    }

    @Override
    public void close() {
        sql.abort();
    }
}
