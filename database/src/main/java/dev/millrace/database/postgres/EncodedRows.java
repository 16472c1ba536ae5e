package dev.millrace.database.postgres;

import dev.millrace.database.WriterState;
import dev.millrace.database.load.RowWriter;
import dev.millrace.schemas.Problem;
import dev.millrace.schemas.topic.Batch;
import java.sql.SQLException;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A load's rows, encoded for each table.
 *
 * <p>Rows of an earlier pipeline file may not suit a table at all. They are left out of it if another table takes
 * them, and rejected if none does.
 */
final class EncodedRows implements RowWriter<SQLException> {
    private final SqlSession sql;
    private final RefusedRowFinder refusedRows;
    private final WriterState state;
    private final List<TableWriter> writers;
    private final List<RefusedRowFinder.Target> targets;
    private int size;

    EncodedRows(SqlSession sql, RefusedRowFinder refusedRows, WriterState state, List<TableWriter> writers) {
        this.sql = sql;
        this.refusedRows = refusedRows;
        this.state = state;
        this.writers = writers;
        this.targets = writers.stream()
                .filter(writer -> writer.columns().obstacle().isEmpty())
                .map(writer ->
                        new RefusedRowFinder.Target(writer, writer.encoder().newBuffer()))
                .toList();
    }

    @Override
    public @Nullable Problem add(Batch.Row row) {
        if (targets.isEmpty() && !writers.isEmpty()) {
            TableWriter first = writers.get(0);
            Problem problem = first.refusal(first.columns().obstacle().orElseThrow());
            state.refusals().warn(problem.detail(), problem);
            return problem;
        }
        for (RefusedRowFinder.Target target : targets) {
            Problem problem = target.writer().encoder().write(row, target.buffer());
            if (problem != null) {
                targets.forEach(each -> each.buffer().truncate(size));
                Problem refusal = target.writer().refusal(problem.detail());
                state.refusals().count(target.writer() + " " + problem.detail().split(":", 2)[0], refusal);
                return refusal;
            }
        }
        size++;
        return null;
    }

    @Override
    public SortedMap<Integer, Problem> write(int[] rows) throws SQLException {
        if (rows.length == 0 || targets.isEmpty()) {
            return new TreeMap<>();
        }
        for (TableWriter writer : writers) {
            writer.columns().omissions().forEach(state.warnings()::once);
        }
        for (RefusedRowFinder.Target target : targets) {
            target.writer().begin(sql);
        }
        return refusedRows.write(sql, targets, rows);
    }
}
