package dev.millrace.database.postgres;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.Warnings;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.pipeline.OrderSpec;
import dev.millrace.schemas.pipeline.SinkSpec;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gets rows that have certain fields into one table: by COPY alone where that will do, or else through {@link StagingTable}. */
final class TableWriter {
    private final SinkSpec.Table sink;
    private final Warnings warnings;
    private final ColumnMapping columns;
    private final RowEncoder encoder;
    private final String copyTarget;
    private final @Nullable StagingTable staging;

    TableWriter(
            SinkSpec.Table sink, TableShape table, List<Column> fields, @Nullable OrderSpec order, Warnings warnings) {
        this.sink = sink;
        this.warnings = warnings;
        this.columns = ColumnMapping.of(sink, table, fields);
        List<RowEncoder.Cell> cells = new ArrayList<>(columns.cells());
        boolean needsDefaults = sink.keepsNulls()
                && cells.stream().anyMatch(cell -> cell.column().fallback() != null);
        this.staging = !sink.upsert().isEmpty() || table.has(TableShape.Trait.ROW_SECURITY) || needsDefaults
                ? new StagingTable(sink, table, columns.cells(), order)
                : null;
        if (staging != null) {
            cells.addAll(StagingTable.CELLS);
        }
        this.encoder = new RowEncoder(cells, change -> warnings.once(sink + ": " + change));
        this.copyTarget = (staging == null ? table.name() : staging.name()) + " ("
                + SqlSession.quoteAll(
                        cells.stream().map(cell -> cell.column().name()).toList()) + ")";
        if (staging == null && table.has(TableShape.Trait.INSERT_RULE)) {
            warnings.once(sink + " has a rule on insert, which is not applied: COPY fires triggers, but not rules");
        }
    }

    ColumnMapping columns() {
        return columns;
    }

    RowEncoder encoder() {
        return encoder;
    }

    /** Whether a row can be refused just because another writer has inserted its key at the same moment. */
    boolean canLoseRace() {
        return sink.keepsNulls() && !sink.upsert().isEmpty();
    }

    /** Has the server plan the statements, which finds what would make every write fail. */
    void plan(SqlSession sql) throws SQLException {
        if (staging != null) {
            staging.create(sql);
            staging.plan(sql);
        }
    }

    /** Called in each transaction before the first {@link #write}. */
    void begin(SqlSession sql) throws SQLException {
        if (staging != null) {
            staging.create(sql);
        }
    }

    void write(SqlSession sql, CopyBuffer buffer, int[] rows) throws SQLException {
        long copied = buffer.send(sql, copyTarget, rows);
        if (copied < rows.length || (staging != null && !staging.drain(sql, rows.length))) {
            warnings.once(
                    "a trigger or a rule on " + sink
                            + " has discarded rows, or sent them elsewhere. The ledger counts them as written; to have a row rejected, raise an exception.");
        }
    }

    Problem refusal(String why) {
        return new Problem(Reason.REFUSED_BY_DATABASE, sink + ": " + why);
    }

    @Override
    public String toString() {
        return sink.toString();
    }
}
