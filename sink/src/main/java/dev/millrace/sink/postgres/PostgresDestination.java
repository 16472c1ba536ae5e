package dev.millrace.sink.postgres;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.millrace.runtime.database.SetupScript;
import dev.millrace.runtime.database.SqlErrors;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.pipeline.DatabaseUrl;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.SinkSpec;
import dev.millrace.sink.Destination;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.snakeyaml.engine.v2.api.Load;

/** A PostgreSQL database, over one connection. */
public final class PostgresDestination implements Destination {
    private final Pipeline pipeline;
    private final DatabaseUrl url;
    private final Sql sql;
    private final Sieve sieve = new Sieve();
    private final Map<List<Column>, List<TableWriter>> writers = new HashMap<>();
    private List<TableShape> tables = List.of();

    public PostgresDestination(Pipeline pipeline, DatabaseUrl url) {
        this.pipeline = pipeline;
        this.url = url;
        this.sql = Sql.connect(url);
    }

    /** Does all that {@link #prepare} would in the connection's open transaction, for the caller to roll back. */
    public static void rehearse(Pipeline pipeline, Connection connection) throws SQLException {
        setUp(pipeline, new Sql(connection));
    }

    @CanIgnoreReturnValue
    private static List<TableShape> setUp(Pipeline pipeline, Sql sql) throws SQLException {
        sql.execute("set local lock_timeout = '10s'; " + SetupScript.LOCK);
        OwnTables.migrate(sql, OwnTables.MIGRATIONS);
        List<TableShape> tables = new ArrayList<>();
        for (SinkSpec.Table sink : pipeline.sinks(SinkSpec.Table.class)) {
            tables.add(TableSetup.ensure(sql, sink, pipeline));
        }
        return List.copyOf(tables);
    }

    @Override
    public void prepare() {
        try {
            tables = setUp(pipeline, sql);
            sql.connection().commit();
            writers.clear();
        } catch (SQLException e) {
            throw SqlErrors.explain(url, "set up the tables", e);
        }
    }

    @Override
    public Map<Integer, Position> claim(String topicId, Collection<Integer> partitions) {
        try {
            Map<Integer, Position> offsets = new Offsets(sql, pipeline.name(), topicId).claim(partitions);
            sql.connection().commit();
            return offsets;
        } catch (SQLException e) {
            throw SqlErrors.explain(url, "read the offsets", e);
        }
    }

    @Override
    public boolean pass(String topicId, int partition, long from, long to) {
        try {
            boolean moved = new Offsets(sql, pipeline.name(), topicId).pass(partition, from, to);
            sql.connection().commit();
            return moved;
        } catch (SQLException e) {
            throw SqlErrors.explain(url, "store an offset", e);
        }
    }

    @Override
    public Load newLoad(String topicId, List<Column> columns) {
        List<SinkSpec.Table> sinks = pipeline.sinks(SinkSpec.Table.class);
        return new PostgresLoad(
                new PostgresLoad.Context(sql, url, pipeline, tables, sieve),
                topicId,
                writers.computeIfAbsent(
                        columns,
                        unused -> IntStream.range(0, sinks.size())
                                .mapToObj(i -> new TableWriter(sinks.get(i), tables.get(i), columns, pipeline.order()))
                                .toList()));
    }

    @Override
    public void close() {
        sql.abort();
    }
}
