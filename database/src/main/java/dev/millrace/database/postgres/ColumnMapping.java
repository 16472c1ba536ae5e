package dev.millrace.database.postgres;

import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.pipeline.SinkSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Which of a table's columns a batch's fields go to. The batch may be of an earlier pipeline file: whatever the table
 * has no place for is left out, and whatever the batch lacks is left to the table.
 *
 * @param obstacle why the table can take none of the batch's rows
 * @param omissions a warning for each thing that is left out
 */
record ColumnMapping(List<RowEncoder.Cell> cells, Optional<String> obstacle, List<String> omissions) {

    static ColumnMapping of(SinkSpec.Table sink, TableShape table, List<Column> fields) {
        List<RowEncoder.Cell> cells = new ArrayList<>();
        List<String> omissions = new ArrayList<>();
        for (int i = 0; i < fields.size(); i++) {
            if (sink.takes(fields.get(i))) {
                Optional<RowEncoder.Cell> cell = cell(sink, table, fields.get(i), i)
                        .filter(found ->
                                cells.stream().noneMatch(other -> other.column().equals(found.column())));
                cell.ifPresent(cells::add);
                if (cell.isEmpty()) {
                    omissions.add(
                            "rows that were processed under an earlier pipeline file have the field %s, for which %s has no column: it is left out"
                                    .formatted(fields.get(i).name(), sink));
                }
            }
        }
        Optional<String> obstacle = sink.upsert().stream()
                .filter(key -> Column.indexOf(fields, key) < 0)
                .map(key -> "its upsert key " + key)
                .findFirst()
                .or(() -> cells.isEmpty() ? Optional.of("all of its fields") : Optional.empty())
                .map(lacking -> "rows that were processed under an earlier pipeline file lack " + lacking);
        cell(sink, table, RowEncoder.EXTRAS.get(0), RowEncoder.POSITION).ifPresent(cells::add);
        cell(sink, table, RowEncoder.EXTRAS.get(1), RowEncoder.LATE).ifPresent(cells::add);
        return new ColumnMapping(
                List.copyOf(cells),
                obstacle,
                obstacle.map(why -> List.of(
                                sink + ": " + why + ", so they are left out of it, and go only to the other tables"))
                        .orElse(List.copyOf(omissions)));
    }

    private static Optional<RowEncoder.Cell> cell(SinkSpec.Table sink, TableShape table, Column field, int source) {
        return table.attributeFor(field.name())
                .filter(column -> !column.generated())
                .map(column -> new RowEncoder.Cell(
                        column, source, field.type(), sink.upsert().contains(field.name())));
    }
}
