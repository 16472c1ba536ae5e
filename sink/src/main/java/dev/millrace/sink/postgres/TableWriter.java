package dev.millrace.sink.postgres;

import dev.millrace.schemas.Problem;
import dev.millrace.schemas.Reason;
import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.pipeline.OrderSpec;
import dev.millrace.schemas.pipeline.SinkSpec;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Gets rows that have certain columns into one table. The columns are a batch's own, which may be those of an earlier
 * pipeline file: whatever the table has no place for is left out, and whatever the batch lacks is left to the table.
 */
final class TableWriter {
    private final SinkSpec.Table sink;
    private final RowEncoder encoder;
    private final String copyTarget;
    private final @Nullable Staging staging;

    TableWriter(SinkSpec.Table sink, TableShape table, List<Column> fields, @Nullable OrderSpec order) {
        List<RowEncoder.Cell> cells = new ArrayList<>();
        for (int i = 0; i < fields.size(); i++) {
            if (sink.takes(fields.get(i))) {
                cell(sink, table, fields.get(i), i).ifPresent(cells::add);
            }
        }
        cell(sink, table, RowEncoder.EXTRAS.get(0), RowEncoder.POSITION).ifPresent(cells::add);
        cell(sink, table, RowEncoder.EXTRAS.get(1), RowEncoder.LATE).ifPresent(cells::add);
        this.sink = sink;
        this.staging = sink.upsert().isEmpty() && !table.guarded()
                ? null
                : new Staging(sink, table, List.copyOf(cells), order);
        if (staging != null) {
            cells.addAll(Staging.CELLS);
        }
        this.encoder = new RowEncoder(cells);
        this.copyTarget = (staging == null ? table.name() : staging.name()) + " ("
                + Sql.quoteAll(cells.stream().map(RowEncoder.Cell::column).toList()) + ")";
    }

    private static Optional<RowEncoder.Cell> cell(SinkSpec.Table sink, TableShape table, Column field, int source) {
        return table.attributeFor(field.name())
                .filter(column -> !column.generated())
                .map(column -> new RowEncoder.Cell(
                        column.name(),
                        source,
                        field.type(),
                        column.base(),
                        sink.upsert().contains(field.name())));
    }

    RowEncoder encoder() {
        return encoder;
    }

    /** Called in each transaction before the first {@link #write}. */
    void begin(Sql sql) throws SQLException {
        if (staging != null) {
            staging.create(sql);
        }
    }

    void write(Sql sql, CopyBuffer buffer, int[] rows) throws SQLException {
        buffer.send(sql, copyTarget, rows);
        if (staging != null) {
            staging.drain(sql);
        }
    }

    Problem refusal(String why) {
        return new Problem(Reason.REFUSED_BY_DATABASE, sink + ": " + why);
    }
}
