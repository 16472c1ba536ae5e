package dev.millrace.database.postgres;

import dev.millrace.schemas.pipeline.SinkSpec;
import java.sql.SQLException;
import java.util.List;

/**
 * One pipeline's rows in {@code millrace_tables}: the tables that it has been writing to. One of those that goes
 * missing is being migrated or was dropped, and an empty one in its place would hide that.
 */
record KnownTables(SqlSession sql, String pipeline) {
    boolean hasWrittenTo(SinkSpec.Table table) throws SQLException {
        return sql.isTrue("""
                select true from millrace_tables t
                where pipeline = ? and name = ? and exists (select from millrace_offsets o where o.pipeline = t.pipeline and written > 0)""", pipeline, table.toString());
    }

    void remember(List<SinkSpec.Table> tables) throws SQLException {
        String[] names = tables.stream().map(SinkSpec.Table::toString).toArray(String[]::new);
        sql.update("delete from millrace_tables where pipeline = ? and name <> all(?)", pipeline, names);
        sql.update("insert into millrace_tables select ?, unnest(?) on conflict do nothing", pipeline, names);
    }

    String explainMissing(SinkSpec.Table table) {
        return "the table %s, which this pipeline has written to, does not exist. Put it back, or have Millrace create an empty one with: delete from millrace_tables where pipeline = '%s' and name = '%s'"
                .formatted(table, pipeline, table.toString().replace("'", "''"));
    }
}
