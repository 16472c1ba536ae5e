package dev.millrace.sink.postgres;

import dev.millrace.runtime.Outage;
import dev.millrace.runtime.database.SqlErrors;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.pipeline.DatabaseUrl;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.sink.Destination;
import dev.millrace.sink.Outcomes;
import dev.millrace.sink.RowWriter;
import dev.millrace.sink.SinkContext;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A PostgreSQL database, over one connection to its primary. */
public final class PostgresDestination implements Destination {
    private static final Logger LOG = LoggerFactory.getLogger(PostgresDestination.class);

    private final Pipeline pipeline;
    private final DatabaseUrl url;
    private final SinkContext context;
    private final Sql sql;
    private final Sieve sieve;
    private @Nullable SinkTables tables;

    public PostgresDestination(Pipeline pipeline, DatabaseUrl url, SinkContext context) {
        this.pipeline = pipeline;
        this.url = url;
        this.context = context;
        this.sql = Sql.connect(url.forWriting());
        this.sieve = new Sieve(context);
    }

    /** For use outside a sink. It gives no warnings. */
    public PostgresDestination(Pipeline pipeline, DatabaseUrl url) {
        this(pipeline, url, new SinkContext(Warnings.discarding()));
    }

    /** Does all that {@link #prepare} would in the connection's open transaction, for the caller to roll back. */
    public static void rehearse(Pipeline pipeline, Connection connection) throws SQLException {
        SinkTables.setUp(new Sql(connection), pipeline, new Warnings(LOG::warn)).missing().stream()
                .findFirst()
                .ifPresent(why -> {
                    throw new MillraceException(why);
                });
    }

    @Override
    public void prepare() {
        try {
            SinkTables prepared = SinkTables.setUp(sql, pipeline, context.warnings());
            sql.connection().commit();
            prepared.changes().forEach(change -> LOG.info("{} in the database at {}", change, url));
            tables = prepared;
        } catch (SQLException e) {
            throw SqlErrors.explain(url, "set up the tables", e);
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
            Map<Integer, Position> offsets = new Offsets(sql, pipeline.name(), topicId).claim(partitions);
            sql.connection().commit();
            return offsets;
        } catch (SQLException e) {
            throw Outage.of(SqlErrors.explain(url, "read the offsets", e));
        }
    }

    @Override
    public boolean pass(String topicId, int partition, long from, long to) {
        try {
            boolean moved = new Offsets(sql, pipeline.name(), topicId).pass(partition, from, to);
            sql.connection().commit();
            return moved;
        } catch (SQLException e) {
            throw Outage.of(SqlErrors.explain(url, "store an offset", e));
        }
    }

    @Override
    public Load newLoad(String topicId, List<Column> columns) {
        requireTables();
        SinkTables current = tables();
        return new PostgresLoad(
                new PostgresLoad.Context(sql, url, pipeline.name(), current.shapes(), context.size()),
                topicId,
                new Outcomes<>(
                        columns,
                        fields -> rowWriter(current, fields),
                        pipeline.record().key()));
    }

    private RowWriter<SQLException> rowWriter(SinkTables current, List<Column> fields) {
        return new EncodedRows(sql, sieve, context, current.writersFor(fields));
    }

    @Override
    public void close() {
        sql.abort();
    }
}
