package dev.millrace.database.postgres;

import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.pipeline.Pipeline;
import dev.millrace.schemas.pipeline.SinkSpec;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** A pipeline's tables, as they were when they were last set up, and the writers for them. */
final class SinkTables {
    private final Pipeline pipeline;
    private final Warnings warnings;
    private final Map<SinkSpec.Table, TableShape> shapes = new LinkedHashMap<>();
    private final List<String> missing = new ArrayList<>();
    private final List<String> changes = new ArrayList<>();
    private final Map<List<Column>, List<TableWriter>> writers = new ConcurrentHashMap<>();

    private SinkTables(Pipeline pipeline, Warnings warnings) {
        this.pipeline = pipeline;
        this.warnings = warnings;
    }

    /** Creates, extends and checks Millrace's own tables and the pipeline's, in the caller's transaction. */
    static SinkTables setUp(SqlSession sql, Pipeline pipeline, Warnings warnings) throws SQLException {
        sql.execute("set local lock_timeout = '10s'; " + OwnTables.SETUP_LOCK);
        OwnTables.migrate(sql, OwnTables.MIGRATIONS);
        new PostgresRejects(sql, pipeline.name()).forgetOldReplays();
        SinkTables tables = new SinkTables(pipeline, warnings);
        KnownTables known = new KnownTables(sql, pipeline.name());
        for (SinkSpec.Table sink : pipeline.sinks(SinkSpec.Table.class)) {
            if (known.hasWrittenTo(sink) && TableShape.find(sql, sink).isEmpty()) {
                tables.missing.add(known.explainMissing(sink));
            } else {
                tables.add(sql, sink);
            }
        }
        known.remember(pipeline.sinks(SinkSpec.Table.class));
        return tables;
    }

    private void add(SqlSession sql, SinkSpec.Table sink) throws SQLException {
        List<Column> fields = pipeline.columns().stream().filter(sink::takes).toList();
        try {
            TableShape table = new TableSetup(sql, sink, fields, changes::add, warnings).ensure();
            new TableWriter(sink, table, pipeline.columns(), pipeline.order(), warnings).plan(sql);
            shapes.put(sink, table);
        } catch (SQLException e) {
            throw new SQLException("the table " + sink + ": " + PostgresErrors.message(e), e.getSQLState(), e);
        }
    }

    List<TableShape> shapes() {
        return List.copyOf(shapes.values());
    }

    /** A message for each table that has gone missing. */
    List<String> missing() {
        return missing;
    }

    /** What was created or altered. */
    List<String> changes() {
        return changes;
    }

    List<TableWriter> writersFor(List<Column> fields) {
        return writers.computeIfAbsent(
                fields,
                unused -> shapes.entrySet().stream()
                        .map(table ->
                                new TableWriter(table.getKey(), table.getValue(), fields, pipeline.order(), warnings))
                        .toList());
    }
}
